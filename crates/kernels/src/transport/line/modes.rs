//! One cell's polynomial.

pub(super) use eldg_mesh::element::Modes;
use eldg_mesh::element::legendre;

/// Σₚ u[p] φₚ(ξ)
pub(super) fn value(u: &Modes, xi: f64) -> f64 {
    (0..4).map(|p| u[p] * legendre(p, xi)).sum()
}
