//! The cells and faces that lie along the sides of a mesh.

use crate::{Axis, Boundary, Mesh, Side};

impl Mesh {
    pub fn axis(&self, direction: usize) -> &Axis {
        [&self.x, &self.y][direction]
    }

    pub fn boundary(&self, side: Side) -> Boundary {
        self.axis(side.direction).sides[usize::from(side.is_high)]
    }

    /// The rectangle's sides that are not periodic, with their boundaries. Triangles have a rim instead.
    pub fn sides(&self) -> impl Iterator<Item = (Side, Boundary)> + use<> {
        let kinds = [self.x.sides, self.y.sides];
        let with_kind = move |side: Side| (side, kinds[side.direction][usize::from(side.is_high)]);
        let dimensions = if self.triangles.is_some() { 0 } else { self.dimensions };
        Side::all(dimensions).map(with_kind).filter(|side| side.1 != Boundary::Periodic)
    }

    /// The kind of each edge of the rim of triangles.
    pub fn boundary_kinds(&self) -> impl Iterator<Item = Boundary> {
        self.triangles.iter().flat_map(|triangles| &triangles.side_of).map(|&side| self.kinds[side])
    }

    /// The kinds that the boundary has, whatever the cells, some perhaps many times.
    pub fn boundaries(&self) -> impl Iterator<Item = Boundary> {
        self.sides().map(|(_, kind)| kind).chain(self.boundary_kinds())
    }

    /// The same cells, with other kinds of side: for each direction, and on triangles for each name.
    pub fn with_sides(&self, sides: &[[Boundary; 2]], kinds: &[Boundary]) -> Self {
        let mut mesh = Self { kinds: kinds.to_vec(), ..self.clone() };
        [&mut mesh.x, &mut mesh.y].into_iter().zip(sides).for_each(|(axis, &sides)| axis.sides = sides);
        mesh
    }

    /// The x or the y at which a side stands.
    pub fn position_of(&self, side: Side) -> f64 {
        let axis = self.axis(side.direction);
        if side.is_high { axis.high } else { axis.low }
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
        if side.is_high { [self.edges[self.x.cells], self.y.cells as f64][side.direction] } else { 0.0 }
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
