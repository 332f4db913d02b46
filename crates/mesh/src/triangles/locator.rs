//! Finds the triangles and the boundary edges that are near a place, by packed Hilbert R-trees.

use static_aabb2d_index::{Control, StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use crate::triangulation::plane::{between, bounds, distance_squared, fraction_along};
use crate::triangulation::{Point, Triangulation};

/// The children of each node of a tree.
const BRANCHES: usize = 8;

pub struct Locator {
    /// Each box holds a cell with its slivers.
    cells: StaticAABB2DIndex<f64>,
    boundary_edges: StaticAABB2DIndex<f64>,
}

impl Locator {
    pub fn new(mesh: &Triangulation) -> Self {
        let of_cell = |cell: usize| {
            let [low, high] = bounds(mesh.corners(cell));
            let bulges = mesh.boundary_edges_of(cell).flat_map(|edge| mesh.boundary_edges[edge].bulge);
            let margin =
                bulges.fold(1e-9 * (high[0] - low[0] + high[1] - low[1]), |max, bulge| max.max(1.5 * bulge));
            [low.map(|end| end - margin), high.map(|end| end + margin)]
        };
        Self {
            cells: tree((0..mesh.triangles.len()).map(of_cell)),
            boundary_edges: tree((0..mesh.boundary_edges.len()).map(|edge| bounds(mesh.boundary_ends(edge)))),
        }
    }

    /// Fills `found` with the cells that may reach into a box, given by its lowest and its highest corner.
    pub fn cells_in(&self, [low, high]: [Point; 2], found: &mut Vec<usize>) {
        found.clear();
        self.cells.visit_query(low[0], low[1], high[0], high[1], &mut |cell| found.push(cell));
    }

    /// The boundary edges that may reach into a box.
    pub fn boundary_edges_in(&self, [low, high]: [Point; 2]) -> Vec<usize> {
        self.boundary_edges.query(low[0], low[1], high[0], high[1])
    }

    /// The first of the cells that may reach into a box and that passes a test.
    pub(crate) fn cell_where(
        &self,
        [low, high]: [Point; 2],
        passes: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let mut visit = |cell: usize| if passes(cell) { Control::Break(cell) } else { Control::Continue };
        match self.cells.visit_query(low[0], low[1], high[0], high[1], &mut visit) {
            Control::Break(cell) => Some(cell),
            Control::Continue => None,
        }
    }

    pub fn nearest_boundary_edge(&self, point: Point, ends: impl Fn(usize) -> [Point; 2]) -> (usize, Point) {
        let (mut best, mut min_square) = ((0, ends(0)[0]), f64::INFINITY);
        if !(point[0] + point[1]).is_finite() {
            return best;
        }
        self.boundary_edges.visit_neighbors(point[0], point[1], &mut |edge: usize, to_box: f64| {
            if to_box >= min_square {
                return Control::Break(());
            }
            let [start, end] = ends(edge);
            let nearest = between(start, end, fraction_along(point, [start, end]));
            if distance_squared(nearest, point) < min_square {
                (best, min_square) = ((edge, nearest), distance_squared(nearest, point));
            }
            Control::Continue
        });
        best
    }
}

fn tree(boxes: impl ExactSizeIterator<Item = [Point; 2]>) -> StaticAABB2DIndex<f64> {
    let mut builder = StaticAABB2DIndexBuilder::new_with_node_size(boxes.len(), BRANCHES);
    boxes.for_each(|[low, high]| _ = builder.add(low[0], low[1], high[0], high[1]));
    builder.build().expect("it was given as many finite boxes as it was promised")
}
