//! Fills the rim with points by Rebay's frontal Delaunay method.
//!
//! A triangle is finished if its circumcircle is small enough. The front is made of the edges that have an unfinished
//! triangle on one side, and a finished one or the boundary on the other. Each new point makes a triangle of the wanted
//! size on an edge of the front. Taking the largest circle first grows wide patches of equilateral triangles.

use std::collections::BinaryHeap;

use spade::Triangulation;
use spade::handles::FixedDirectedEdgeHandle;

use super::delaunay::{Delaunay, HalfEdge, Vertex};
use super::request::MeshError;
use super::sizing::Sizing;
use crate::triangulation::plane::{area, between, distance, distance_squared, dot, minus, moved, outward};
use crate::triangulation::topology::Point;

/// The largest circumradius of a finished triangle, over the size. An equilateral triangle has 0.577.
const FINISHED: f64 = 0.73;
/// The least height of a new point over a boundary edge, over the edge's length.
const CLEARANCE: f64 = 0.35;

/// An edge of the front, after the bits of its triangle's [`excess`], which sort as the number does.
type Entry = (u64, FixedDirectedEdgeHandle);

pub(super) fn fill(delaunay: &mut Delaunay, sizing: &Sizing, most_triangles: usize) -> Result<(), MeshError> {
    let mut front: BinaryHeap<Entry> = BinaryHeap::new();
    for edge in delaunay.rim.iter().map(|&edge| delaunay.cdt.directed_edge(edge)) {
        front.extend(Some((excess(edge).to_bits(), edge.fix())).filter(|_| excess(edge) > 1.0));
    }
    while let Some((key, edge)) = front.pop() {
        let edge = delaunay.cdt.directed_edge(edge);
        // The triangle may have changed since it joined the front.
        if excess(edge).to_bits() != key {
            continue;
        }
        let Some(point) = ideal_point(edge, sizing).filter(|&point| is_clear(edge, point)) else { continue };
        let (vertex, near) = (Vertex { point, size: sizing.at(point)? }, edge.from().fix());
        let count = delaunay.cdt.num_vertices();
        let Some(new) = delaunay.cdt.insert_with_hint(vertex, near).ok().filter(|new| new.index() == count)
        else {
            continue;
        };
        if 2 * delaunay.inner_vertices() > most_triangles {
            return Err(MeshError::too_many(None, most_triangles));
        }
        for spoke in delaunay.cdt.vertex(new).out_edges() {
            front.extend([spoke, spoke.next()].into_iter().filter_map(on_front));
        }
    }
    Ok(())
}

fn corners(edge: HalfEdge) -> [Vertex; 3] {
    [edge.from(), edge.to(), edge.next().to()].map(|vertex| *vertex.data())
}

/// The square of a triangle's circumradius, over that of a triangle that is just finished.
fn excess(edge: HalfEdge) -> f64 {
    let vertices = corners(edge);
    let [a, b, c] = vertices.map(|vertex| vertex.point);
    let radius = FINISHED * vertices.iter().map(|vertex| vertex.size).sum::<f64>() / 3.0;
    let divisor = 4.0 * area([a, b, c]) * radius;
    distance_squared(a, b) * distance_squared(b, c) * distance_squared(c, a) / (divisor * divisor)
}

/// The entry for an edge of an inner triangle, if it is on the front in either direction.
fn on_front(edge: HalfEdge) -> Option<Entry> {
    let (left, right) = (excess(edge), if edge.is_constraint_edge() { 0.0 } else { excess(edge.rev()) });
    match (left > 1.0, right > 1.0) {
        (true, false) => Some((left.to_bits(), edge.fix())),
        (false, true) => Some((right.to_bits(), edge.rev().fix())),
        _ => None,
    }
}

/// It lies on the edge's bisector, no farther than the circumcentre, so that no vertex is nearer than the edge's ends.
fn ideal_point(edge: HalfEdge, sizing: &Sizing) -> Option<Point> {
    let [from, to, apex] = corners(edge);
    let (a, b, c) = (from.point, to.point, apex.point);
    let (middle, inward, half) = (between(a, b, 0.5), outward(b, a), 0.5 * distance(a, b));
    let to_centre = half * dot(minus(a, c), minus(b, c)) / (2.0 * area([a, b, c]));
    let height = |size: f64| (size * size - half * half).max(half * half).sqrt().min(to_centre);
    let size = 0.5 * (from.size + to.size);
    // The size is taken halfway up the new edges. Beyond the shape it need not be valid.
    let size = sizing.at(moved(middle, inward, 0.5 * height(size))).unwrap_or(size);
    (to_centre > 0.0).then(|| moved(middle, inward, height(size)))
}

/// Whether a point can be reached from an edge's triangle without crossing the boundary, and is not hard against it.
fn is_clear(mut edge: HalfEdge, point: Point) -> bool {
    const LONGEST_WALK: usize = 1000;
    let height = |edge: &HalfEdge| {
        let [a, b] = [edge.from(), edge.to()].map(|vertex| vertex.data().point);
        2.0 * area([a, b, point]) / distance_squared(a, b)
    };
    for _ in 0..LONGEST_WALK {
        let edges = [edge, edge.next(), edge.prev()];
        match edges.iter().find(|edge| !edge.is_constraint_edge() && height(edge) < -1e-9) {
            Some(exit) => edge = exit.rev(),
            None => return edges.iter().all(|edge| !edge.is_constraint_edge() || height(edge) > CLEARANCE),
        }
    }
    false
}
