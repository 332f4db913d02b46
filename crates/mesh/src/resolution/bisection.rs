//! Bounds on a formula over boxes, which are halved to tighten them.

use eldg_formula::{Encloser, Enclosure, Extent, Formula, Interval};

use crate::Domain;
use crate::triangulation::plane::{bounds, centroid};

/// A formula at one time.
pub(super) struct Bisection<'a> {
    pub(super) formula: &'a Formula,
    pub(super) time: f64,
    domain: Domain,
    encloser: Encloser,
}

impl<'a> Bisection<'a> {
    pub(super) fn new(formula: &'a Formula, domain: &Domain, time: f64) -> Self {
        Self { formula, time, domain: *domain, encloser: Encloser::new([formula]) }
    }

    /// The box round some points.
    pub(super) fn around(&self, points: impl IntoIterator<Item = [f64; 2]>) -> Extent {
        let [low, high] = bounds(points);
        [Interval::new(low[0], high[0]), Interval::new(low[1], high[1]), Interval::point(self.time)]
    }

    pub(super) fn enclose(&mut self, extent: Extent) -> Enclosure {
        self.encloser.over(self.formula, extent)
    }

    /// For a triangle within one cell. Its box may reach into another physical surface, but it does not.
    pub(super) fn enclose_triangle(&mut self, corners: [[f64; 2]; 3]) -> Enclosure {
        self.encloser.over_part(self.formula, self.around(corners), centroid(corners))
    }

    /// The halves of a box, cut across the direction that most reduces its `measure`, or else the longer. `None` if it
    /// is too small to cut.
    pub(super) fn split(
        &mut self,
        extent: Extent,
        enclosure: Enclosure,
        measure: impl Fn(&Enclosure) -> f64,
    ) -> Option<[(Extent, Enclosure); 2]> {
        // Close to a 0/0, which has no bounds, a formula's values are rounding noise.
        let finest = if enclosure.range.width().is_finite() { 1e-14 } else { 1e-7 };
        let with = |c: usize, part: Interval| {
            std::array::from_fn(|other| if other == c { part } else { extent[other] })
        };
        let axes = [self.domain.x, self.domain.y];
        let mut direction = 0;
        if self.domain.dimensions == 2 {
            // What is left of the measure when the box is flattened in each direction.
            let left = [0, 1].map(|c| measure(&self.enclose(with(c, Interval::point(extent[c].at(0.5))))));
            let is_taller = extent[1].width() / axes[1].spacing() > extent[0].width() / axes[0].spacing();
            let longer = usize::from(is_taller);
            direction = if left[1 - longer] < 0.25 * left[longer] { 1 - longer } else { longer };
        }
        let side = extent[direction];
        (side.width() > finest * axes[direction].length() && side.width() > 1e-15 * side.magnitude())
            .then(|| side.halves().map(|half| (with(direction, half), self.enclose(with(direction, half)))))
    }
}

/// An item of a priority queue.
pub(super) struct Ranked<T>(pub(super) f64, pub(super) T);

impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}
