//! The path of a vertex during a step.
//!
//! With r the fraction of the step that remains, a vertex x stands at x + d(r), and d′(r) = −Δt α is its *drift*.
//! A straight path has d = r d(1). A curved one has the position and the velocity of the characteristic at r = 0, ½
//! and 1, which are the only times that the stages read.

use eldg_mesh::Row;

/// The fractions of the step at which the relative CFL number is measured.
pub(super) const SURVEY_TIMES: [f64; 3] = [0.0, 0.5, 1.0];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Path {
    /// ST1: a straight line along the velocity at tⁿ⁺¹.
    Tangent,
    /// ST2: a straight line from the traced foot.
    Chord,
    Curved,
}

/// A row of vertices keeps each vector in two lines of a table, for x and y. These are the first lines.
/// Straight paths have only d(1).
pub(super) const FOOT: usize = 0;
pub(super) const MIDDLE: usize = 2;
/// At the start of the step, its middle and its end.
pub(super) const DRIFTS: [usize; 3] = [4, 6, 8];

/// Where to read the vertices at one time: d is `scale` times the vector at `offset`, and d′ the one at `drift`.
#[derive(Clone, Copy)]
pub(super) struct Snapshot {
    pub(super) offset: usize,
    pub(super) scale: f64,
    pub(super) drift: usize,
}

impl Snapshot {
    /// The feet.
    pub(super) const UPSTREAM: Self = Self { offset: FOOT, scale: 1.0, drift: FOOT };
}

impl Path {
    /// How many lines a row of vertices takes.
    pub(super) fn lines(self) -> usize {
        if self == Self::Curved { DRIFTS[2] + 2 } else { 2 }
    }

    /// The times, as fractions of the step, whose cells are tested for tangling. A straight path's first decides all.
    pub(super) fn extremes(self) -> &'static [f64] {
        &SURVEY_TIMES[..if self == Self::Curved { 2 } else { 1 }]
    }

    /// d and d′ in the direction `c`, for vertex `i` of a row, at any r. A curved path is the Hermite quintic.
    pub(super) fn at(self, row: Row, i: usize, c: usize, remaining: f64) -> [f64; 2] {
        let read = |line: usize| row.line(line + c)[i];
        if self != Self::Curved {
            return [remaining * read(FOOT), read(FOOT)];
        }
        hermite([0.0, read(MIDDLE), read(FOOT)], [2, 1, 0].map(|n: usize| read(DRIFTS[n])), remaining)
    }

    /// When a fraction of the step has passed, which must be one of the `SURVEY_TIMES` on a curved path.
    #[inline(always)]
    pub(super) fn snapshot(self, passed: f64) -> Snapshot {
        let straight = Snapshot { offset: FOOT, scale: 1.0 - passed, drift: FOOT };
        match self {
            Self::Tangent | Self::Chord => straight,
            Self::Curved if passed == 0.5 => Snapshot { offset: MIDDLE, scale: 1.0, drift: DRIFTS[1] },
            Self::Curved => {
                debug_assert!(SURVEY_TIMES.contains(&passed));
                Snapshot { drift: DRIFTS[2 * passed as usize], ..straight }
            }
        }
    }
}

/// The value and the slope at `r` of the quintic with these values and slopes at 0, ½ and 1.
pub(super) fn hermite(values: [f64; 3], slopes: [f64; 3], r: f64) -> [f64; 2] {
    const KNOTS: [f64; 6] = [0.0, 0.0, 0.5, 0.5, 1.0, 1.0];
    let mut differences: [f64; 6] = std::array::from_fn(|n| values[n / 2]);
    for order in 1..6 {
        for n in (order..6).rev() {
            differences[n] = match KNOTS[n] - KNOTS[n - order] {
                0.0 => slopes[n / 2],
                span => (differences[n] - differences[n - 1]) / span,
            };
        }
    }
    (0..6).rev().fold([0.0; 2], |[value, slope], n| {
        let factor = r - KNOTS[n];
        [value * factor + differences[n], slope * factor + value]
    })
}
