//! The LDG operator on one Fourier wave, whose phase advances by θ from cell to cell. In each direction,
//!
//! ```text
//! jump   Jᵣ  = φᵣ(−½) − φᵣ(½) e^(−iθ)
//! slope  Dₚᵣ = (∫ φᵣ′ φₚ + φₚ(−½) Jᵣ) / h          Φ̂ comes from the left, and q̂ from the right
//! A = Σ over directions of  Dᴴ D + Jᴴ J / h        the jump penalty is 1
//! ```

use std::f64::consts::TAU;

use num_complex::Complex64 as Complex;

use super::fourier::Split;
use crate::element::{left_value, right_value};
use crate::lanes::*;
use crate::mesh::{Axis, Mesh};
use crate::parallel;

const MOST_MODES: usize = 15;
type Matrix = [[Complex; MOST_MODES]; MOST_MODES];

/// ∫ φᵣ′ φₚ dξ
pub(super) const fn slope_moment(p: usize, r: usize) -> f64 {
    if r > p && (r - p) % 2 == 1 { 2.0 * right_value(p) * right_value(r) } else { 0.0 }
}

/// The columns of A⁻¹ that a source excites, divided by the cell count that the transforms leave over.
pub(super) struct Response {
    /// `[block of kx][ky][potential mode][source mode][real, imaginary][lane]`
    entries: Buffer,
    ny: usize,
    modes: usize,
    source_modes: usize,
}

impl Response {
    pub(super) fn new(mesh: &Mesh, modes: &[[usize; 2]], source_modes: usize) -> Self {
        let (nx, ny) = (mesh.x.cells, mesh.y.cells);
        let (waves, size) = (nx / 2 + 1, modes.len() * source_modes * 2 * WIDEST);
        let mut entries = Buffer::new(waves.div_ceil(WIDEST) * ny * size);
        let zero = [[Complex::ZERO; MOST_MODES]; MOST_MODES];
        parallel::for_each(entries.chunks_exact_mut(ny * size).enumerate(), |(block, entries)| {
            let wave_numbers = block * WIDEST..waves.min((block + 1) * WIDEST);
            let in_x: Vec<_> = wave_numbers.map(|kx| operator(&mesh.x, kx, modes, 0)).collect();
            for (ky, entries) in entries.chunks_exact_mut(size).enumerate() {
                let in_y = if mesh.dimensions == 2 { operator(&mesh.y, ky, modes, 1) } else { zero };
                for (lane, mut matrix) in in_x.iter().copied().enumerate() {
                    matrix
                        .as_flattened_mut()
                        .iter_mut()
                        .zip(in_y.as_flattened())
                        .for_each(|(sum, term)| *sum += term);
                    // A annihilates constants. Leaving that one unknown out drops the mean of both ρ and Φ.
                    let first = usize::from(block + lane + ky == 0);
                    factorise(&mut matrix, first, modes.len());
                    for source in first..source_modes {
                        let column = inverse_column(&matrix, first, modes.len(), source);
                        for (m, value) in column.iter().enumerate().take(modes.len()) {
                            let (place, value) =
                                ((m * source_modes + source) * 2 * WIDEST + lane, value / (nx * ny) as f64);
                            (entries[place], entries[place + WIDEST]) = (value.re, value.im);
                        }
                    }
                }
            }
        });
        Self { entries, ny, modes: modes.len(), source_modes }
    }

    /// The potential's modes from the source's, for one block of kx. Both are laid out as `[ky][mode][lane]`.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        simd: S,
        block: usize,
        source: [&[f64]; 2],
        [real, imaginary]: Split,
    ) {
        let (stride, vectors) = (self.source_modes * WIDEST, WIDEST / width(simd));
        let rows = self.entries[block * self.ny * self.modes * 2 * stride..].chunks_exact(2 * stride);
        let results = real.chunks_exact_mut(WIDEST).zip(imaginary.chunks_exact_mut(WIDEST));
        for (index, (row, (real, imaginary))) in rows.zip(results).enumerate() {
            let start = index / self.modes * stride;
            for vector in 0..vectors {
                let mut sums = [zero(simd); 4];
                let sources =
                    source[0][start..].chunks_exact(WIDEST).zip(source[1][start..].chunks_exact(WIDEST));
                for (entry, (re, im)) in row.chunks_exact(2 * WIDEST).zip(sources) {
                    let (re, im) = (load(simd, re, vector), load(simd, im, vector));
                    let (entry_re, entry_im) =
                        (load(simd, entry, vector), load(simd, entry, vectors + vector));
                    sums = [
                        entry_re.mul_add(re, sums[0]),
                        entry_im.mul_add(im, sums[1]),
                        entry_re.mul_add(im, sums[2]),
                        entry_im.mul_add(re, sums[3]),
                    ];
                }
                store(simd, real, vector, sums[0] - sums[1]);
                store(simd, imaginary, vector, sums[2] + sums[3]);
            }
        }
    }
}

/// Dᴴ D + Jᴴ J / h in direction `c`, for wave number `k`.
fn operator(axis: &Axis, k: usize, modes: &[[usize; 2]], c: usize) -> Matrix {
    let h = axis.spacing();
    let behind = Complex::from_polar(1.0, -TAU * k as f64 / axis.cells as f64);
    let jump = |r: usize| left_value(r) - right_value(r) * behind;
    let slope = |p: usize, r: usize| (slope_moment(p, r) + left_value(p) * jump(r)) / h;
    let mut matrix = [[Complex::ZERO; MOST_MODES]; MOST_MODES];
    for (row, one) in matrix.iter_mut().zip(modes) {
        let same_line = |other: &[usize; 2]| other[1 - c] == one[1 - c];
        for (entry, other) in row.iter_mut().zip(modes).filter(|(_, other)| same_line(other)) {
            let via = modes.iter().filter(|via| same_line(via));
            *entry = via.map(|via| slope(via[c], one[c]).conj() * slope(via[c], other[c])).sum();
            *entry += jump(one[c]).conj() * jump(other[c]) / h;
        }
    }
    matrix
}

/// Cholesky's A = L Lᴴ on the unknowns `first..size`, in place, keeping the reciprocals of L's diagonal.
fn factorise(matrix: &mut Matrix, first: usize, size: usize) {
    for r in first..size {
        for c in first..=r {
            let entry =
                matrix[r][c] - (first..c).map(|k| matrix[r][k] * matrix[c][k].conj()).sum::<Complex>();
            matrix[r][c] = if c < r { entry * matrix[c][c].re } else { entry.re.sqrt().recip().into() };
        }
    }
}

fn inverse_column(factor: &Matrix, first: usize, size: usize, index: usize) -> [Complex; MOST_MODES] {
    let mut x = [Complex::ZERO; MOST_MODES];
    x[index] = Complex::ONE;
    for r in index..size {
        x[r] = (x[r] - (index..r).map(|k| factor[r][k] * x[k]).sum::<Complex>()) * factor[r][r].re;
    }
    for r in (first..size).rev() {
        x[r] = (x[r] - (r + 1..size).map(|k| factor[k][r].conj() * x[k]).sum::<Complex>()) * factor[r][r].re;
    }
    x
}
