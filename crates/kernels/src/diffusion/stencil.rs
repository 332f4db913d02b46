//! A, the DG form of −∂²/∂x²: the mean of the two local DG methods with alternating fluxes.
//!
//! ```text
//! (A u, v) = Σ over cells of ∫ u′ v′ + Σ over faces of  G(u) J(v) + J(u) G(v) + 2σ J(u) J(v) / (h₋ + h₊)
//! ```
//!
//! J is the jump across a face, G the mean slope there, weighted by the widths h₋ and h₊ of the two cells, and σ =
//! (degree + 1)². Unlike either method alone, A is symmetric under reflection, so sines and cosines diagonalise it.

use eldg_mesh::element::right_value;

/// The modes in one direction, up to those of the potential of a degree-3 solution.
pub(super) const MAX_MODES_1D: usize = 5;

/// σ
pub(super) fn penalty(degree: usize) -> f64 {
    ((degree + 1) * (degree + 1)) as f64
}

/// ∫ φₚ′ φᵣ′ dξ
fn stiffness(p: usize, r: usize) -> f64 {
    if p % 2 == r % 2 { 2.0 * right_value(p) * right_value(r) * steepness(p.min(r)) } else { 0.0 }
}

/// The outward slope of φₚ at either end of the cell, over its value there.
pub(super) fn steepness(p: usize) -> f64 {
    (p * (p + 1)) as f64
}

/// h² A on a uniform mesh, for a wave whose phase advances by θ from cell to cell.
/// Even modes vary as its cosine and odd ones as its sine, which makes the matrix real.
pub(super) fn symbol(degree: usize, theta: f64, p: usize, r: usize) -> f64 {
    let (sine, cosine) = (theta / 2.0).sin_cos();
    let jump = |p: usize| 2.0 * right_value(p) * [sine, cosine][p % 2];
    stiffness(p, r) + jump(p) * jump(r) * (penalty(degree) - (steepness(p) + steepness(r)) / 2.0)
}
