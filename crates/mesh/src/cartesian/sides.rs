//! The cells and faces that lie along the sides of a mesh.

use crate::{Boundary, Grid, Side};

impl Grid {
    /// The sides that are not periodic, each with its boundary condition.
    pub fn sides(&self) -> impl Iterator<Item = (Side, Boundary)> + use<> {
        let domain = **self;
        let with_kind = move |side| (side, domain.boundary(side));
        Side::all(self.dimensions).map(with_kind).filter(|side| side.1 != Boundary::Periodic)
    }

    /// Each face on those sides, with its number along its side.
    pub fn faces(&self) -> impl Iterator<Item = (Side, usize)> {
        self.sides().flat_map(|(side, _)| (0..self.cells_along(side)).map(move |along| (side, along)))
    }

    /// How many cells touch a side.
    pub fn cells_along(&self, side: Side) -> usize {
        self.axis(1 - side.direction).cells
    }

    /// The column and row of the cell that is number `along` of those that touch a side.
    pub fn cell_beside(&self, side: Side, along: usize) -> [usize; 2] {
        side.orient(if side.is_high { self.axis(side.direction).cells - 1 } else { 0 }, along)
    }

    /// Where a side stands, in grid units.
    pub fn grid_line(&self, side: Side) -> f64 {
        if side.is_high { [self.edges()[self.x.cells], self.y.cells as f64][side.direction] } else { 0.0 }
    }

    /// The grid coordinates of the middle of each cell's face on a side.
    pub fn face_middles(&self, side: Side) -> impl Iterator<Item = [f64; 2]> {
        (0..self.cells_along(side)).map(move |along| side.orient(self.grid_line(side), along as f64 + 0.5))
    }

    /// How far the cells that touch a side reach into the domain, in grid units.
    pub fn thickness_beside(&self, side: Side) -> f64 {
        if side.direction == 0 { self.width(self.cell_beside(side, 0)[0]) } else { 1.0 }
    }
}
