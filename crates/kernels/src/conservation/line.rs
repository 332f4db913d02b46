//! A line of cells, on which the equation is one-dimensional. Lengths are in grid units.

use eldg_mesh::Grid;
use eldg_mesh::element::{MONOMIAL, gauss, legendre_slope};
pub(super) use eldg_mesh::element::{Modes, basis};

/// What one step along a line is given.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) edges: &'a [f64],
    /// The degree plus one.
    pub(super) modes: usize,
    /// λ = Δt / Δx, so that a wave of speed a moves by λ a in the step.
    pub(super) span: f64,
    /// The state outside the low side (0) or the high side (1), when a share of the step has passed.
    /// `None` on a periodic line.
    pub(super) outside: Option<&'a dyn Fn(usize, f64) -> f64>,
}

impl<'a> Line<'a> {
    /// A line in the x direction of `mesh`, for a step of this size.
    pub(super) fn of(
        mesh: &'a Grid,
        modes: usize,
        size: f64,
        outside: &'a dyn Fn(usize, f64) -> f64,
    ) -> Self {
        let outside = (!mesh.x.is_periodic()).then_some(outside);
        Self { edges: &mesh.edges, modes, span: size / mesh.x.spacing(), outside }
    }

    pub(super) fn cells(&self) -> usize {
        self.edges.len() - 1
    }

    pub(super) fn length(&self) -> f64 {
        self.edges[self.cells()]
    }

    pub(super) fn width(&self, i: usize) -> f64 {
        self.edges[i + 1] - self.edges[i]
    }

    /// w φₚ′ at each Gauss point, as `[point][p]`.
    pub(super) fn weighted_slopes(&self) -> [Modes; 4] {
        let mut slopes = [[0.0; 4]; 4];
        for (slopes, &(xi, weight)) in slopes.iter_mut().zip(gauss(self.modes)) {
            *slopes = self.truncated(std::array::from_fn(|p| weight * legendre_slope(p, xi)));
        }
        slopes
    }

    /// Without the modes above the degree.
    #[inline]
    pub(super) fn truncated(&self, u: Modes) -> Modes {
        std::array::from_fn(|p| if p < self.modes { u[p] } else { 0.0 })
    }
}

#[inline]
pub(super) fn dot(u: &Modes, basis: &Modes) -> f64 {
    (u[0] * basis[0] + u[2] * basis[2]) + (u[1] * basis[1] + u[3] * basis[3])
}

#[inline]
pub(super) fn value(u: &Modes, xi: f64) -> f64 {
    dot(u, &basis(xi))
}

/// ∫ u dξ from −½ to ξ.
#[inline]
pub(super) fn integral(u: &Modes, xi: f64) -> f64 {
    let (c, square) = (&MONOMIAL, xi * xi);
    let higher =
        u[1] * (c[1][1] / 2.0) + u[2] * (c[2][2] / 3.0) * xi + u[3] * (c[3][3] / 4.0) * (square - 0.05);
    u[0] * (xi + 0.5) + (square - 0.25) * higher
}

/// `sum += factor * modes`
#[inline]
pub(super) fn add_scaled(sum: &mut Modes, factor: f64, modes: &Modes) {
    sum.iter_mut().zip(modes).for_each(|(sum, mode)| *sum += factor * mode);
}

/// `values` with room for exactly `count` numbers, whose old contents mean nothing.
pub(super) fn room(values: &mut Vec<f64>, count: usize) -> &mut [f64] {
    if values.len() < count {
        values.resize(count, 0.0);
    }
    &mut values[..count]
}

/// The values of all the cells at each place ξ in turn, as `[place][cell]`.
pub(super) fn sample(cells: &[Modes], places: impl Iterator<Item = f64>, values: &mut [f64]) {
    for (xi, values) in places.zip(values.chunks_exact_mut(cells.len())) {
        let basis = basis(xi);
        values.iter_mut().zip(cells).for_each(|(value, u)| *value = dot(u, &basis));
    }
}
