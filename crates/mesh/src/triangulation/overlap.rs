//! Finds triangles that overlap without sharing an edge.
//!
//! The number of anticlockwise triangles over a point is the boundary's winding number about it. So there is no
//! overlap if the boundary does not cross itself, and winds once about a point just inside each of its loops.

use super::plane::{bounds, centroid, quality};
use super::topology::{Point, Triangulation};

/// Three points whose triangle has a lower quality count as collinear. This lets edges touch, as on a slit.
const COLLINEAR: f64 = 1e-9;

enum Event {
    Edge([Point; 2]),
    Probe(Point),
}

/// A place near an overlap, found by sweeping a line along the mesh's longer side.
pub(super) fn find_overlap(mesh: &Triangulation) -> Option<Point> {
    let [low, high] = bounds(mesh.points.iter().copied());
    let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
    let ends = (0..mesh.boundary_edges.len()).map(|edge| mesh.boundary_ends(edge));
    let edges = ends.map(|[a, b]| (a[axis].min(b[axis]), Event::Edge([a, b])));
    let first_cells = mesh.loops.iter().map(|range| mesh.boundary_edges[range.start].cell as usize);
    let probes = first_cells.map(|cell| centroid(mesh.corners(cell)));
    let mut events: Vec<_> = edges.chain(probes.map(|point| (point[axis], Event::Probe(point)))).collect();
    events.sort_by(|one, other| one.0.total_cmp(&other.0));

    let mut active: Vec<[Point; 2]> = Vec::new();
    for (position, event) in events {
        active.retain(|[a, b]| a[axis].max(b[axis]) > position);
        match event {
            Event::Edge(edge)
                if active.iter().any(|&other| straddles(edge, other) && straddles(other, edge)) =>
            {
                return Some(edge[0]);
            }
            Event::Edge(edge) => active.push(edge),
            Event::Probe(point) => {
                // The line meets the boundary twice for each turn, once on each side of the point.
                let windings =
                    active.iter().map(|&[a, b]| quality([a, b, point]).signum()).sum::<f64>() / 2.0;
                if windings > 1.0 {
                    return Some(point);
                }
            }
        }
    }
    None
}

/// Whether the ends of an edge lie on opposite sides of the line through `a` and `b`.
fn straddles(ends: [Point; 2], [a, b]: [Point; 2]) -> bool {
    let [one, other] = ends.map(|end| quality([a, b, end]));
    one.min(other) < -COLLINEAR && one.max(other) > COLLINEAR
}
