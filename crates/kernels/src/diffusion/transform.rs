//! The sine or cosine transform that diagonalises A in one direction:
//!
//! ```text
//! Xₖ = √(2/N) Σⱼ xⱼ cos(θₖ (j + ½) + φ)
//! ```
//!
//! Odd modes take the sine instead. A periodic direction gives Hartley's transform. A Neumann side continues the data
//! evenly, and a Dirichlet side oddly, which gives the cosine and sine transforms. Each is one Fourier transform of
//! length N between two sparse steps (Makhoul's arrangement), and takes a second real sequence as its imaginary part.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use eldg_mesh::Axis;
use eldg_mesh::lanes::*;
use fearless_simd::f64x8;
use num_complex::Complex64 as Complex;

use super::stencil::{MAX_MODES_1D, symbol};
use crate::poisson::Fourier;

/// How many sequences are transformed at once: one vector of real parts, and one of imaginary parts.
pub(super) const GROUP: usize = 2 * WIDEST;

pub(super) struct Transform {
    /// Whether the low and the high side are Dirichlet.
    pub(super) is_dirichlet: [bool; 2],
    fourier: Fourier,
    /// For even modes and for odd ones.
    forward: [Sparse; 2],
    backward: [Sparse; 2],
    /// A, as `[p][r][k]`. The last entry repeats, to fill a whole group.
    pub(super) symbols: [[Vec<f64>; MAX_MODES_1D]; MAX_MODES_1D],
}

/// The steps before and after the Fourier transform. Each result is the sum of two multiples of inputs.
type Sparse = [Vec<[(usize, Complex); 2]>; 2];

impl Transform {
    pub(super) fn new(axis: &Axis, degree: usize, is_dirichlet: [bool; 2]) -> Self {
        let ends = Ends { cells: axis.cells, is_periodic: axis.is_periodic(), is_dirichlet };
        let [(even_forward, even_backward), (odd_forward, odd_backward)] =
            [0, 1].map(|parity| ends.steps(parity));
        let entry = |p: usize, r: usize, k: usize| match [p, r].map(|p| ends.angle(p % 2, k)) {
            [theta, other] if theta == other => symbol(degree, theta, p, r) / axis.spacing().powi(2),
            _ => 0.0,
        };
        let mut symbols: [[Vec<f64>; MAX_MODES_1D]; MAX_MODES_1D] = Default::default();
        for p in 0..=degree {
            for r in 0..=degree {
                let wave_numbers = 0..axis.cells.next_multiple_of(GROUP);
                symbols[p][r] = wave_numbers.map(|k| entry(p, r, k.min(axis.cells - 1))).collect();
            }
        }
        Self {
            is_dirichlet,
            fourier: Fourier::new(axis.cells),
            forward: [even_forward, odd_forward],
            backward: [even_backward, odd_backward],
            symbols,
        }
    }

    pub(super) fn scratch_length(&self) -> usize {
        self.forward[0][0].len() * GROUP + self.fourier.scratch_length(WIDEST)
    }

    /// Transforms a group of sequences of mode `p`, laid out as `[j][sequence]`, in place.
    pub(super) fn analyse(&self, p: usize, values: &mut [f64], scratch: &mut [f64]) {
        self.transform(&self.forward[p % 2], values, scratch);
    }

    /// The inverse of [`Self::analyse`].
    pub(super) fn synthesise(&self, p: usize, values: &mut [f64], scratch: &mut [f64]) {
        self.transform(&self.backward[p % 2], values, scratch);
    }

    fn transform(&self, [before, after]: &Sparse, values: &mut [f64], scratch: &mut [f64]) {
        let (real, scratch) = scratch.split_at_mut(before.len() * WIDEST);
        let (imaginary, scratch) = scratch.split_at_mut(before.len() * WIDEST);
        with_lanes!(|simd| {
            let results = real.chunks_exact_mut(WIDEST).zip(imaginary.chunks_exact_mut(WIDEST));
            for (terms, (real, imaginary)) in before.iter().zip(results) {
                combine(simd, terms, [values, &values[WIDEST..]], GROUP, [real, imaginary]);
            }
        });
        self.fourier.transform([real, imaginary], scratch);
        with_lanes!(|simd| {
            for (terms, result) in after.iter().zip(values.chunks_exact_mut(GROUP)) {
                combine(simd, terms, [real, imaginary], WIDEST, result.split_at_mut(WIDEST).into());
            }
        });
    }
}

#[inline(always)]
fn combine<S: Simd>(
    simd: S,
    terms: &[(usize, Complex); 2],
    from: [&[f64]; 2],
    stride: usize,
    to: [&mut [f64]; 2],
) {
    let [mut real, mut imaginary] = [f64x8::splat(simd, -0.0); 2];
    for &(index, factor) in terms {
        let (re, im) = (read(simd, from[0], index * stride), read(simd, from[1], index * stride));
        real = im.mul_add(-factor.im, re.mul_add(factor.re, real));
        imaginary = im.mul_add(factor.re, re.mul_add(factor.im, imaginary));
    }
    real.store_slice(to[0]);
    imaginary.store_slice(to[1]);
}

struct Ends {
    cells: usize,
    is_periodic: bool,
    is_dirichlet: [bool; 2],
}

impl Ends {
    /// Sides that differ fit an odd number of quarter waves between them.
    fn is_mixed(&self) -> bool {
        self.is_dirichlet[0] != self.is_dirichlet[1]
    }

    /// Whether modes of this parity are odd about the low (0) or high (1) side.
    fn is_odd_about(&self, side: usize, parity: usize) -> bool {
        self.is_dirichlet[side] != (parity == 1)
    }

    /// θₖ
    fn angle(&self, parity: usize, k: usize) -> f64 {
        let half_waves = match k {
            _ if self.is_periodic => 2.0 * k as f64,
            _ if self.is_mixed() => k as f64 + 0.5,
            // There is no sine of angle 0, so the one of angle π takes its place.
            0 if self.is_odd_about(0, parity) => return PI,
            _ => k as f64,
        };
        PI * half_waves / self.cells as f64
    }

    /// The transform's sparse steps, and those of its inverse, which is its transpose.
    fn steps(&self, parity: usize) -> (Sparse, Sparse) {
        let (cells, offset) = (self.cells, usize::from(self.is_mixed()));
        let side_phase =
            if self.is_periodic { FRAC_PI_4 } else { FRAC_PI_2 * f64::from(self.is_dirichlet[0]) };
        let weight = |k: usize| {
            let is_alone = k + offset == 0 && !self.is_periodic;
            let size = (if is_alone { 0.25 } else { 0.5 } / cells as f64).sqrt();
            Complex::from_polar(size, side_phase + FRAC_PI_2 * parity as f64 - self.angle(parity, k) / 2.0)
        };
        let partner = |k: usize| (cells - k - offset) % cells;
        let unused = (0, Complex::ZERO);
        let [mut gather, mut scatter] = [(); 2].map(|()| vec![[unused; 2]; cells]);
        for n in 0..cells {
            // Every second cell, going on into the mirror image beyond the high side.
            let (j, sign) = match 2 * n {
                _ if self.is_periodic => (n, 1.0),
                j if j < cells => (j, 1.0),
                j => (2 * cells - 1 - j, if self.is_odd_about(1, parity) { -1.0 } else { 1.0 }),
            };
            let factor = Complex::from_polar(sign, -TAU * (n * offset) as f64 / (2 * cells) as f64);
            (gather[n][0], scatter[j][0]) = ((j, factor), (n, factor));
        }
        let pairs = |of_partner: &dyn Fn(usize) -> usize| {
            (0..cells).map(|k| [(k, weight(k)), (partner(k), weight(of_partner(k)).conj())]).collect()
        };
        ([gather, pairs(&|k| k)], [pairs(&partner), scatter])
    }
}
