//! The LDG operator on one Fourier wave, whose phase advances by θ from cell to cell. In each direction,
//!
//! ```text
//! jump   Jᵣ  = φᵣ(−½) − φᵣ(½) e^(−iθ)
//! slope  Dₚᵣ = (∫ φᵣ′ φₚ + φₚ(−½) Jᵣ) / h          Φ̂ comes from the left, and q̂ from the right
//! A = Σ over directions of  Dᴴ D + Jᴴ J / h        the jump penalty is 1
//! ```

use std::f64::consts::TAU;

use eldg_mesh::Axis;
use eldg_mesh::element::{left_value, right_value, slope_moment};
use num_complex::Complex64 as Complex;

pub(super) const MAX_MODES: usize = 15;
type Vector = [Complex; MAX_MODES];
pub(super) type Matrix = [Vector; MAX_MODES];

/// Dᴴ D + Jᴴ J / h in direction `c`, for wave number `k`.
pub(super) fn operator(axis: &Axis, k: usize, modes: &[[usize; 2]], c: usize) -> Matrix {
    let h = axis.spacing();
    let behind = Complex::from_polar(1.0, -TAU * k as f64 / axis.cells as f64);
    let jump = |r: usize| left_value(r) - right_value(r) * behind;
    let slope = |p: usize, r: usize| (slope_moment(p, r) + left_value(p) * jump(r)) / h;
    let mut matrix = [[Complex::ZERO; MAX_MODES]; MAX_MODES];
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

/// Factorises A = L Lᴴ on the unknowns `first..size`, in place, keeping the reciprocals of L's diagonal.
pub(super) fn factorise(matrix: &mut Matrix, first: usize, size: usize) {
    for r in first..size {
        for c in first..=r {
            let entry =
                matrix[r][c] - (first..c).map(|k| matrix[r][k] * matrix[c][k].conj()).sum::<Complex>();
            matrix[r][c] = if c < r { entry * matrix[c][c].re } else { entry.re.sqrt().recip().into() };
        }
    }
}

pub(super) fn inverse_column(factor: &Matrix, first: usize, size: usize, index: usize) -> Vector {
    let mut x = [Complex::ZERO; MAX_MODES];
    x[index] = Complex::ONE;
    for r in index..size {
        x[r] = (x[r] - (index..r).map(|k| factor[r][k] * x[k]).sum::<Complex>()) * factor[r][r].re;
    }
    for r in (first..size).rev() {
        x[r] = (x[r] - (r + 1..size).map(|k| factor[k][r].conj() * x[k]).sum::<Complex>()) * factor[r][r].re;
    }
    x
}
