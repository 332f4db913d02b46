//! Tests whether points are inside the shape, and searches for its boundary.
//!
//! The mesher works in units in which the rectangle's longer side is between 1 and 2. Searches go in batches, since a
//! formula takes little longer for many points than for one.

use eldg_formula::{Encloser, Formula, Interval, Program};

use super::request::{MeshError, Shape};
use crate::triangulation::plane::{between, distance, moved, place};
use crate::triangulation::topology::Point;

pub(super) struct Region<'a> {
    condition: &'a Formula,
    program: Program,
    /// The mesher's unit of length, in the user's units. It is a power of two, so that converting is exact.
    pub(super) unit: f64,
    /// The ranges of x and of y.
    pub(super) rectangle: [[f64; 2]; 2],
    /// The rounding error of a coordinate.
    pub(super) rounding: f64,
    /// The width of the thinnest feature that is looked for.
    pub(super) finest: f64,
}

pub(super) enum Coverage {
    /// All of it or none of it.
    Uniform,
    /// Some of it, but not all.
    Mixed,
    Unknown,
}

/// A line along which to look for the boundary.
#[derive(Clone, Copy)]
pub(super) struct Ray {
    pub(super) origin: Point,
    /// A unit vector that points out of the shape.
    pub(super) outward: Point,
    /// About how far from the boundary the origin may be.
    pub(super) scale: f64,
}

impl<'a> Region<'a> {
    pub(super) fn new(shape: &Shape<'a>) -> Result<Self, MeshError> {
        let [width, height] = shape.domain.map(|[low, high]| high - low);
        if ![width, height].iter().all(|side| (1e-100..1e100).contains(side)) {
            return Err(MeshError::of_shape("the domain's sides must be between 1e-100 and 1e100 long"));
        }
        let unit = libm::scalbn(1.0, libm::ilogb(width.max(height)));
        let rectangle = shape.domain.map(|range| range.map(|end| end / unit));
        let rounding =
            f64::EPSILON * rectangle.as_flattened().iter().fold(1.0, |largest, end| end.abs().max(largest));
        let shorter = width.min(height) / unit;
        // The second bound leaves some 16 bits to resolve the finest feature with.
        let finest = (1e-6 * shorter).max(65536.0 * rounding);
        if finest > 0.01 * shorter {
            return Err(MeshError::of_shape(
                "the domain is too narrow for the size of its coordinates; widen it, or move it nearer the origin",
            ));
        }
        let program = Program::compile(std::slice::from_ref(shape.condition));
        Ok(Self { condition: shape.condition, program, unit, rectangle, rounding, finest })
    }

    pub(super) fn in_user_units(&self, point: Point) -> Point {
        point.map(|coordinate| coordinate * self.unit)
    }

    /// A point as text, for a message. A coordinate that is nearly zero is shown as 0.
    pub(super) fn place(&self, point: Point) -> String {
        place(self.in_user_units(point.map(|c| if c.abs() < 100.0 * self.finest { 0.0 } else { c })))
    }

    pub(super) fn too_thin(&self, point: Point) -> MeshError {
        MeshError::of_shape(format!(
            "the shape is too thin to mesh near {}; widen the feature or gap there, or remove it",
            self.place(point)
        ))
    }

    /// A formula of the user's x and y at some points.
    pub(super) fn evaluate(&self, program: &Program, points: &[Point]) -> Vec<f64> {
        let [x, y] = [0, 1].map(|c| points.iter().map(|point| point[c] * self.unit).collect::<Vec<_>>());
        program.values(0.0, &x, &y)
    }

    /// The condition at some points. It is zero beyond the rectangle.
    fn values(&self, points: &[Point]) -> Vec<f64> {
        let [[left, right], [bottom, top]] = self.rectangle;
        let mut values = self.evaluate(&self.program, points);
        for (value, &[x, y]) in values.iter_mut().zip(points) {
            *value = if (left <= x) & (x <= right) & (bottom <= y) & (y <= top) { *value } else { 0.0 };
        }
        values
    }

    /// A point where the condition is not a number counts as outside, as a search may well hit the 0 of `sin(x)/x`.
    pub(super) fn contains(&self, points: &[Point]) -> Vec<bool> {
        self.values(points).into_iter().map(|value| value.abs() > 0.0).collect()
    }

    /// Like [`Self::contains`], for points in general position, where the condition must be true or false.
    pub(super) fn sample(&self, points: &[Point]) -> Result<Vec<bool>, MeshError> {
        let classify = |(value, &point): (f64, &Point)| {
            let message = if value.is_nan() {
                format!(
                    "the condition is not a number at {}; guard the part that is undefined, as in `x < 0 or y > sqrt(x)`",
                    self.place(point)
                )
            } else if value.fract() != 0.0 {
                "is a quantity, not a condition. Compare it with something, as in `x^2 + y^2 < 1`".into()
            } else {
                return Ok(value != 0.0);
            };
            Err(MeshError::of_shape(message))
        };
        self.values(points).into_iter().zip(points).map(classify).collect()
    }

    pub(super) fn encloser(&self) -> Encloser {
        Encloser::new([self.condition])
    }

    /// What interval arithmetic shows of the box between two corners.
    pub(super) fn coverage(&self, encloser: &mut Encloser, [low, high]: [Point; 2]) -> Coverage {
        let clipped = [0, 1].map(|c| [low[c].max(self.rectangle[c][0]), high[c].min(self.rectangle[c][1])]);
        if clipped.iter().any(|[low, high]| low > high) {
            return Coverage::Uniform;
        }
        let [x, y] = clipped.map(|[low, high]| Interval::new(low * self.unit, high * self.unit));
        let range = encloser.over(self.condition, [x, y, Interval::point(0.0)]).range;
        let is_within = clipped == [[low[0], high[0]], [low[1], high[1]]];
        match range.distance(0.0) > 0.0 {
            true if is_within => Coverage::Uniform,
            true => Coverage::Mixed,
            false if range.magnitude() == 0.0 => Coverage::Uniform,
            false => Coverage::Unknown,
        }
    }

    /// Which of the [`crate::Side::NAMES`] two points both lie on.
    pub(super) fn side_of(&self, a: Point, b: Point) -> Option<usize> {
        (0..4).find(|side| [a, b].iter().all(|point| point[side / 2] == self.rectangle[side / 2][side % 2]))
    }

    /// Puts a point that is on the rectangle to within rounding exactly on it.
    pub(super) fn snap(&self, point: Point) -> Point {
        [0, 1].map(|c| match self.rectangle[c] {
            [low, _] if point[c] < low + 8.0 * self.rounding => low,
            [_, high] if point[c] > high - 8.0 * self.rounding => high,
            _ => point[c],
        })
    }

    /// Bisects each bracket, a point inside and a point outside, `steps` times.
    pub(super) fn bisect(&self, mut brackets: Vec<[Point; 2]>, steps: i32) -> Vec<Point> {
        let mut middles: Vec<Point> = brackets.iter().map(|&[a, b]| between(a, b, 0.5)).collect();
        for _ in 0..steps {
            let are_inside = self.contains(&middles);
            for ((bracket, middle), is_inside) in brackets.iter_mut().zip(&mut middles).zip(are_inside) {
                bracket[usize::from(!is_inside)] = *middle;
                *middle = between(bracket[0], bracket[1], 0.5);
            }
        }
        middles
    }

    /// Like [`Self::bisect`], down to rounding.
    pub(super) fn crossings(&self, brackets: Vec<[Point; 2]>) -> Vec<Point> {
        let widest = brackets.iter().map(|&[a, b]| distance(a, b)).fold(self.rounding, f64::max);
        let steps = libm::ilogb(widest / self.rounding) + 3;
        self.bisect(brackets, steps).into_iter().map(|point| self.snap(point)).collect()
    }

    /// Where each ray meets the boundary: forwards from inside, and backwards from outside.
    pub(super) fn project(&self, rays: &[Ray]) -> Vec<Option<Point>> {
        // The steps double from a tiny one, so as not to pass over a thin feature, and reach far into a sharp corner.
        const POWERS: std::ops::Range<i32> = -14..8;
        let origins: Vec<Point> = rays.iter().map(|ray| ray.origin).collect();
        let starts_inside = self.contains(&origins);
        let (mut searching, mut found, mut brackets): (Vec<usize>, _, _) =
            ((0..rays.len()).collect(), Vec::new(), Vec::new());
        for power in POWERS {
            let ahead = |&index: &usize| {
                let Ray { origin, outward, scale } = rays[index];
                moved(origin, outward, libm::scalbn(if starts_inside[index] { scale } else { -scale }, power))
            };
            let probes: Vec<Point> = searching.iter().map(ahead).collect();
            let results = probes.iter().zip(self.contains(&probes));
            for (index, (&probe, is_inside)) in std::mem::take(&mut searching).into_iter().zip(results) {
                if is_inside == starts_inside[index] {
                    searching.push(index);
                } else {
                    found.push(index);
                    brackets.push(if is_inside { [probe, origins[index]] } else { [origins[index], probe] });
                }
            }
            if searching.is_empty() {
                break;
            }
        }
        let mut points = vec![None; rays.len()];
        found
            .into_iter()
            .zip(self.crossings(brackets))
            .for_each(|(index, point)| points[index] = Some(point));
        points
    }
}
