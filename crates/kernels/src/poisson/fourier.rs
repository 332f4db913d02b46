//! The discrete Fourier transform Xₖ = Σ xₙ e^(−2πi nk/N), of many sequences at once, one in each lane.
//!
//! A library that transforms one sequence at a time (rustfft) was no faster for the field solve, and made the page's
//! download 90 kB larger. This is Stockham's method, with Bluestein's for lengths that have a large prime factor.

use std::f64::consts::{PI, TAU};

use eldg_mesh::lanes::*;
use num_complex::Complex64 as Complex;

/// Real parts and imaginary parts, each as `[n][sequence]`. Swapping the two gives the inverse transform, times N.
pub type Split<'a> = [&'a mut [f64]; 2];

/// A pass costs in proportion to its radix, so beyond this Bluestein's two longer transforms are cheaper.
const MAX_RADIX: usize = 31;

pub struct Fourier {
    length: usize,
    method: Method,
}

enum Method {
    Stockham {
        radices: Vec<usize>,
        roots: Vec<Complex>,
    },
    /// nk = (n² + k² − (k − n)²) / 2 turns the sum into a convolution with the conjugate of the chirp e^(−πi n²/N).
    Bluestein {
        padded: Box<Fourier>,
        chirp: Vec<Complex>,
        kernel: Vec<Complex>,
    },
}

impl Fourier {
    pub fn new(length: usize) -> Self {
        let (mut radices, mut rest) = (Vec::new(), length);
        for radix in std::iter::once(4).chain(2..=MAX_RADIX) {
            while rest.is_multiple_of(radix) {
                radices.push(radix);
                rest /= radix;
            }
        }
        if rest > 1 {
            return Self::bluestein(length);
        }
        // The general pass has more to set up, so it goes first, where runs are long.
        radices.reverse();
        let roots = (0..length).map(|n| Complex::cis(-TAU * n as f64 / length as f64)).collect();
        Self { length, method: Method::Stockham { radices, roots } }
    }

    fn bluestein(length: usize) -> Self {
        let padded = Box::new(Self::new((2 * length - 1).next_power_of_two()));
        let (size, period) = (padded.length, 2 * length as u64);
        let chirp: Vec<_> =
            (0..length as u64).map(|n| Complex::cis(-PI * (n * n % period) as f64 / length as f64)).collect();
        let [mut real, mut imaginary] = [(); 2].map(|()| vec![0.0; size * WIDEST]);
        for (n, value) in chirp.iter().enumerate() {
            for place in [n * WIDEST, (size - n) % size * WIDEST] {
                (real[place], imaginary[place]) = (value.re, -value.im);
            }
        }
        padded.transform([&mut real, &mut imaginary], &mut vec![0.0; padded.scratch_length(WIDEST)]);
        let kernel =
            (0..size).map(|k| Complex::new(real[k * WIDEST], imaginary[k * WIDEST]) / size as f64).collect();
        Self { length, method: Method::Bluestein { padded, chirp, kernel } }
    }

    pub fn scratch_length(&self, sequences: usize) -> usize {
        match &self.method {
            Method::Stockham { .. } => 2 * self.length * sequences,
            Method::Bluestein { padded, .. } => 2 * padded.scratch_length(sequences),
        }
    }

    /// Transforms in place. The number of sequences must be a multiple of [`WIDEST`].
    pub fn transform(&self, [real, imaginary]: Split, scratch: &mut [f64]) {
        let sequences = real.len() / self.length;
        match &self.method {
            Method::Stockham { radices, roots } => {
                let (mut from, mut to) =
                    ([real, imaginary], halves(&mut scratch[..2 * self.length * sequences]));
                let mut done = 1;
                for &radix in radices {
                    let pass = Pass { roots, done, radix, run: self.length / (done * radix) * sequences };
                    with_lanes!(|simd| pass.apply(simd, [&*from[0], &*from[1]], &mut to));
                    std::mem::swap(&mut from, &mut to);
                    done *= radix;
                }
                if radices.len() % 2 == 1 {
                    to.into_iter().zip(from).for_each(|(to, from)| to.copy_from_slice(from));
                }
            }
            Method::Bluestein { padded, chirp, kernel } => {
                let (long, scratch) = scratch.split_at_mut(2 * padded.length * sequences);
                long.fill(0.0);
                let ([long_real, long_imaginary], size) = (halves(long), real.len());
                long_real[..size].copy_from_slice(real);
                long_imaginary[..size].copy_from_slice(imaginary);
                multiply([long_real, long_imaginary], sequences, chirp);
                padded.transform([long_real, long_imaginary], scratch);
                multiply([long_real, long_imaginary], sequences, kernel);
                padded.transform([long_imaginary, long_real], scratch);
                multiply([long_real, long_imaginary], sequences, chirp);
                real.copy_from_slice(&long_real[..size]);
                imaginary.copy_from_slice(&long_imaginary[..size]);
            }
        }
    }
}

pub(super) fn halves(values: &mut [f64]) -> Split<'_> {
    values.split_at_mut(values.len() / 2).into()
}

fn multiply([real, imaginary]: Split, sequences: usize, factors: &[Complex]) {
    for ((real, imaginary), factor) in
        real.chunks_exact_mut(sequences).zip(imaginary.chunks_exact_mut(sequences)).zip(factors)
    {
        for (re, im) in real.iter_mut().zip(imaginary) {
            (*re, *im) = (*re * factor.re - *im * factor.im, *re * factor.im + *im * factor.re);
        }
    }
}

/// Joins transforms of length L = `done` into ones of length L p: Y[k + L s] = Σᵣ e^(−2πi r (k + L s) / (L p)) Yᵣ[k].
struct Pass<'a> {
    roots: &'a [Complex],
    done: usize,
    radix: usize,
    /// How many consecutive numbers share each factor.
    run: usize,
}

impl Pass<'_> {
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, from: [&[f64]; 2], to: &mut Split) {
        let size = self.radix * self.run;
        for k in 0..self.done {
            let from = [&from[0][k * size..][..size], &from[1][k * size..][..size]];
            match self.radix {
                2 => self.of_two(simd, k, from, to),
                4 => self.of_four(simd, k, from, to),
                _ => self.of_prime(simd, k, from, to),
            }
        }
    }

    #[inline(always)]
    fn of_two<S: Simd>(&self, simd: S, k: usize, [real, imaginary]: [&[f64]; 2], to: &mut Split) {
        let (vectors, twiddle) = (self.run / width(simd), self.roots[k * self.roots.len() / (2 * self.done)]);
        let twiddle = [splat(simd, twiddle.re), splat(simd, twiddle.im)];
        for n in 0..vectors {
            let even = [load(simd, real, n), load(simd, imaginary, n)];
            let odd = [load(simd, real, vectors + n), load(simd, imaginary, vectors + n)];
            let odd = plus_product::<S>([zero(simd); 2], twiddle, odd);
            for part in 0..2 {
                store(simd, to[part], k * vectors + n, even[part] + odd[part]);
                store(simd, to[part], (k + self.done) * vectors + n, even[part] - odd[part]);
            }
        }
    }

    /// The results for one `k`. Terms r and p − r have conjugate factors, and so have results s and p − s.
    #[inline(always)]
    fn of_prime<S: Simd>(&self, simd: S, k: usize, from: [&[f64]; 2], to: &mut Split) {
        let Self { roots, done, radix, run } = *self;
        let (vectors, turn) = (run / width(simd), roots.len() / radix);
        let mut terms = [[zero(simd); 2]; MAX_RADIX];
        let terms = &mut terms[..radix];
        for n in 0..vectors {
            for r in 0..radix {
                terms[r] = [load(simd, from[0], r * vectors + n), load(simd, from[1], r * vectors + n)];
                if r * k > 0 {
                    let twiddle = roots[r * k * (turn / done)];
                    let twiddle = [splat(simd, twiddle.re), splat(simd, twiddle.im)];
                    terms[r] = plus_product::<S>([zero(simd); 2], twiddle, terms[r]);
                }
            }
            let place = |s: usize| (k + s * done) * vectors + n;
            let mut total = terms[0];
            for r in 1..radix.div_ceil(2) {
                let (one, other) = (terms[r], terms[radix - r]);
                terms[r] = [one[0] + other[0], one[1] + other[1]];
                terms[radix - r] = [one[0] - other[0], one[1] - other[1]];
                total = [total[0] + terms[r][0], total[1] + terms[r][1]];
            }
            store(simd, to[0], place(0), total[0]);
            store(simd, to[1], place(0), total[1]);
            for s in 1..radix.div_ceil(2) {
                let (mut even, mut odd, mut angle) = (terms[0], [zero(simd); 2], 0);
                for r in 1..radix.div_ceil(2) {
                    angle = if angle + s < radix { angle + s } else { angle + s - radix };
                    let root = roots[angle * turn];
                    for part in 0..2 {
                        even[part] = terms[r][part].mul_add(root.re, even[part]);
                        odd[part] = terms[radix - r][part].mul_add(root.im, odd[part]);
                    }
                }
                store(simd, to[0], place(s), even[0] - odd[1]);
                store(simd, to[1], place(s), even[1] + odd[0]);
                store(simd, to[0], place(radix - s), even[0] + odd[1]);
                store(simd, to[1], place(radix - s), even[1] - odd[0]);
            }
        }
    }

    /// The four results for one `k`. Slices of one length need only one bounds check between them.
    #[inline(always)]
    fn of_four<S: Simd>(&self, simd: S, k: usize, from: [&[f64]; 2], to: &mut Split) {
        let (done, run) = (self.done, self.run / width(simd) * width(simd));
        let stride = self.roots.len() / (4 * done);
        let twiddles = [self.roots[k * stride], self.roots[2 * k * stride], self.roots[3 * k * stride]];
        let from = [quarters(from[0], run), quarters(from[1], run)];
        let [real, imaginary] = to;
        let to = [quarters_mut(real, k * run, run), quarters_mut(imaginary, k * run, run)];
        for n in 0..run / width(simd) {
            let mut terms = [[zero(simd); 2]; 4];
            for r in 0..4 {
                terms[r] = [load(simd, from[0][r], n), load(simd, from[1][r], n)];
            }
            // The factors of k = 0 are all 1.
            if k > 0 {
                for r in 1..4 {
                    let twiddle = [splat(simd, twiddles[r - 1].re), splat(simd, twiddles[r - 1].im)];
                    terms[r] = plus_product::<S>([zero(simd); 2], twiddle, terms[r]);
                }
            }
            let [a, b, c, d] = terms;
            for part in 0..2 {
                let (even, odd) = (a[part] + c[part], b[part] + d[part]);
                // This part of −i (b − d).
                let turned = if part == 0 { b[1] - d[1] } else { d[0] - b[0] };
                let results =
                    [even + odd, a[part] - c[part] + turned, even - odd, a[part] - c[part] - turned];
                for s in 0..4 {
                    store(simd, to[part][s], n, results[s]);
                }
            }
        }
    }
}

#[inline(always)]
fn quarters(values: &[f64], length: usize) -> [&[f64]; 4] {
    [
        &values[..length],
        &values[length..][..length],
        &values[2 * length..][..length],
        &values[3 * length..][..length],
    ]
}

/// `length` numbers from `start` in each quarter.
#[inline(always)]
fn quarters_mut(values: &mut [f64], start: usize, length: usize) -> [&mut [f64]; 4] {
    let [[a, b], [c, d]] = halves(values).map(halves);
    [
        &mut a[start..][..length],
        &mut b[start..][..length],
        &mut c[start..][..length],
        &mut d[start..][..length],
    ]
}

/// `sum + one * other`, for complex numbers as real and imaginary parts.
#[inline(always)]
pub(super) fn plus_product<S: Simd>(
    sum: [Lanes<S>; 2],
    one: [Lanes<S>; 2],
    other: [Lanes<S>; 2],
) -> [Lanes<S>; 2] {
    [
        (-one[1]).mul_add(other[1], one[0].mul_add(other[0], sum[0])),
        one[1].mul_add(other[0], one[0].mul_add(other[1], sum[1])),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_agrees_with_the_defining_sum() {
        for length in (1..=80).chain([127, 160, 256]) {
            let input = |n: usize, lane: usize| {
                Complex::new((n * n + lane) as f64, (3 * n * lane) as f64).unscale(7.0)
            };
            let input = |n, lane| Complex::new(input(n, lane).re.sin(), input(n, lane).im.cos());
            let values = (0..length * WIDEST).map(|index| input(index / WIDEST, index % WIDEST));
            let (mut real, mut imaginary): (Vec<_>, Vec<_>) = values.map(|z| (z.re, z.im)).unzip();
            let fourier = Fourier::new(length);
            fourier
                .transform([&mut real, &mut imaginary], &mut vec![f64::NAN; fourier.scratch_length(WIDEST)]);
            for index in 0..length * WIDEST {
                let phase =
                    |n: usize| Complex::cis(-TAU * (n * (index / WIDEST) % length) as f64 / length as f64);
                let sum: Complex = (0..length).map(|n| input(n, index % WIDEST) * phase(n)).sum();
                assert!(
                    (sum - Complex::new(real[index], imaginary[index])).norm() < 1e-12,
                    "length {length}"
                );
            }
        }
    }
}
