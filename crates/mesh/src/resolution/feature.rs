//! Features that are too narrow for the mesh: peaks and dips that no cell mean near them comes close to.
//!
//! A plain jump is not one, since the cells on either side of it reach both of its levels.

use eldg_formula::Interval;
use eldg_formula::text::{describe, readable};

use super::Resolution;
use crate::{Axis, Grid};

/// By degree: the fraction of its height by which the nearby cell means may fall short of a peak.
const SHORTFALL: [f64; 4] = [0.3, 0.3, 0.35, 0.45];
/// How many cells count as near. With fewer, a resolved peak would have too few means around it to compare with.
pub(super) const REACH: isize = 2;
/// The means at this distance, in cells, tell the tip of a broad peak from a narrow one.
pub(super) const FAR: isize = 4 * REACH;

/// A feature that is lower than this fraction of its [`Scale`] is not worth a warning.
const NOTICEABLE: f64 = 0.01;

#[derive(Debug, Clone, Copy)]
pub struct Feature {
    pub place: [f64; 2],
    /// At half its height, in each direction.
    pub widths: [f64; 2],
}

/// What a feature's height is compared with.
#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// The formula's standard deviation, where a constant part does not matter.
    Variation,
    /// Its root mean square.
    Magnitude,
    /// Its value nearby, for a diffusivity. A dip is then a peak of the resistance, 1 / ν.
    Local,
}

/// A monotone function of a formula's values, in which a feature is a peak.
#[derive(Clone, Copy)]
pub(super) enum Height {
    Value,
    Negative,
    Reciprocal,
}

impl Height {
    pub(super) fn of(self, value: f64) -> f64 {
        match self {
            Self::Value => value,
            Self::Negative => -value,
            // The bound keeps a perfect insulator finite.
            Self::Reciprocal => value.max(1e-200).recip(),
        }
    }

    pub(super) fn of_range(self, range: Interval) -> Interval {
        Interval::new(self.of(range.low), self.of(range.high))
    }
}

/// Decides what counts as a feature of one formula.
#[derive(Clone, Copy)]
pub(super) struct Criterion {
    pub(super) degree: usize,
    pub(super) scale: Scale,
    /// The root mean square of the means: about their own mean, and about zero.
    pub(super) statistics: [f64; 2],
}

/// A peak or a dip that is being looked for, among cell means in the range `near`.
#[derive(Clone, Copy)]
pub(super) struct Sought {
    pub(super) height: Height,
    near: Interval,
    /// A feature must be higher than this.
    pub(super) threshold: f64,
}

impl Criterion {
    pub(super) fn sought(self, near: Interval) -> [Sought; 2] {
        let Self { degree, scale, statistics: [spread, magnitude] } = self;
        [Height::Value, if scale == Scale::Local { Height::Reciprocal } else { Height::Negative }].map(
            |height| {
                let heights = height.of_range(near);
                let noticeable = match scale {
                    Scale::Variation => NOTICEABLE * spread + 1e-12 * magnitude,
                    Scale::Magnitude => 2.0 * NOTICEABLE * magnitude,
                    Scale::Local => 2.0 * NOTICEABLE * heights.high,
                };
                let shortfall = heights.width() * SHORTFALL[degree] / (1.0 - SHORTFALL[degree]);
                Sought { height, near, threshold: heights.high + noticeable.max(shortfall) }
            },
        )
    }
}

impl Sought {
    /// The lowest height nearby.
    pub(super) fn floor(&self) -> f64 {
        self.height.of_range(self.near).low
    }

    /// Whether a value is in the upper half of a feature with this `peak` value.
    pub(super) fn is_inside(&self, value: f64, peak: f64) -> bool {
        self.height.of(value) > self.height.of(peak).midpoint(self.floor())
    }

    /// Whether the means [`FAR`] away go on falling on each side, so that the `peak` is only the tip of a broad one.
    pub(super) fn is_cusp(&self, peak: f64, far: [Option<f64>; 2]) -> bool {
        // A reciprocal has a pole where the formula only has a corner.
        let height = if let Height::Value = self.height { Height::Value } else { Height::Negative };
        let floor = height.of_range(self.near).low;
        let has_fallen = |mean: f64| height.of(mean) < floor - (height.of(peak) - floor) / 2.0;
        far != [None; 2] && far.into_iter().flatten().all(has_fallen)
    }
}

impl Feature {
    /// How many cells a message advises across a feature.
    pub const CELLS_ACROSS: f64 = 4.0;

    /// Where it is and which cells would do. The sentence opens with `subject`, such as "The data have".
    pub fn describe(&self, subject: &str, key: &str, mesh: &dyn Resolution, coordinates: &[char]) -> String {
        let narrowest = self.narrowest(mesh);
        format!(
            "{subject} a feature near {}, about {} wide in {}, that this mesh cannot resolve (`{key}`). {} would.",
            describe(&coordinates[..mesh.dimensions], &self.place),
            readable(self.widths[narrowest], 2),
            coordinates[narrowest],
            mesh.describe_cells(self.widths.map(|width| width / Self::CELLS_ACROSS)),
        )
    }

    /// The direction in which it covers the fewest cells.
    pub(super) fn narrowest(&self, mesh: &dyn Resolution) -> usize {
        usize::from(self.widths[1] / mesh.y.spacing() < self.widths[0] / mesh.x.spacing())
    }

    /// The part of a grid that it takes up.
    pub fn surroundings(&self, grid: &Grid) -> Grid {
        let part = |(c, axis): (usize, Axis)| {
            let [low, high] =
                [-1.5, 1.5].map(|by| (self.place[c] + by * self.widths[c]).clamp(axis.low, axis.high));
            Axis { low, high, ..axis }
        };
        Grid::uniform(&grid.axes().enumerate().map(part).collect::<Vec<_>>())
    }
}
