//! The search of a mesh's cells for a narrow [`Feature`], by interval arithmetic.

use std::collections::BinaryHeap;

use eldg_formula::{Enclosure, Formula, Interval};

use super::bisection::{Bisection, Ranked};
use super::feature::{Criterion, FAR, REACH, Sought};
use super::interface::{NEGLIGIBLE, means};
use super::{Feature, Resolution, Scale};
use crate::Field;
use crate::sort::sorted_by;

/// These bound the work: the cells that are searched, and the cuts in each.
const MAX_CANDIDATES: usize = 48;
const MAX_CUTS: usize = 160;

/// The features that are too narrow for a solution of this degree, with the smallest first. None are found in a formula
/// that lacks a value at a sample point.
pub fn narrow_features(
    mesh: &dyn Resolution,
    formula: &Formula,
    degree: usize,
    time: f64,
    scale: Scale,
) -> Vec<Feature> {
    // Most formulas are smooth, which is quicker to find than their means.
    let is_smooth = mesh.unresolved_cells(formula, time, 0.0).is_empty();
    let Some(means) = &(!is_smooth).then(|| means(formula, mesh, time)).flatten() else { return Vec::new() };
    let criterion = Criterion { degree, scale, statistics: mesh.mean_statistics(means) };
    let features = Search { mesh, means, boxes: Bisection::new(formula, mesh, time) }.features(criterion);
    sorted_by(features, |feature| feature.widths[0] * feature.widths[1].min(f64::MAX.sqrt()))
}

/// The range of the narrow features' peaks and dips, which samples may miss.
pub(super) fn hidden_range(mesh: &dyn Resolution, formula: &Formula, means: &Field) -> Interval {
    let criterion =
        Criterion { degree: 0, scale: Scale::Magnitude, statistics: [mesh.mean_statistics(means)[0], 0.0] };
    let features = Search { mesh, means, boxes: Bisection::new(formula, mesh, 0.0) }.features(criterion);
    let value = |Feature { place: [x, y], .. }| Interval::point(formula.value(x, y, 0.0));
    features.into_iter().map(value).fold(Interval::EMPTY, Interval::hull)
}

struct Search<'a> {
    mesh: &'a dyn Resolution,
    /// Its mode 0 holds the formula's cell means.
    means: &'a Field,
    boxes: Bisection<'a>,
}

impl Search<'_> {
    fn features(&mut self, criterion: Criterion) -> Vec<Feature> {
        let (mesh, mut candidates) = (self.mesh, BinaryHeap::new());
        for cell in
            mesh.unresolved_cells(self.boxes.formula, self.boxes.time, NEGLIGIBLE * criterion.statistics[0])
        {
            let range = self.boxes.enclose(self.boxes.around(mesh.cell_box(cell))).range;
            let near = mesh.cells_near(cell, REACH).into_iter().map(|cell| Interval::point(self.mean(cell)));
            for sought in criterion.sought(near.fold(Interval::EMPTY, Interval::hull)) {
                let excess = sought.height.of_range(range).high - sought.threshold;
                candidates.extend((excess > 0.0).then_some(Ranked(excess, (cell, sought))));
            }
        }
        let likeliest = std::iter::from_fn(|| candidates.pop()).take(MAX_CANDIDATES);
        likeliest.filter_map(|Ranked(_, (cell, sought))| self.feature(cell, sought)).collect()
    }

    fn mean(&self, [i, j]: [usize; 2]) -> f64 {
        self.means.row(j).line(0)[i]
    }

    fn value(&self, [x, y]: [f64; 2]) -> f64 {
        self.boxes.formula.value(x, y, self.boxes.time)
    }

    fn feature(&mut self, cell: [usize; 2], sought: Sought) -> Option<Feature> {
        let (mesh, place) = (self.mesh, self.highest_point(cell, sought)?);
        let (peak, mut widths) = (self.value(place), [f64::INFINITY; 2]);
        for (c, axis) in mesh.axes().enumerate() {
            let reach = |direction: f64| {
                let mut distances =
                    std::iter::successors(Some(1e-15 * axis.length()), |distance| Some(1.1 * distance));
                let is_out = |distance: &f64| {
                    let mut point = place;
                    point[c] = axis.wrap(point[c] + direction * distance);
                    *distance > axis.length()
                        || !(axis.low..=axis.high).contains(&point[c])
                        || !sought.is_inside(self.value(point), peak)
                };
                distances.find(is_out).unwrap_or_default()
            };
            widths[c] = reach(-1.0) + reach(1.0);
        }
        let feature = Feature { place, widths };
        let far =
            [-FAR, FAR].map(|by| Some(self.mean(mesh.cell_along(cell, feature.narrowest(mesh), by)?)));
        (!sought.is_cusp(peak, far)).then_some(feature)
    }

    /// Branch and bound: cuts the box with the highest bound, and samples one point in each box.
    fn highest_point(&mut self, cell: [usize; 2], sought: Sought) -> Option<[f64; 2]> {
        let (Sought { height, threshold, .. }, floor) = (sought, sought.floor());
        let top = |enclosure: &Enclosure| height.of_range(enclosure.range).high;
        let priority =
            |enclosure: &Enclosure| ((top(enclosure) - threshold) / (threshold - floor)).clamp(0.0, 1e6);
        let (extent, mut best) = (self.boxes.around(self.mesh.cell_box(cell)), (threshold, None));
        let mut queue = BinaryHeap::from([Ranked(0.0, (extent, self.boxes.enclose(extent)))]);
        for cut in 0..MAX_CUTS {
            let Some(Ranked(_, (extent, enclosure))) = queue.pop() else { break };
            // Off the centre, where a formula may have a value of its own at a single point.
            let place = [extent[0].at(0.513), extent[1].at(0.489)];
            let value = self.value(place);
            if height.of(value) > best.0 && value.is_finite() && self.mesh.contains(place) {
                best = (height.of(value), Some(place));
            }
            for half in self.boxes.split(extent, enclosure, priority).into_iter().flatten() {
                if top(&half.1) > best.0 {
                    // Of equal bounds the newest comes first, which homes in on a flat-topped feature.
                    queue.push(Ranked(priority(&half.1) * (1.0 + 1e-9 * cut as f64), half));
                }
            }
        }
        best.1
    }
}
