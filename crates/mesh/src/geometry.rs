//! Where the cells of a mesh are, whatever their shape.

use std::ops::Deref;

use crate::element::Element;
use crate::{Boundary, Domain, Layout};

/// A cell is named by its column and row `[i, j]` in the [`Layout`]. A *place* is `[ξ, η]` in the reference cell.
pub trait Geometry: Deref<Target = Domain> + Sync {
    fn layout(&self) -> Layout;

    fn element(&self) -> Element;

    /// The number of cells in each direction, or the one count of them all.
    fn cell_counts(&self) -> Vec<usize>;

    /// What a caption calls the cells.
    fn cell_name(&self) -> &'static str;

    /// About how many cells there are along the direction that has most.
    fn cells_per_direction(&self) -> f64;

    /// For a message, the count of cells that are `factor` times smaller across.
    fn describe_refined(&self, factor: f64) -> String;

    /// The x and the y of a tensor grid through each cell's outermost sample points, if there is one with at most
    /// `max_points`.
    fn corner_samples(&self, _max_points: usize) -> Option<[Vec<f64>; 2]> {
        None
    }

    /// The area of the mesh, or its length in 1D.
    fn area(&self) -> f64;

    /// The areas of the cells in row `j`, as multiples of [`Self::area_unit`].
    fn cell_areas(&self, j: usize) -> &[f64];

    fn area_unit(&self) -> f64;

    fn point_in(&self, cell: [usize; 2], place: [f64; 2]) -> [f64; 2];

    /// Fills `x` and `y` with the point at one place in each cell of a row, from `first` on. The row's last cell stands
    /// for those beyond it.
    fn fill_points(&self, first: [usize; 2], place: [f64; 2], x: &mut [f64], y: &mut [f64]);

    /// Whether a point of the domain's rectangle is in a cell.
    fn contains(&self, point: [f64; 2]) -> bool;

    /// Maps the unit cube onto the mesh, so that evenly scattered fractions give evenly scattered points.
    fn scattered_point(&self, fractions: [f64; 3]) -> [f64; 2];

    /// Four vertices that are spread round the boundary. Another `choice` may give others.
    fn outer_vertices(&self, choice: usize) -> [[f64; 2]; 4];

    /// Whether any side that is not periodic has a boundary condition that passes the test.
    fn has_side(&self, test: &dyn Fn(Boundary) -> bool) -> bool;

    /// The faces of the sides that are not periodic, each with `count` Gauss points, or in 1D with one.
    fn boundary_faces(&self, count: usize) -> Vec<BoundaryFace>;

    /// The point at a fraction of the way along a face.
    fn boundary_point(&self, face: &BoundaryFace, fraction: f64) -> BoundaryPoint;
}

#[derive(Clone)]
pub struct BoundaryFace {
    /// The index of its side among those of the scenario.
    pub side: usize,
    /// Which face it is: on a grid, of those along its side, and on triangles, of all the boundary edges.
    pub(crate) index: usize,
    pub cell: [usize; 2],
    pub points: Vec<BoundaryPoint>,
}

#[derive(Clone, Copy)]
pub struct BoundaryPoint {
    pub point: [f64; 2],
    pub place: [f64; 2],
}
