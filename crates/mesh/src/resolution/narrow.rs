//! Features that are too narrow for the mesh: peaks and dips that no cell mean near them comes close to.
//!
//! A plain jump is not one, since the cells on either side of it reach both of its levels.

use std::collections::BinaryHeap;

use eldg_formula::text::{describe, readable, significant};
use eldg_formula::{Enclosure, Interval};

use super::Inspection;
use super::inspection::Ranked;
use crate::{Axis, Domain, Field, Grid};

/// By degree: the fraction of its height by which the nearby cell means may fall short of a peak.
const SHORTFALL: [f64; 4] = [0.3, 0.3, 0.35, 0.45];
/// How many cells count as near. With fewer, a resolved peak would have too few means around it to compare with.
const REACH: isize = 2;
/// How many cells the message advises across a feature.
const CELLS_ACROSS: f64 = 4.0;
/// These bound the work: the cells that are searched, and the cuts in each.
const MAX_CANDIDATES: usize = 48;
const MAX_CUTS: usize = 160;

#[derive(Debug, Clone, Copy)]
pub struct Feature {
    pub place: [f64; 2],
    /// At half its height, in each direction.
    pub widths: [f64; 2],
}

/// A cell that may hold a peak of `sign` · u above `threshold`, in surroundings as low as `floor`.
struct Candidate {
    cell: [usize; 2],
    sign: f64,
    threshold: f64,
    floor: f64,
}

impl Inspection<'_> {
    /// A feature higher than `noticeable`, if there is one. Mode 0 of `means` holds the formula's cell means.
    pub fn narrow_feature(&mut self, means: &Field, degree: usize, noticeable: f64) -> Option<Feature> {
        let features = self.features(means, degree, noticeable).into_iter();
        features.min_by(|one, other| one.area().total_cmp(&other.area()))
    }

    /// The range of the narrow features' peaks and dips, which samples may miss.
    pub(crate) fn hidden_range(&mut self, means: &Field) -> Interval {
        let features = self.features(means, 0, 0.0);
        let value = |Feature { place: [x, y], .. }| Interval::point(self.formula.value(x, y, self.time));
        features.into_iter().map(value).fold(Interval::EMPTY, Interval::hull)
    }

    fn features(&mut self, means: &Field, degree: usize, noticeable: f64) -> Vec<Feature> {
        let mut candidates = Vec::new();
        for index in 0..self.unresolved.len() {
            let cell = self.unresolved[index];
            let (range, near) = (self.enclose(self.cell(cell)).range, self.nearby(means, cell));
            for sign in [-1.0, 1.0] {
                let near = signed(near, sign);
                let threshold =
                    near.high + noticeable.max(near.width() * SHORTFALL[degree] / (1.0 - SHORTFALL[degree]));
                let excess = signed(range, sign).high - threshold;
                if excess > 0.0 {
                    candidates.push(Ranked(excess, Candidate { cell, sign, threshold, floor: near.low }));
                }
            }
        }
        let mut candidates = BinaryHeap::from(candidates);
        std::iter::from_fn(|| candidates.pop())
            .take(MAX_CANDIDATES)
            .filter_map(|candidate| self.search(means, &candidate.1))
            .collect()
    }

    fn nearby(&self, means: &Field, [i, j]: [usize; 2]) -> Interval {
        let Domain { x, y, .. } = **self.mesh;
        let rows = (-REACH..=REACH).filter_map(|by| y.cell(j as isize + by));
        let cells =
            rows.flat_map(|j| (-REACH..=REACH).filter_map(move |by| Some((x.cell(i as isize + by)?, j))));
        cells.fold(Interval::EMPTY, |range, (i, j)| range.hull(Interval::point(means.row(j).line(0)[i])))
    }

    /// Branch and bound: cuts the box with the highest bound, and samples one point in each box.
    fn search(
        &mut self,
        means: &Field,
        &Candidate { cell, sign, threshold, floor }: &Candidate,
    ) -> Option<Feature> {
        let top = |enclosure: &Enclosure| signed(enclosure.range, sign).high;
        let (extent, mut best) = (self.cell(cell), (threshold, None));
        let mut queue = BinaryHeap::from([Ranked(0.0, (extent, self.enclose(extent)))]);
        for cut in 0..MAX_CUTS {
            let Some(Ranked(_, (extent, enclosure))) = queue.pop() else { break };
            // Off the centre, where a formula may have a value of its own at a single point.
            let place = [extent[0].at(0.513), extent[1].at(0.489)];
            let value = sign * self.formula.value(place[0], place[1], self.time);
            if value > best.0 && value.is_finite() {
                best = (value, Some(place));
            }
            let priority =
                |enclosure: &Enclosure| ((top(enclosure) - threshold) / (threshold - floor)).clamp(0.0, 1e6);
            for half in self.split(extent, enclosure, priority).into_iter().flatten() {
                if top(&half.1) > best.0 {
                    // Of equal bounds the newest comes first, which homes in on a flat-topped feature.
                    queue.push(Ranked(priority(&half.1) * (1.0 + 1e-9 * cut as f64), half));
                }
            }
        }
        let (peak, place) = (best.0, best.1?);
        let is_inside = |[x, y]: [f64; 2]| sign * self.formula.value(x, y, self.time) > (peak + floor) / 2.0;
        let mut widths = [f64::INFINITY; 2];
        for (c, axis) in self.mesh.axes().enumerate() {
            let reach = |direction: f64| {
                let mut distances =
                    std::iter::successors(Some(1e-15 * axis.length()), |distance| Some(1.1 * distance));
                let is_out = |distance: &f64| {
                    let mut point = place;
                    point[c] = axis.wrap(point[c] + direction * distance);
                    *distance > axis.length()
                        || !(axis.low..=axis.high).contains(&point[c])
                        || !is_inside(point)
                };
                distances.find(is_out).unwrap_or_default()
            };
            widths[c] = reach(-1.0) + reach(1.0);
        }
        let narrowest = usize::from(widths[1] / self.mesh.y.spacing() < widths[0] / self.mesh.x.spacing());
        (!self.is_cusp(means, cell, narrowest, |value| sign * value < floor - (peak - floor) / 2.0))
            .then_some(Feature { place, widths })
    }

    /// Whether the means go on falling on each side, so that this is only the sharp tip of a broad peak.
    fn is_cusp(
        &self,
        means: &Field,
        cell: [usize; 2],
        direction: usize,
        has_fallen: impl Fn(f64) -> bool,
    ) -> bool {
        let further = |side: isize| {
            let mut other = cell;
            other[direction] = self.mesh.axis(direction).cell(cell[direction] as isize + side * 4 * REACH)?;
            Some(means.row(other[1]).line(0)[other[0]])
        };
        let mut sides = [-1, 1].into_iter().filter_map(further).peekable();
        sides.peek().is_some() && sides.all(has_fallen)
    }
}

fn signed(range: Interval, sign: f64) -> Interval {
    Interval::new(sign * range.low, sign * range.high)
}

impl Feature {
    /// The part of a grid that it takes up.
    pub fn surroundings(&self, grid: &Grid) -> Grid {
        let part = |(c, axis): (usize, Axis)| {
            let [low, high] =
                [-1.5, 1.5].map(|by| (self.place[c] + by * self.widths[c]).clamp(axis.low, axis.high));
            Axis { low, high, ..axis }
        };
        Grid::uniform(&grid.axes().enumerate().map(part).collect::<Vec<_>>())
    }

    fn area(&self) -> f64 {
        self.widths[0] * self.widths[1].min(f64::MAX.sqrt())
    }

    /// Where it is and how many cells would do, in a sentence that opens with `subject`, such as "The data have".
    pub fn describe(&self, subject: &str, mesh: &Domain, coordinates: &[char]) -> String {
        let needs: Vec<_> = (mesh.axes().zip(self.widths))
            .map(|(axis, width)| CELLS_ACROSS * axis.length() / width / axis.cells as f64)
            .collect();
        let worst = usize::from(needs.get(1).is_some_and(|&need| need > needs[0]));
        let count = |(c, axis): (usize, Axis)| {
            let factor = if c == worst { needs[c].max(2.0) } else { needs[c] };
            if factor > 1.0 { significant(factor * axis.cells as f64, 2).ceil() } else { axis.cells as f64 }
        };
        let counts: Vec<_> = mesh.axes().enumerate().map(count).map(|count| readable(count, 7)).collect();
        format!(
            "{subject} a feature near {}, about {} wide in {}, that this mesh cannot resolve. About {} cells would.",
            describe(&coordinates[..mesh.dimensions], &self.place),
            readable(self.widths[worst], 2),
            coordinates[worst],
            counts.join(" × "),
        )
    }
}
