//! The LDG operator on one Fourier wave, whose phase advances by θ from cell to cell. In each direction,
//!
//! ```text
//! jump   Jᵣ  = φᵣ(−½) − φᵣ(½) e^(−iθ)
//! slope  Dₚᵣ = (∫ φᵣ′ φₚ + φₚ(−½) Jᵣ) / h          Φ̂ comes from the left, and q̂ from the right
//! A = Σ over directions of  Dᴴ D + Jᴴ J / h        the jump penalty is 1
//! ```

use std::f64::consts::TAU;

use fearless_simd::f64x8;

use super::Complex;
use crate::element::{left_value, right_value};
use crate::lanes::*;
use crate::mesh::{Axis, Mesh};
use crate::parallel;

const MOST_MODES: usize = 15;
type Matrix = [[Complex; MOST_MODES]; MOST_MODES];

/// Waves whose real and imaginary parts fill the widest vector.
const BLOCK: usize = WIDEST / 2;

/// ∫ φᵣ′ φₚ dξ
pub(super) const fn slope_moment(p: usize, r: usize) -> f64 {
    if r > p && (r - p) % 2 == 1 { 2.0 * right_value(p) * right_value(r) } else { 0.0 }
}

/// The columns of A⁻¹ that a source excites, divided by the cell count that the transforms leave over.
pub(super) struct Response {
    /// `[kx][block of ky][potential mode][source mode][ky in block][real, imaginary]`
    entries: Buffer,
    ny: usize,
    modes: usize,
    source_modes: usize,
}

impl Response {
    pub(super) fn new(mesh: &Mesh, modes: &[[usize; 2]], source_modes: usize) -> Self {
        let (nx, ny) = (mesh.x.cells, mesh.y.cells);
        let block_size = modes.len() * source_modes * WIDEST;
        let size = ny.div_ceil(BLOCK) * block_size;
        let mut entries = Buffer::new((nx / 2 + 1) * size);
        let in_y: Vec<_> = (0..ny).map(|ky| operator(&mesh.y, ky, modes, 1)).collect();
        parallel::for_each(entries.chunks_exact_mut(size).enumerate(), |(kx, entries)| {
            let in_x = operator(&mesh.x, kx, modes, 0);
            for (ky, in_y) in in_y.iter().enumerate() {
                let mut matrix = in_x;
                if mesh.dimensions == 2 {
                    matrix
                        .as_flattened_mut()
                        .iter_mut()
                        .zip(in_y.as_flattened())
                        .for_each(|(sum, term)| *sum += term);
                }
                // A annihilates constants. Leaving that one unknown out drops the mean of both ρ and Φ.
                let first = usize::from(kx == 0 && ky == 0);
                factorise(&mut matrix, first, modes.len());
                for source in first..source_modes {
                    let column = inverse_column(&matrix, first, modes.len(), source);
                    for (m, value) in column.iter().enumerate().take(modes.len()) {
                        let place =
                            ky / BLOCK * block_size + (m * source_modes + source) * WIDEST + 2 * (ky % BLOCK);
                        let value = value / (nx * ny) as f64;
                        entries[place..place + 2].copy_from_slice(&[value.re, value.im]);
                    }
                }
            }
        });
        Self { entries, ny, modes: modes.len(), source_modes }
    }

    /// Replaces the source's modes by the potential's, in a column laid out as `[mode][ky]`.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, simd: S, kx: usize, column: &mut [Complex]) {
        let column: &mut [f64] = bytemuck::cast_slice_mut(column);
        let (line, row_size) = (2 * self.ny, self.source_modes * WIDEST);
        let blocks = self.entries.chunks_exact(self.modes * row_size).skip(kx * self.ny.div_ceil(BLOCK));
        for (start, block) in (0..line).step_by(WIDEST).zip(blocks) {
            let count = WIDEST.min(line - start);
            // Each source value's real part in both of its lanes, and likewise its imaginary part.
            let mut parts = [[f64x8::splat(simd, 0.0); 2]; MOST_MODES];
            for (m, parts) in parts[..self.source_modes].iter_mut().enumerate() {
                let mut padded = [0.0; WIDEST];
                copy_block(&mut padded, &column[m * line + start..], count);
                let z = f64x8::from_slice(simd, &padded);
                *parts = [z.unzip_low(z), z.unzip_high(z)];
                *parts = [parts[0].zip_low(parts[0]), parts[1].zip_low(parts[1])];
            }
            for (m, entries) in block.chunks_exact(row_size).enumerate() {
                let mut sums = [f64x8::splat(simd, -0.0); 2];
                for (entry, parts) in entries.chunks_exact(WIDEST).zip(&parts) {
                    let entry = f64x8::from_slice(simd, entry);
                    sums = [entry.mul_add(parts[0], sums[0]), entry.mul_add(parts[1], sums[1])];
                }
                let times_i = [-1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0];
                let product = sums[1].slide_within_blocks::<1>(sums[1]).mul_add(times_i, sums[0]);
                copy_block(&mut column[m * line + start..], product.as_slice(), count);
            }
        }
    }
}

#[inline(always)]
fn copy_block(to: &mut [f64], from: &[f64], count: usize) {
    // A length known at compile time makes the usual case one vector move.
    if count == WIDEST {
        to[..WIDEST].copy_from_slice(&from[..WIDEST]);
    } else {
        to[..count].copy_from_slice(&from[..count]);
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
