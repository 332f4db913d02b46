//! Meshes, boundaries and DG fields.
//!
//! The solver works in *grid units*: a direction with n cells runs from 0 to n.

// The unit tests run natively.
#![cfg(not(all(test, target_arch = "wasm32")))]

mod boundary;
mod by_side;
mod cartesian;
pub mod element;
mod field;
pub mod lanes;
mod mesh;
pub mod parallel;
pub mod resolution;
mod samples;
pub mod search;
pub mod sort;
mod space;
mod triangles;
pub mod triangulation;

pub use boundary::{Boundary, Side};
pub use by_side::BySide;
pub use cartesian::continued_value;
pub use cartesian::sweep::{GaussLine, Sweeper};
pub use field::nodes::Nodes;
pub use field::runs::Runs;
pub use field::statistics::{NO_RANGE, joined};
pub use field::table::{Column, Row, RowMut, RowsMut, Table};
pub use field::{Continued, Field, MAX_FIELDS, State};
pub use mesh::{Sizes, Space};
pub use samples::Patch;
pub use triangles::frame::Frame;
pub use triangles::{EdgePoint, Triangles};

use std::sync::Arc;

use element::Element;
use lanes::WIDEST;

/// One direction of the domain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub cells: usize,
    /// The low side and the high side. Both are periodic, or neither.
    pub sides: [Boundary; 2],
}

impl Axis {
    /// Whether the two ends are one place. What happens at an end that is not is for a match on the boundary.
    pub fn is_periodic(&self) -> bool {
        match self.sides[0] {
            Boundary::Periodic => true,
            Boundary::Open | Boundary::Fixed | Boundary::Outflow | Boundary::Wall => false,
        }
    }

    pub fn length(&self) -> f64 {
        self.high - self.low
    }

    /// The length of one grid unit.
    pub fn spacing(&self) -> f64 {
        self.length() / self.cells as f64
    }

    pub fn position(&self, grid: f64) -> f64 {
        self.low + grid * self.spacing()
    }

    pub fn grid(&self, position: f64) -> f64 {
        (position - self.low) / self.length() * self.cells as f64
    }

    /// A position's periodic image in the domain; on an open axis, the position itself.
    pub fn wrap(&self, position: f64) -> f64 {
        let is_inside = (self.low..=self.high).contains(&position);
        if is_inside || !self.is_periodic() {
            position
        } else {
            self.low + (position - self.low).rem_euclid(self.length())
        }
    }

    /// The grid coordinate of a position or its periodic image, or `None` beyond an open boundary.
    pub fn grid_inside(&self, position: f64) -> Option<f64> {
        let rounding = 1e-12 * self.cells as f64;
        Some(self.grid(self.wrap(position)))
            .filter(|grid| (-rounding..=self.cells as f64 + rounding).contains(grid))
    }

    /// The cell that `index` stands for, or `None` beyond an open boundary.
    #[inline(always)]
    pub fn cell(&self, index: isize) -> Option<usize> {
        if (index as usize) < self.cells {
            Some(index as usize)
        } else {
            self.is_periodic().then(|| index.rem_euclid(self.cells as isize) as usize)
        }
    }

    /// The grid lines that are not periodic images of others.
    pub fn distinct_lines(&self) -> usize {
        self.cells + usize::from(!self.is_periodic())
    }
}

/// The cells of a run, in rows and columns. A 1D mesh is a single row of height 1, and may be graded.
///
/// Triangles fill the rows in their own order, and leave the end of the last row empty. The axes then span the box
/// round them, and are divided so that a spacing is about the size of an average triangle.
#[derive(Debug, Clone, PartialEq)]
pub struct Mesh {
    pub dimensions: usize,
    pub x: Axis,
    pub y: Axis,
    /// The cell edges in x, in grid units: 0, 1, 2, … unless graded.
    pub edges: Vec<f64>,
    pub triangles: Option<Arc<Triangles>>,
    /// On triangles, the kind of each of the scenario's sides.
    pub kinds: Vec<Boundary>,
}

impl Mesh {
    pub fn uniform(axes: &[Axis]) -> Self {
        let single_row = Axis { low: 0.0, high: 1.0, cells: 1, sides: [Boundary::Periodic; 2] };
        let edges = (0..=axes[0].cells).map(|i| i as f64).collect();
        let y = axes.get(1).copied().unwrap_or(single_row);
        Self { dimensions: axes.len(), x: axes[0], y, edges, triangles: None, kinds: Vec::new() }
    }

    /// Triangles within the box of these axes.
    pub fn of_triangles(triangles: Arc<Triangles>, [x, y]: [Axis; 2]) -> Self {
        let count = triangles.count();
        let columns = ((count as f64 * x.length() / y.length()).sqrt() as usize).clamp(1, count);
        let columns = columns.next_multiple_of(WIDEST);
        let axes = [Axis { cells: columns, ..x }, Axis { cells: count.div_ceil(columns), ..y }];
        Self { triangles: Some(triangles), ..Self::uniform(&axes) }
    }

    /// For code that only ever runs on triangles.
    pub fn triangles(&self) -> &Arc<Triangles> {
        self.triangles.as_ref().expect("the mesh is of triangles")
    }

    pub fn element(&self) -> Element {
        match (&self.triangles, self.dimensions) {
            (Some(_), _) => Element::Triangle,
            (None, 1) => Element::Line,
            (None, _) => Element::Square,
        }
    }

    pub fn cell_count(&self) -> usize {
        self.triangles.as_ref().map_or(self.x.cells * self.y.cells, |triangles| triangles.count())
    }

    /// How many cells row `j` holds.
    pub fn cells_in_row(&self, j: usize) -> usize {
        (self.cell_count() - j * self.x.cells).min(self.x.cells)
    }

    /// The point at the place `[ξ, η]` in a cell. An empty place in the last row stands for the last triangle.
    pub fn point_in(&self, [i, j]: [usize; 2], [xi, eta]: [f64; 2]) -> [f64; 2] {
        match &self.triangles {
            Some(triangles) => {
                triangles.frames[(j * self.x.cells + i).min(triangles.count() - 1)].point([xi, eta])
            }
            None => self.position([self.edges[i] + (xi + 0.5) * self.width(i), j as f64 + eta + 0.5]),
        }
    }

    pub fn axes(&self) -> impl Iterator<Item = Axis> + use<> {
        [self.x, self.y].into_iter().take(self.dimensions)
    }

    /// The domain's area, or its length in 1D.
    pub fn area(&self) -> f64 {
        self.triangles.as_ref().map_or(self.x.length() * self.y.length(), |triangles| triangles.area)
    }

    /// The width of column `i` in grid units.
    #[inline(always)]
    pub fn width(&self, i: usize) -> f64 {
        self.edges[i + 1] - self.edges[i]
    }

    /// The point at grid coordinates, or its periodic image in the domain. A side is met exactly.
    pub fn position(&self, grid: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|c| match self.axis(c) {
            axis if grid[c] == axis.cells as f64 => axis.high,
            axis => axis.wrap(axis.position(grid[c])),
        })
    }

    /// The grid coordinates of the domain's nearest point, or of the periodic image.
    pub fn nearest_inside(&self, grid: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|c| match (self.axis(c).cells as f64, self.axis(c).is_periodic()) {
            (end, _) if (0.0..=end).contains(&grid[c]) => grid[c],
            (end, true) => grid[c].rem_euclid(end),
            (end, false) => grid[c].clamp(0.0, end),
        })
    }

    /// The column that holds a grid coordinate, and the place ξ in it. Outside, the nearest place inside.
    pub fn locate_x(&self, grid: f64) -> (usize, f64) {
        let i = self.edges.partition_point(|&edge| edge <= grid).clamp(1, self.x.cells) - 1;
        (i, ((grid - self.edges[i]) / self.width(i) - 0.5).clamp(-0.5, 0.5))
    }

    pub fn locate_y(&self, grid: f64) -> (usize, f64) {
        let j = (grid as usize).min(self.y.cells - 1);
        (j, (grid - j as f64 - 0.5).clamp(-0.5, 0.5))
    }
}
