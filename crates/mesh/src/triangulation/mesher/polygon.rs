//! Divides the outline into the mesh's boundary edges.

use std::f64::consts::FRAC_PI_3;

use super::delaunay::{Delaunay, Vertex};
use super::outline::Curve;
use super::region::{Ray, Region};
use super::request::MeshError;
use super::sizing::Sizing;
use super::sources::Source;
use crate::triangulation::plane::{between, distance, distance_to_segment, dot, minus, moved, outward};
use crate::triangulation::topology::Point;

/// A gap narrower than this fraction of the edge beside it would be filled by a sliver.
const NARROW: f64 = 0.55;
/// Bounds the work on a gap that no refinement resolves.
const MAX_ROUNDS: usize = 40;

pub(super) struct Edge {
    pub(super) ends: [usize; 2],
    pub(super) curve: usize,
    /// The arc lengths at which it starts and ends.
    span: [f64; 2],
}

/// Edge k starts at vertex k.
pub(super) struct BoundaryPolygon {
    vertices: Vec<Vertex>,
    pub(super) edges: Vec<Edge>,
}

/// The edges and their constrained Delaunay triangulation. Sizes are reduced until no gap is [`NARROW`].
pub(super) fn divide(
    region: &Region,
    curves: &[Curve],
    sizing: &mut Sizing,
    max_triangles: usize,
) -> Result<(BoundaryPolygon, Delaunay), MeshError> {
    let mut narrowest = curves[0].points[0];
    for round in 0..MAX_ROUNDS {
        let Some(polygon) = BoundaryPolygon::new(region, curves, sizing, max_triangles)? else {
            return Err(if round == 0 {
                MeshError::too_many(None, max_triangles)
            } else {
                region.too_thin(narrowest)
            });
        };
        let ends: Vec<_> = polygon.edges.iter().map(|edge| edge.ends).collect();
        let sources = match Delaunay::new(&polygon.vertices, &ends) {
            Ok(delaunay) => match polygon.narrow_gaps(curves, &delaunay) {
                gaps if gaps.is_empty() => return Ok((polygon, delaunay)),
                gaps => gaps,
            },
            Err(crossing) => crossing.into_iter().map(|edge| polygon.halving(&polygon.edges[edge])).collect(),
        };
        let Some(smallest) = sources.iter().min_by(|one, other| one.size.total_cmp(&other.size)) else {
            break;
        };
        narrowest = smallest.point;
        if smallest.size < region.finest {
            break;
        }
        sizing.limit_by(sources);
    }
    Err(region.too_thin(narrowest))
}

impl BoundaryPolygon {
    /// `None` if it would have more than `limit` edges.
    fn new(
        region: &Region,
        curves: &[Curve],
        sizing: &Sizing,
        limit: usize,
    ) -> Result<Option<Self>, MeshError> {
        let (mut edges, mut loop_start): (Vec<Edge>, _) = (Vec::new(), 0);
        for (index, curve) in curves.iter().enumerate() {
            let Some(marks) = spacing(curve, sizing, limit.saturating_sub(edges.len()))? else {
                return Ok(None);
            };
            for (start, span) in (edges.len()..).zip(marks.windows(2)) {
                edges.push(Edge { ends: [start, start + 1], curve: index, span: [span[0], span[1]] });
            }
            if curve.closes_loop {
                let last = edges.len() - 1;
                edges[last].ends[1] = std::mem::replace(&mut loop_start, last + 1);
            }
        }
        let rays: Vec<Ray> = edges.iter().map(|edge| curves[edge.curve].at(edge.span[0])).collect();
        let mut vertices = Vec::with_capacity(edges.len());
        for ((edge, ray), projected) in edges.iter().zip(&rays).zip(region.project(&rays)) {
            let is_exact = edge.span[0] == 0.0 || curves[edge.curve].side.is_some();
            let point = projected.filter(|_| !is_exact).unwrap_or(ray.origin);
            vertices.push(Vertex { point, size: sizing.at(point)? });
        }
        Ok(Some(Self { vertices, edges }))
    }

    fn ends(&self, edge: &Edge) -> [Point; 2] {
        edge.ends.map(|end| self.vertices[end].point)
    }

    fn halving(&self, edge: &Edge) -> Source {
        let [a, b] = self.ends(edge);
        Source { point: between(a, b, 0.5), size: 0.5 * distance(a, b) }
    }

    /// Size sources for the edges that are too long for the gap beside them.
    fn narrow_gaps(&self, curves: &[Curve], delaunay: &Delaunay) -> Vec<Source> {
        let gap_at = |(index, edge): (usize, &Edge)| {
            let ([a, b], apex, curve) = (self.ends(edge), delaunay.apex(index)?, &curves[edge.curve]);
            let gap = distance_to_segment(apex, [a, b]);
            // A sharp corner is as narrow at every scale, so shorter edges would gain nothing.
            let is_in_wedge = curve
                .ends()
                .into_iter()
                .zip(curve.angles)
                .any(|(corner, angle)| angle < FRAC_PI_3 && gap > 0.4 * angle * distance(corner, apex));
            // Shrinking by at most 16 times a round bounds the work where the gap is far too thin.
            let size = (1.2 * gap).max(distance(a, b) / 16.0);
            // The edge is halved as well, since the apex may be too far off to shorten it.
            (gap < NARROW * distance(a, b) && !is_in_wedge)
                .then(|| [Source { point: apex, size }, self.halving(edge)])
        };
        self.edges.iter().enumerate().filter_map(gap_at).flatten().collect()
    }

    /// How far the boundary lies outside each edge, at ¼, ½ and ¾ of the way.
    pub(super) fn bulges(&self, region: &Region, curves: &[Curve]) -> Vec<[f64; 3]> {
        let rays = self.edges.iter().flat_map(|edge| {
            let [a, b] = self.ends(edge);
            [0.25, 0.5, 0.75].map(|fraction| {
                // The search starts from the outline, since a thin feature may lie between it and the edge.
                let near = curves[edge.curve].at(edge.span[0] + fraction * (edge.span[1] - edge.span[0]));
                let (on_edge, outward) = (between(a, b, fraction), outward(a, b));
                let origin = moved(on_edge, outward, dot(minus(near.origin, on_edge), outward));
                Ray { origin, outward, scale: near.scale }
            })
        });
        let rays: Vec<Ray> = rays.collect();
        let found = region.project(&rays);
        let bulge = |(index, edge): (usize, &Edge)| {
            let heights = [0, 1, 2].map(|k| {
                let Ray { origin, outward, .. } = rays[3 * index + k];
                dot(minus(found[3 * index + k].unwrap_or(origin), self.ends(edge)[0]), outward)
            });
            let is_straight = heights.iter().all(|height| height.abs() < 64.0 * region.rounding);
            if is_straight || curves[edge.curve].side.is_some() { [0.0; 3] } else { heights }
        };
        self.edges.iter().enumerate().map(bulge).collect()
    }
}

/// The arc lengths of a curve's vertices, ends included, at equal steps of ∫ ds / size. `None` if that takes more than
/// `limit` edges.
fn spacing(curve: &Curve, sizing: &Sizing, limit: usize) -> Result<Option<Vec<f64>>, MeshError> {
    /// The step of the midpoint rule, relative to the size.
    const STEP: f64 = 0.25;
    let (mut lengths, mut reached, length) = (vec![0.0], 0.0, curve.length());
    let size_at = |along: f64| sizing.at(curve.at(along.min(length)).origin);
    while reached < length {
        reached += STEP * size_at(reached + 0.5 * STEP * size_at(reached)?)?;
        lengths.push(reached);
        if STEP * lengths.len() as f64 > limit as f64 {
            return Ok(None);
        }
    }
    let before = lengths[lengths.len() - 2];
    let steps = (lengths.len() - 2) as f64 + (length - before) / (reached - before);
    // Rounding up a little more often than down keeps a long edge from passing 4/3 of the size.
    let count = (STEP * steps + 2.0 / 3.0).floor().max(1.0) as usize;
    let mark = |vertex: usize| {
        let position = steps * vertex as f64 / count as f64;
        let index = position as usize;
        lengths[index] + position.fract() * (lengths[index + 1] - lengths[index])
    };
    Ok(Some((0..count).map(mark).chain([length]).collect()))
}
