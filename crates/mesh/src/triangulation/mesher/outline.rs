//! The boundary as smooth curves between corners, each a fine polygon.
//!
//! The edges beside a sharp turn are halved repeatedly. On a smooth curve the angle then shrinks, and at a corner it
//! does not.

use std::f64::consts::PI;

use super::quadtree;
use super::region::{Ray, Region};
use super::request::MeshError;
use crate::triangulation::plane::{area, between, cross, distance, dot, minus, outward, turn_at};
use crate::triangulation::topology::Point;

/// A vertex at which the polygon turns by more radians may be a corner.
const MAX_SMOOTH_TURN: f64 = 0.06;
/// Halving stops at this length, relative to [`Region::finest`].
const MIN_EDGE: f64 = 1.0 / 512.0;
/// A corner of fewer radians is refused as a cusp, which no triangle fits.
const MIN_ANGLE: f64 = PI / 200.0;
/// These two bound the work on a boundary that never becomes smooth.
const MAX_HALVINGS: usize = 200;
const MAX_VERTICES: usize = 2_000_000;

/// A smooth part of the boundary, with the inside to its left.
pub(super) struct Curve {
    /// With both ends, which are the same point if it is a whole loop.
    pub(super) points: Vec<Point>,
    /// The arc length at each point.
    pub(super) lengths: Vec<f64>,
    /// The inner angle at each end, which is π where there is no corner.
    pub(super) angles: [f64; 2],
    /// The side of the rectangle that it lies on.
    pub(super) side: Option<usize>,
    /// Whether the next curve begins another loop.
    pub(super) closes_loop: bool,
}

impl Curve {
    fn new(region: &Region, points: Vec<Point>, angles: [f64; 2]) -> Self {
        let mut lengths = vec![0.0];
        for pair in points.windows(2) {
            lengths.push(lengths[lengths.len() - 1] + distance(pair[0], pair[1]));
        }
        // The ends are left out, since a corner is less exact than the rest.
        let inner = if points.len() > 3 { &points[1..points.len() - 1] } else { &points };
        let side = region.side_of(inner[0], inner[inner.len() - 1]);
        let side = side.filter(|_| inner.iter().all(|&point| region.side_of(inner[0], point) == side));
        Self { points, lengths, angles, side, closes_loop: false }
    }

    pub(super) fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    pub(super) fn ends(&self) -> [Point; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    /// The polygon's point at this arc length, and its normal there.
    pub(super) fn at(&self, length: f64) -> Ray {
        let next = self.lengths.partition_point(|&passed| passed <= length).clamp(1, self.points.len() - 1);
        let (a, b) = (self.points[next - 1], self.points[next]);
        let scale = distance(a, b);
        Ray {
            origin: between(a, b, (length - self.lengths[next - 1]) / scale),
            outward: outward(a, b),
            scale,
        }
    }
}

/// The curves of each loop are contiguous, and in order along it.
pub(super) fn trace(region: &Region) -> Result<Vec<Curve>, MeshError> {
    let (mut loops, tiny_loops): (Vec<_>, Vec<_>) =
        quadtree::loops(region)?.into_iter().partition(|polygon| mean_width(polygon) > 2.0 * region.finest);
    let mut curves = Vec::new();
    let mut budget = MAX_VERTICES;
    for polygon in &mut loops {
        refine_at_corners(region, polygon, &mut budget)?;
        curves.extend(cut_at_corners(region, polygon)?);
    }
    // The tip of a sharp corner is thinner than any square, and breaks up into tiny loops. These are dropped. A tiny
    // loop elsewhere is a real feature, too thin to mesh.
    let tips: Vec<_> = curves.iter().filter(|curve| (curve.angles[0] - PI).abs() > PI / 2.0).collect();
    let reach = 10.0 * region.finest.sqrt();
    let is_at_tip = |point: Point| tips.iter().any(|curve| distance(curve.points[0], point) < reach);
    if let Some(tiny) = tiny_loops.iter().find(|tiny| !is_at_tip(tiny[0])) {
        return Err(region.too_thin(tiny[0]));
    }
    if curves.is_empty() {
        return Err(MeshError::of_shape(
            "the shape is empty: the condition holds nowhere in the domain, or only on a part too thin to mesh",
        ));
    }
    Ok(curves)
}

fn mean_width(polygon: &[Point]) -> f64 {
    let edges = || polygon.iter().zip(polygon.iter().cycle().skip(1));
    let enclosed: f64 = edges().map(|(&a, &b)| area([polygon[0], a, b])).sum();
    2.0 * enclosed.abs() / edges().map(|(&a, &b)| distance(a, b)).sum::<f64>()
}

/// A vertex of a closed polygon, between its neighbours.
fn around(polygon: &[Point], index: usize) -> [Point; 3] {
    let count = polygon.len();
    [polygon[(index + count - 1) % count], polygon[index], polygon[(index + 1) % count]]
}

/// Whether a path turns sharply, or joins or leaves the rectangle.
fn may_be_corner(region: &Region, [a, b, c]: [Point; 3]) -> bool {
    let (before, after) = (minus(b, a), minus(c, b));
    cross(before, after).abs() >= MAX_SMOOTH_TURN * dot(before, after)
        || region.side_of(a, b) != region.side_of(b, c)
}

/// Halves the edges beside each possible corner, until it proves smooth or they reach [`MIN_EDGE`].
fn refine_at_corners(region: &Region, polygon: &mut Vec<Point>, budget: &mut usize) -> Result<(), MeshError> {
    let shortest = MIN_EDGE * region.finest;
    // Rounding hides the direction of a much shorter edge.
    polygon.dedup_by(|a, b| distance(*a, *b) < shortest / 4.0);
    if distance(polygon[0], polygon[polygon.len() - 1]) < shortest / 4.0 {
        polygon.pop();
    }
    for _ in 0..MAX_HALVINGS {
        let count = polygon.len();
        let candidates: Vec<bool> =
            (0..count).map(|index| may_be_corner(region, around(polygon, index))).collect();
        let halving = |index: usize| {
            let (a, b) = (polygon[index], polygon[(index + 1) % count]);
            let ray = Ray { origin: between(a, b, 0.5), outward: outward(a, b), scale: distance(a, b) };
            (ray.scale > shortest).then_some((index, ray))
        };
        let beside_corners = (0..count).filter(|&index| candidates[index] || candidates[(index + 1) % count]);
        let (edges, rays): (Vec<_>, Vec<_>) = beside_corners.filter_map(halving).unzip();
        let mut finer = Vec::with_capacity(count + edges.len());
        let mut copied = 0;
        for (edge, middle) in edges.into_iter().zip(region.project(&rays)) {
            finer.extend(polygon[copied..=edge].iter().copied().chain(middle));
            copied = edge + 1;
        }
        finer.extend(&polygon[copied..]);
        if finer.len() == count {
            break;
        }
        let spare = budget.checked_sub(finer.len() - count);
        *budget = spare.ok_or_else(|| region.too_thin(rays[0].origin))?;
        *polygon = finer;
    }
    Ok(())
}

/// A run of vertices that stands for one corner.
struct Corner {
    first: usize,
    last: usize,
    point: Point,
    angle: f64,
}

fn cut_at_corners(region: &Region, polygon: &mut [Point]) -> Result<Vec<Curve>, MeshError> {
    let count = polygon.len();
    // Starting after the longest edge keeps each corner's vertices together.
    let edge_before = |index: usize| distance(around(polygon, index)[0], polygon[index]);
    let start = (0..count).max_by(|&one, &other| edge_before(one).total_cmp(&edge_before(other)));
    polygon.rotate_left(start.unwrap_or(0));
    let candidates: Vec<usize> =
        (0..count).filter(|&index| may_be_corner(region, around(polygon, index))).collect();
    let is_near = |one: &usize, other: &usize| {
        (*one..=*other).all(|index| distance(polygon[*one], polygon[index]) < region.finest)
    };
    let corners: Vec<Corner> = candidates
        .chunk_by(is_near)
        .map(|run| locate_corner(region, polygon, run[0], run[run.len() - 1]))
        .collect();
    if let Some(cusp) = corners.iter().find(|corner| corner.angle < MIN_ANGLE) {
        return Err(MeshError::of_shape(format!(
            "the shape narrows to a cusp at {}, which is too thin to mesh; \
             move the boundaries that touch there apart, or make them cross",
            region.place(cusp.point)
        )));
    }

    let mut curves = Vec::new();
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let end = if to.first > from.last { to.first } else { to.first + count };
        let is_clear =
            |point: &Point| [from, to].iter().all(|end| distance(end.point, *point) > region.finest);
        let inner = (from.last + 1..end).map(|index| polygon[index % count]).filter(is_clear);
        let points: Vec<Point> = [from.point].into_iter().chain(inner).chain([to.point]).collect();
        if points.len() < 3 {
            return Err(region.too_thin(from.point));
        }
        curves.push(Curve::new(region, points, [from.angle, to.angle]));
    }
    if curves.is_empty() {
        // Starting from the rightmost point gives a symmetric shape nearly symmetric boundary vertices.
        let rightmost = (0..count).max_by(|&one, &other| polygon[one][0].total_cmp(&polygon[other][0]));
        polygon.rotate_left(rightmost.unwrap_or(0));
        curves.push(Curve::new(region, [polygon, &polygon[..1]].concat(), [PI; 2]));
    }
    if let Some(last) = curves.last_mut() {
        last.closes_loop = true;
    }
    Ok(curves)
}

/// The corner is where the tangents from its two sides meet.
fn locate_corner(region: &Region, polygon: &[Point], first: usize, last: usize) -> Corner {
    let count = polygon.len();
    let angle = PI - (first..=last).map(|index| turn_at(around(polygon, index))).sum::<f64>();
    let estimate = polygon[(first + last) / 2];
    // Two points on one side of the corner. They are far enough apart for rounding not to tilt their line, and near
    // enough for curvature not to.
    let tangent = |start: usize, stride: usize| {
        let mut points = (1..count).map(|steps| polygon[(start + steps * stride) % count]);
        let near = points.find(|&point| distance(point, estimate) > 2.0 * MIN_EDGE * region.finest)?;
        Some([near, points.find(|&point| distance(point, near) > distance(near, estimate))?])
    };
    let tangents = [tangent(first, count - 1), tangent(last, 1)];
    let meeting = tangents[0].zip(tangents[1]).map(|([a, b], [c, d])| {
        between(a, b, cross(minus(c, a), minus(d, c)) / cross(minus(b, a), minus(d, c)))
    });
    let mut point = meeting.filter(|&point| distance(point, estimate) < region.finest).unwrap_or(estimate);
    // On a side that runs along an axis, as the rectangle's do, one coordinate is known exactly.
    for [a, b] in tangents.into_iter().flatten() {
        point = [0, 1].map(|c| if a[c] == b[c] { a[c] } else { point[c] });
    }
    Corner { first, last, point: region.snap(point), angle }
}
