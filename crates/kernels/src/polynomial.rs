//! The polynomial of one 1D cell, given by its Legendre modes.

use eldg_mesh::element::{MONOMIAL, Modes, basis};

#[inline]
pub(crate) fn dot(u: &Modes, basis: &Modes) -> f64 {
    (u[0] * basis[0] + u[2] * basis[2]) + (u[1] * basis[1] + u[3] * basis[3])
}

#[inline]
pub(crate) fn value(u: &Modes, xi: f64) -> f64 {
    dot(u, &basis(xi))
}

/// ∫ u dξ from −½ to ξ.
#[inline]
pub(crate) fn integral(u: &Modes, xi: f64) -> f64 {
    let (c, square) = (&MONOMIAL, xi * xi);
    let higher =
        u[1] * (c[1][1] / 2.0) + u[2] * (c[2][2] / 3.0) * xi + u[3] * (c[3][3] / 4.0) * (square - 0.05);
    u[0] * (xi + 0.5) + (square - 0.25) * higher
}

/// `sum += factor * modes`
#[inline]
pub(crate) fn add_scaled(sum: &mut Modes, factor: f64, modes: &Modes) {
    sum.iter_mut().zip(modes).for_each(|(sum, mode)| *sum += factor * mode);
}
