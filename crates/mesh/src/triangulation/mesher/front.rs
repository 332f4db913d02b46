//! Fills the boundary polygon with points by Rebay's frontal Delaunay method.
//!
//! A triangle is finished if its circumcircle is small enough. The front is made of the edges that have an unfinished
//! triangle on one side, and a finished one or the boundary on the other. Each new point makes a triangle of the wanted
//! size on an edge of the front. Taking the largest circle first grows wide patches of equilateral triangles.

use std::collections::BinaryHeap;

use spade::Triangulation;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};

use super::delaunay::{Delaunay, HalfEdge, Vertex};
use super::request::MeshError;
use super::sizing::Sizing;
use crate::triangulation::plane::{area, between, distance, distance_squared, dot, minus, moved, outward};
use crate::triangulation::topology::Point;

/// The largest circumradius of a finished triangle, relative to the target size. An equilateral triangle has 0.577.
const MAX_RADIUS: f64 = 0.73;
/// Keeps slivers off the boundary: the least height of a new point over a boundary edge, relative to its length.
const CLEARANCE: f64 = 0.35;

/// An unfinished triangle: the bits of its [`excess`], which sort as the number does, its edge on the front, and
/// its third corner.
type FrontEdge = (u32, FixedDirectedEdgeHandle, FixedVertexHandle);

pub(super) fn fill(delaunay: &mut Delaunay, sizing: &Sizing, max_triangles: usize) -> Result<(), MeshError> {
    let mut front: BinaryHeap<FrontEdge> = BinaryHeap::new();
    for edge in delaunay.boundary_edges.iter().map(|&edge| delaunay.cdt.directed_edge(edge)) {
        front.extend((excess(edge) > 1.0).then(|| front_edge(edge, excess(edge))));
    }
    while let Some((_, edge, apex)) = front.pop() {
        let edge = delaunay.cdt.directed_edge(edge);
        // The triangle may have changed since it joined the front.
        if edge.prev().from().fix() != apex || excess(edge) <= 1.0 {
            continue;
        }
        let Some(point) = ideal_point(edge, sizing).filter(|&point| is_clear(edge, point)) else { continue };
        let (vertex, near) = (Vertex { point, size: sizing.at(point)? }, edge.from().fix());
        let count = delaunay.cdt.num_vertices();
        let Some(new) = delaunay.cdt.insert_with_hint(vertex, near).ok().filter(|new| new.index() == count)
        else {
            continue;
        };
        if 2 * delaunay.inner_vertices() > max_triangles {
            return Err(MeshError::too_many(None, max_triangles));
        }
        advance(&mut front, delaunay.cdt.vertex(new).out_edges());
    }
    Ok(())
}

/// Adds the front's edges among the triangles round a new vertex.
fn advance<'a>(front: &mut BinaryHeap<FrontEdge>, spokes: impl Iterator<Item = HalfEdge<'a>>) {
    let mut previous = None;
    for spoke in spokes {
        let (own, far) = (excess(spoke), spoke.next());
        let before = previous.replace(own).unwrap_or_else(|| excess(spoke.rev()));
        let beyond = if far.is_constraint_edge() { 0.0 } else { excess(far.rev()) };
        for (edge, other) in [(spoke, before), (far, beyond)] {
            match (own > 1.0, other > 1.0) {
                (true, false) => front.push(front_edge(edge, own)),
                (false, true) => front.push(front_edge(edge.rev(), other)),
                _ => {}
            }
        }
    }
}

fn front_edge(edge: HalfEdge, excess: f64) -> FrontEdge {
    ((excess as f32).to_bits(), edge.fix(), edge.prev().from().fix())
}

fn corners(edge: HalfEdge) -> [Vertex; 3] {
    [*edge.from().data(), *edge.to().data(), *edge.prev().from().data()]
}

/// The square of a triangle's circumradius, over that of a triangle that is just finished.
fn excess(edge: HalfEdge) -> f64 {
    let vertices = corners(edge);
    let [a, b, c] = vertices.map(|vertex| vertex.point);
    let radius = MAX_RADIUS * vertices.iter().map(|vertex| vertex.size).sum::<f64>() / 3.0;
    let divisor = 4.0 * area([a, b, c]) * radius;
    distance_squared(a, b) * distance_squared(b, c) * distance_squared(c, a) / (divisor * divisor)
}

/// The new point for an edge. It lies on the edge's bisector, and no farther than the circumcentre, so that no vertex
/// is nearer to it than the edge's ends.
fn ideal_point(edge: HalfEdge, sizing: &Sizing) -> Option<Point> {
    let [from, to, apex] = corners(edge);
    let (a, b, c) = (from.point, to.point, apex.point);
    let (middle, inward, half) = (between(a, b, 0.5), outward(b, a), 0.5 * distance(a, b));
    let to_centre = half * dot(minus(a, c), minus(b, c)) / (2.0 * area([a, b, c]));
    let height = |size: f64| (size * size - half * half).max(half * half).sqrt().min(to_centre);
    let size = 0.5 * (from.size + to.size);
    // The size is sampled halfway up the new edges. Outside the shape it need not be valid.
    let size = sizing.at(moved(middle, inward, 0.5 * height(size))).unwrap_or(size);
    (to_centre > 0.0).then(|| moved(middle, inward, height(size)))
}

/// Whether a point can be reached from an edge's triangle without crossing the boundary, and keeps its [`CLEARANCE`].
fn is_clear(mut edge: HalfEdge, point: Point) -> bool {
    /// Ends a walk that cycles.
    const MAX_WALK: usize = 1000;
    let height = |edge: &HalfEdge| {
        let [a, b] = [edge.from(), edge.to()].map(|vertex| vertex.data().point);
        2.0 * area([a, b, point]) / distance_squared(a, b)
    };
    for _ in 0..MAX_WALK {
        let edges = [edge, edge.next(), edge.prev()];
        match edges.iter().find(|edge| !edge.is_constraint_edge() && height(edge) < -1e-9) {
            Some(exit) => edge = exit.rev(),
            None => return edges.iter().all(|edge| !edge.is_constraint_edge() || height(edge) > CLEARANCE),
        }
    }
    false
}
