//! A line of cells, on which the equation is one-dimensional. Lengths are in grid units.

use eldg_mesh::Grid;
use eldg_mesh::element::{gauss, legendre_slope};

use crate::polynomial::dot;
use crate::remap::{Interval, Position, moments};
pub(super) use eldg_mesh::element::{Modes, basis};

/// The state outside the low side (0) or the high side (1), when a fraction of the step has passed.
type OutsideState<'a> = &'a dyn Fn(usize, f64) -> f64;

/// What one step along a line is given.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) edges: &'a [f64],
    /// The degree plus one.
    pub(super) modes: usize,
    /// λ = Δt / Δx, so that a wave of speed a moves by λ a in the step.
    pub(super) span: f64,
    /// `None` on a periodic line.
    pub(super) outside: Option<OutsideState<'a>>,
}

impl<'a> Line<'a> {
    /// A line in the x direction of `mesh`, for a step of this size.
    pub(super) fn of(mesh: &'a Grid, modes: usize, size: f64, outside: OutsideState<'a>) -> Self {
        let outside = (!mesh.x.is_periodic()).then_some(outside);
        Self { edges: mesh.edges(), modes, span: size / mesh.x.spacing(), outside }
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

    /// The L2 projection of `cells` on `[from, to]`, which starts in or after cell `first`. Cells are counted on
    /// through periodic images.
    pub(super) fn project(&self, cells: &[Modes], first: isize, [from, to]: [f64; 2]) -> Modes {
        let count = cells.len();
        let (mut i, mut image) = if (first as usize) < count {
            (first as usize, 0.0)
        } else {
            let periods = first.div_euclid(count as isize);
            (first.rem_euclid(count as isize) as usize, periods as f64 * self.length())
        };
        let mut cell = first;
        let mut walk_to = |place: f64| {
            while image + self.edges[i + 1] < place {
                (cell, i) = (cell + 1, i + 1);
                if i == count {
                    (i, image) = (0, image + self.length());
                }
            }
            Position { cell, xi: ((place - (image + self.edges[i])) / self.width(i) - 0.5).max(-0.5) }
        };
        let interval = Interval { start: walk_to(from), end: walk_to(to), length: to - from, outside: 0.0 };
        let (mut modes, per_length) =
            (moments(self.edges, cells, self.modes, &interval), interval.length.recip());
        modes.iter_mut().for_each(|mode| *mode *= per_length);
        modes
    }

    /// Moves the solution on a periodic line by `distance`. `old` is work space.
    pub(super) fn shift(&self, distance: f64, cells: &mut [Modes], old: &mut Vec<Modes>) {
        old.clear();
        old.extend_from_slice(cells);
        let distance = distance % self.length();
        let foot = |edge: usize| self.edges[edge] - distance;
        for (i, cell) in cells.iter_mut().enumerate() {
            let image = (foot(i) / self.length()).floor();
            let after = self.edges.partition_point(|&edge| edge + image * self.length() <= foot(i));
            let first = after as isize - 1 + image as isize * old.len() as isize;
            *cell = self.project(old, first, [foot(i), foot(i + 1)]);
        }
    }

    /// The Gauss weight times φₚ′ at each Gauss point, as `[point][p]`.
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

/// The first `count` entries of a work vector, which grows if need be. Their contents are arbitrary.
pub(super) fn resized(values: &mut Vec<f64>, count: usize) -> &mut [f64] {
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

#[test]
fn a_shift_on_a_graded_line_is_exact_for_cubics_and_keeps_the_mass() {
    let line = Line { edges: &[0.0, 0.5, 2.0, 2.25, 3.5, 5.0], modes: 4, span: 1.0, outside: None };
    let project = |i: usize, distance: f64| {
        let u = |xi: f64| (line.edges[i] + (xi + 0.5) * line.width(i) - distance).powi(3);
        [0, 1, 2, 3].map(|p| gauss(4).iter().map(|&(xi, weight)| weight * u(xi) * basis(xi)[p]).sum::<f64>())
    };
    let mass = |cells: &[Modes]| (0..5).map(|i| cells[i][0] * line.width(i)).sum::<f64>();
    for (distance, periods) in [(0.0, 0.0), (0.5, 0.0), (1.7, -2.0), (1.7, 3.0)] {
        let (mut cells, mut old) = ([0, 1, 2, 3, 4].map(|i| project(i, 0.0)), Vec::new());
        line.shift(distance + 5.0 * periods, &mut cells, &mut old);
        assert!((mass(&cells) - mass(&old)).abs() < 1e-12);
        // The first two cells take in the jump between the ends.
        assert!((2..5).all(|i| (0..4).all(|p| (cells[i][p] - project(i, distance)[p]).abs() < 1e-12)));
    }
}
