//! Sine, cosine and the exponential on SIMD vectors, each within 4 units in the last place.
//!
//! An argument is reduced to `r = x − n·period`, with the period split into parts whose products with `n`
//! are exact. The polynomials in `r` interpolate at Chebyshev points; the highest power comes first.

use fearless_simd::prelude::*;
use std::f64::consts::{FRAC_1_PI, FRAC_2_PI, LOG2_E};
use std::hint::black_box;

/// Beyond this, `n` has too many bits for its products to be exact.
pub(super) const MAX_ANGLE: f64 = 1e6;

/// Adding this rounds to a whole number, and leaves that number in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

const HALF_PI_PARTS: [f64; 3] = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
const LN_2_PARTS: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];

/// `(sin r − r) / r³` in `r²`, for `|r| ≤ π/4`.
const SINE: [f64; 6] = [
    1.5918115263265974e-10,
    -2.505113165023518e-8,
    2.7557316101617874e-6,
    -1.9841269836756774e-4,
    8.333333333330948e-3,
    -0.16666666666666666,
];
/// `(cos r − 1) / r²` in `r²`, for `|r| ≤ π/4`.
const COSINE: [f64; 6] = [
    2.066548384659679e-9,
    -2.7555855220105783e-7,
    2.4801582621951665e-5,
    -1.3888888882125252e-3,
    0.04166666666663091,
    -0.49999999999999967,
];
/// `(sin r − r) / r³` in `r²`, for `|r| ≤ π/2`.
const WIDE_SINE: [f64; 8] = [
    2.7314368769379893e-15,
    -7.643969663988074e-13,
    1.6058977292642743e-10,
    -2.505210761669045e-8,
    2.7557319219160833e-6,
    -1.9841269841254966e-4,
    8.333333333333316e-3,
    -0.16666666666666666,
];
/// `(eʳ − 1 − r) / r²`, for `|r| ≤ ln 2 / 2`.
const EXPONENTIAL: [f64; 10] = [
    2.5100375832561234e-8,
    2.7620075879983367e-7,
    2.7557268480310024e-6,
    2.4801521322368692e-5,
    1.9841269863040545e-4,
    1.3888888917196719e-3,
    8.333333333330065e-3,
    0.041666666666624164,
    0.16666666666666669,
    0.5000000000000001,
];

/// A constant that the compiler cannot fold. WebAssembly would otherwise rebuild it in every iteration of a loop, which
/// costs more than the arithmetic.
#[inline(always)]
fn opaque<S: Simd>(simd: S, value: f64) -> S::f64s {
    S::f64s::splat(simd, if cfg!(target_arch = "wasm32") { black_box(value) } else { value })
}

#[inline(always)]
fn all_opaque<S: Simd, const N: usize>(simd: S, values: [f64; N]) -> [S::f64s; N] {
    let mut vectors = [S::f64s::splat(simd, 0.0); N];
    for index in 0..N {
        vectors[index] = opaque(simd, values[index]);
    }
    vectors
}

/// Two terms at a time, which halves the chain of dependent operations. `N` is even.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(coefficients: &[S::f64s; N], z: S::f64s) -> S::f64s {
    let square = z * z;
    let mut sum = coefficients[0].mul_add(z, coefficients[1]);
    for pair in 1..N / 2 {
        sum = sum.mul_add(square, coefficients[2 * pair].mul_add(z, coefficients[2 * pair + 1]));
    }
    sum
}

/// `x + n·part` for each part in turn.
#[inline(always)]
fn reduce<S: Simd>(mut x: S::f64s, n: S::f64s, parts: &[S::f64s]) -> S::f64s {
    for &part in parts {
        x = n.mul_add(part, x);
    }
    x
}

/// Sines and cosines in two passes, range reduction and then the polynomial, because processors pipeline two short
/// loops better than one long one. The first pass records whether any angle exceeded [`MAX_ANGLE`].
pub(super) struct Trigonometry<S: Simd> {
    sine: [S::f64s; 6],
    cosine: [S::f64s; 6],
    wide_sine: [S::f64s; 8],
    minus_half_pi: [S::f64s; 3],
    rounder: S::f64s,
    per_half_turn: S::f64s,
    per_quarter_turn: S::f64s,
    half: S::f64s,
    one: S::f64s,
    minus_one: S::f64s,
    sign_bit: S::f64s,
    largest: S::f64s,
    in_range: S::mask64s,
}

impl<S: Simd> Trigonometry<S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self {
            sine: all_opaque(simd, SINE),
            cosine: all_opaque(simd, COSINE),
            wide_sine: all_opaque(simd, WIDE_SINE),
            minus_half_pi: all_opaque(simd, HALF_PI_PARTS.map(|part| -part)),
            rounder: opaque(simd, ROUNDER),
            per_half_turn: opaque(simd, FRAC_1_PI),
            per_quarter_turn: opaque(simd, FRAC_2_PI),
            half: opaque(simd, 0.5),
            one: opaque(simd, 1.0),
            minus_one: opaque(simd, -1.0),
            sign_bit: opaque(simd, -0.0),
            largest: opaque(simd, MAX_ANGLE),
            in_range: S::mask64s::splat(simd, true),
        }
    }

    #[inline(always)]
    pub(super) fn were_all_in_range(&self) -> bool {
        self.in_range.all_true()
    }

    #[inline(always)]
    fn remainder(&mut self, x: S::f64s, quarter_turns: S::f64s) -> S::f64s {
        self.in_range &= x.abs().simd_le(self.largest);
        reduce::<S>(x, quarter_turns, &self.minus_half_pi)
    }

    /// `r`, and `n` in the lowest bits of a number, where `x = nπ/2 + r`.
    #[inline(always)]
    pub(super) fn quarter_turns(&mut self, x: S::f64s) -> (S::f64s, S::f64s) {
        let rounded = x.mul_add(self.per_quarter_turn, self.rounder);
        (self.remainder(x, rounded - self.rounder), rounded)
    }

    /// The sine and cosine of an angle that [`Self::quarter_turns`] has reduced.
    #[inline(always)]
    pub(super) fn sine_and_cosine(&self, r: S::f64s, rounded: S::f64s) -> (S::f64s, S::f64s) {
        let z = r * r;
        let sine = polynomial::<S, 6>(&self.sine, z).mul_add(r * z, r).to_bits();
        let cosine = polynomial::<S, 6>(&self.cosine, z).mul_add(z, self.one).to_bits();
        // A quarter turn takes (sin, cos) to (cos, −sin), and a half turn negates both.
        let (quarter, half) = (rounded.to_bits() << 63, (rounded.to_bits() << 62) & self.sign_bit.to_bits());
        let is_even = self.sign_bit.to_bits().simd_ne(quarter);
        let swap = is_even.select(sine, cosine);
        (S::f64s::from_bits(swap ^ half), S::f64s::from_bits(swap ^ sine ^ cosine ^ half ^ quarter))
    }

    /// The angle within `±π/2` whose sine is `sin x`, by `sin(nπ + r) = sin((−1)ⁿ r)`.
    #[inline(always)]
    pub(super) fn fold_for_sine(&mut self, x: S::f64s) -> S::f64s {
        let rounded = x.mul_add(self.per_half_turn, self.rounder);
        let n = rounded - self.rounder;
        S::f64s::from_bits(self.remainder(x, n + n).to_bits() ^ (rounded.to_bits() << 63))
    }

    /// The angle within `±π/2` whose sine is `cos x`, by `cos((n − ½)π + r) = sin((−1)ⁿ r)`.
    #[inline(always)]
    pub(super) fn fold_for_cosine(&mut self, x: S::f64s) -> S::f64s {
        let rounded = x.mul_add(self.per_half_turn, self.half) + self.rounder;
        let n = rounded - self.rounder;
        S::f64s::from_bits(self.remainder(x, n + n - self.one).to_bits() ^ (rounded.to_bits() << 63))
    }

    #[inline(always)]
    pub(super) fn folded_sine(&self, r: S::f64s) -> S::f64s {
        let z = r * r;
        let sine = polynomial::<S, 8>(&self.wide_sine, z).mul_add(r * z, r);
        // Rounding must not carry it past 1, out of the domain of `asin`.
        let sine = self.one.simd_lt(sine).select(self.one, sine);
        sine.simd_lt(self.minus_one).select(self.minus_one, sine)
    }
}

pub(super) struct Exponential<S: Simd> {
    coefficients: [S::f64s; 10],
    minus_ln_2: [S::f64s; 2],
    log2_e: S::f64s,
    rounder: S::f64s,
    half: S::f64s,
    one: S::f64s,
    /// Beyond this, `exp` is 0 or infinite.
    exp_limit: S::f64s,
    /// Beyond this, `tanh` is 1.
    tanh_limit: S::f64s,
}

impl<S: Simd> Exponential<S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self {
            coefficients: all_opaque(simd, EXPONENTIAL),
            minus_ln_2: all_opaque(simd, LN_2_PARTS.map(|part| -part)),
            log2_e: opaque(simd, LOG2_E),
            rounder: opaque(simd, ROUNDER),
            half: opaque(simd, 0.5),
            one: opaque(simd, 1.0),
            exp_limit: opaque(simd, 750.0),
            tanh_limit: opaque(simd, 20.0),
        }
    }

    /// `n` and `eʳ − 1`, where `x = n ln 2 + r`.
    #[inline(always)]
    fn split(&self, x: S::f64s) -> (S::f64s, S::f64s) {
        let n = x.mul_add(self.log2_e, self.rounder) - self.rounder;
        let r = reduce::<S>(x, n, &self.minus_ln_2);
        (n, polynomial::<S, 10>(&self.coefficients, r).mul_add(r * r, r))
    }

    #[inline(always)]
    fn power_of_two(&self, n: S::f64s) -> S::f64s {
        S::f64s::from_bits(((n + self.rounder).to_bits() << 52) + self.one.to_bits())
    }

    #[inline(always)]
    pub(super) fn exp(&self, x: S::f64s) -> S::f64s {
        let (n, rest) = self.split(x.abs().simd_gt(self.exp_limit).select(self.exp_limit.copysign(x), x));
        // Two factors, so that neither overflows or underflows before the result does.
        let part = n.mul_add(self.half, self.rounder) - self.rounder;
        (rest + self.one) * self.power_of_two(part) * self.power_of_two(n - part)
    }

    /// `tanh |x| = m / (m + 2)`, with `m = e^(2|x|) − 1`.
    #[inline(always)]
    pub(super) fn tanh(&self, x: S::f64s) -> S::f64s {
        let size = x.abs().simd_gt(self.tanh_limit).select(self.tanh_limit, x.abs());
        let (n, rest) = self.split(size + size);
        let power = self.power_of_two(n);
        let m = power.mul_add(rest, power - self.one);
        (m / (m + (self.one + self.one))).copysign(x)
    }

    /// `sech x = 2w / (1 + w²)`, with `w = e^(−|x|)`.
    #[inline(always)]
    pub(super) fn sech(&self, x: S::f64s) -> S::f64s {
        let w = self.exp(-x.abs());
        (w + w) / w.mul_add(w, self.one)
    }
}
