//! One cell's polynomial.

use eldg_mesh::element::legendre;

/// One number for each mode of a cell.
pub(super) type Modes = [f64; 4];

/// Σₚ u[p] φₚ(ξ)
pub(super) fn value(u: &Modes, xi: f64) -> f64 {
    (0..4).map(|p| u[p] * legendre(p, xi)).sum()
}
