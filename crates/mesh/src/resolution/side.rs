//! A composite quadrature rule for a formula along a side of the mesh, and the narrow features that it finds.
//!
//! The faces are cut into pieces. The next piece to cut is the one that could hide the most: the height of its
//! non-smooth part times its length.

use std::collections::BinaryHeap;
use std::iter::zip;
use std::ops::Range;
use std::slice::from_ref;

use eldg_formula::{Formula, Interval, Program};

use super::bisection::{Bisection, Ranked};
use super::feature::{Criterion, FAR, REACH};
use super::{Feature, Resolution, Scale};
use crate::element::{SAMPLE_POINTS, gauss};
use crate::sort::sorted_by;
use crate::triangulation::plane::distance;
use crate::{BoundaryFace, BoundaryPoint, Geometry};

/// A piece is left whole if it could hide only this fraction of the formula's integral.
const TOLERANCE: f64 = 1e-7;
/// Bounds the work. A jump takes about 20 cuts.
const MAX_CUTS: usize = 2000;
/// Ends the cutting at a singular point, at this fraction of a face.
const SHORTEST_PIECE: f64 = 1e-11;

#[derive(Clone, PartialEq)]
pub struct SideRule {
    /// For each face, its pieces in order, as fractions of the way along it.
    pieces: Vec<Vec<Interval>>,
}

/// A quadrature point of one face.
pub struct FacePoint {
    pub at: BoundaryPoint,
    /// How far along the face it is. The weights of a face add up to 1.
    pub fraction: f64,
    pub weight: f64,
}

impl SideRule {
    pub fn new(mesh: &dyn Geometry, faces: &[BoundaryFace], formula: &Formula, time: f64) -> Self {
        const WHOLE: Interval = Interval { low: 0.0, high: 1.0 };
        if mesh.dimensions == 1 || !formula.uses_space() {
            return Self { pieces: vec![vec![WHOLE]; faces.len()] };
        }
        let mut boxes = Bisection::new(formula, mesh, time);
        // Each piece comes with a lower bound on its integral of |formula|.
        let mut ranked = |face: usize, piece: Interval| {
            let points =
                [0.0, 0.5, 1.0].map(|fraction| mesh.boundary_point(&faces[face], piece.at(fraction)).point);
            let (enclosure, length) = (boxes.enclose(boxes.around(points)), distance(points[0], points[2]));
            let hidden = if piece.width() > SHORTEST_PIECE { enclosure.unresolved * length } else { 0.0 };
            Ranked(hidden, (face, piece, enclosure.range.distance(0.0) * length))
        };
        let mut queue: BinaryHeap<_> = (0..faces.len()).map(|face| ranked(face, WHOLE)).collect();
        let mut amount: f64 = queue.iter().map(|Ranked(_, (.., known))| known).sum();
        while queue.len() < faces.len() + MAX_CUTS
            && queue.peek().is_some_and(|worst| worst.0 > TOLERANCE * amount.max(0.0))
            && let Some(Ranked(_, (face, piece, known))) = queue.pop()
        {
            let halves = piece.halves().map(|half| ranked(face, half));
            amount += halves.iter().map(|Ranked(_, (.., known))| known).sum::<f64>() - known;
            queue.extend(halves);
        }
        let mut pieces = vec![Vec::new(); faces.len()];
        let all = queue.into_iter().map(|Ranked(_, (face, piece, _))| (face, piece));
        sorted_by(all.collect(), |entry| entry.1.low)
            .into_iter()
            .for_each(|(face, piece)| pieces[face].push(piece));
        Self { pieces }
    }

    /// The points of each face, with `count` Gauss points in each piece.
    pub fn points(&self, mesh: &dyn Geometry, faces: &[BoundaryFace], count: usize) -> Vec<Vec<FacePoint>> {
        let of_face = |(face, pieces): (_, &Vec<Interval>)| {
            let nodes = pieces.iter().flat_map(|piece| gauss(count).iter().map(move |node| (piece, node)));
            let point = |(piece, &(node, weight)): (&Interval, _)| {
                let fraction = piece.at(node + 0.5);
                FacePoint {
                    at: mesh.boundary_point(face, fraction),
                    fraction,
                    weight: weight * piece.width(),
                }
            };
            nodes.map(point).collect()
        };
        zip(faces, &self.pieces).map(of_face).collect()
    }
}

/// A feature that is too narrow for the faces of the side with this index.
pub fn narrow_feature_on_side(
    mesh: &dyn Resolution,
    side: usize,
    formula: &Formula,
    degree: usize,
    time: f64,
    scale: Scale,
) -> Option<Feature> {
    let faces: Vec<_> = mesh.boundary_faces(1).into_iter().filter(|face| face.side == side).collect();
    let rule = SideRule::new(mesh, &faces, formula, time);
    rule.pieces.iter().find(|pieces| pieces.len() > 1)?;
    let (points, program) = (rule.points(mesh, &faces, SAMPLE_POINTS), Program::compile(from_ref(formula)));
    let values_on = |points: &Vec<FacePoint>| {
        let (x, y): (Vec<_>, Vec<_>) = points.iter().map(|own| own.at.point.into()).unzip();
        program.values(time, &x, &y)
    };
    let values: Vec<_> = points.iter().map(values_on).collect();
    let mean =
        |(points, values): (&Vec<FacePoint>, _)| zip(points, values).map(|(own, u)| own.weight * u).sum();
    let means: Vec<f64> = zip(&points, &values).map(mean).collect();
    let average = |of: &dyn Fn(f64) -> f64| means.iter().copied().map(of).sum::<f64>() / means.len() as f64;
    let statistics = [average(&|u| u), 0.0].map(|about| average(&|u| (u - about).powi(2)).sqrt());
    let criterion = Criterion { degree, scale, statistics };

    (0..faces.len()).filter(|&face| rule.pieces[face].len() > 1).find_map(|face| {
        let (all_points, all_values, points, values) = (&points, &values, &points[face], &values[face]);
        let mean_along = |by: isize| means.get(face.checked_add_signed(by)?).copied();
        let near = (-REACH..=REACH)
            .filter_map(mean_along)
            .map(Interval::point)
            .fold(Interval::EMPTY, Interval::hull);
        criterion.sought(near).into_iter().find_map(|sought| {
            let height = |n: usize| sought.height.of(values[n]);
            let top = (0..values.len()).filter(|&n| height(n) > sought.threshold);
            let top = top.max_by(|&one, &other| height(one).total_cmp(&height(other)))?;
            // The feature may reach into the faces on either side.
            let along =
                |faces: Range<usize>| faces.flat_map(|face| zip(&all_points[face], &all_values[face]));
            let is_inside = |(_, value): &(_, &f64)| sought.is_inside(**value, values[top]);
            let before =
                along(face.saturating_sub(1)..face).chain(zip(&points[..top], values)).collect::<Vec<_>>();
            let after = zip(&points[top..], &values[top..]).chain(along(face + 1..faces.len().min(face + 2)));
            let inside = before.into_iter().rev().take_while(is_inside).chain(after.take_while(is_inside));
            let fraction: f64 = inside.map(|(point, _)| point.weight).sum();
            let [start, end] = [0.0, 1.0].map(|end| mesh.boundary_point(&faces[face], end).point);
            let mut widths = [f64::INFINITY; 2];
            widths[usize::from((end[1] - start[1]).abs() > (end[0] - start[0]).abs())] =
                fraction * distance(start, end);
            let feature = Feature { place: points[top].at.point, widths };
            (!sought.is_cusp(values[top], [-FAR, FAR].map(mean_along))).then_some(feature)
        })
    })
}
