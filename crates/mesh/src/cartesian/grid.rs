//! The cells of a line or a rectangle.

use std::ops::Deref;

use crate::{Axis, Boundary, Domain, Layout};

/// A 1D grid is a single row of height 1, and may be graded.
#[derive(Debug, Clone, PartialEq)]
pub struct Grid {
    domain: Domain,
    edges: Vec<f64>,
    pub(super) widths: Vec<f64>,
}

impl Grid {
    pub fn uniform(axes: &[Axis]) -> Self {
        Self::graded(axes, (0..=axes[0].cells).map(|i| i as f64).collect())
    }

    pub fn graded(axes: &[Axis], edges: Vec<f64>) -> Self {
        let widths = edges.windows(2).map(|ends| ends[1] - ends[0]).collect();
        Self { domain: Domain::new(axes), widths, edges }
    }

    /// The same cells, with these conditions on the low and the high side of each direction.
    pub fn with_sides(&self, sides: &[[Boundary; 2]]) -> Self {
        Self { domain: self.domain.with_sides(sides), ..self.clone() }
    }

    pub fn layout(&self) -> Layout {
        let Domain { dimensions, x, y } = self.domain;
        let is_periodic = [x.is_periodic(), y.is_periodic()];
        Layout { dimensions, cells: x.cells * y.cells, columns: x.cells, rows: y.cells, is_periodic }
    }

    /// The cell edges in x, in grid units: 0, 1, 2, … unless graded.
    #[inline(always)]
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The width of column `i` in grid units.
    #[inline(always)]
    pub fn width(&self, i: usize) -> f64 {
        self.edges[i + 1] - self.edges[i]
    }

    /// The column that holds a grid coordinate, and the place ξ in it. Outside, the nearest place inside.
    pub fn locate_x(&self, grid: f64) -> (usize, f64) {
        // On a uniform grid, the whole part is the column.
        let mut i = (grid as usize).min(self.x.cells - 1);
        if grid < self.edges[i] || (grid >= self.edges[i + 1] && i + 1 < self.x.cells) {
            i = self.edges.partition_point(|&edge| edge <= grid).clamp(1, self.x.cells) - 1;
        }
        (i, ((grid - self.edges[i]) / self.width(i) - 0.5).clamp(-0.5, 0.5))
    }

    pub fn locate_y(&self, grid: f64) -> (usize, f64) {
        let j = (grid as usize).min(self.y.cells - 1);
        (j, (grid - j as f64 - 0.5).clamp(-0.5, 0.5))
    }
}

impl Deref for Grid {
    type Target = Domain;

    #[inline(always)]
    fn deref(&self) -> &Domain {
        &self.domain
    }
}
