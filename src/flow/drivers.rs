//! Formulas besides the velocity that drive a run in time, such as a source: where they switch, and where they pulse.

use super::timing::RESOLUTION;
use crate::formula::{Encloser, Extent, Formula, Interval};
use crate::mesh::Mesh;

/// A pulse counts from this share of its formula's range over the run.
const NOTICEABLE: f64 = 1e-4;
/// A step follows an oscillation to this many radians, unless that takes less than this share of the run.
const LONGEST_TURN: f64 = 1.0;
const SHORTEST_TURN: f64 = 1e-6;

#[derive(Clone)]
pub(crate) struct Drivers {
    /// Those that change with time, and the height of a pulse that counts in each.
    formulas: Vec<Formula>,
    heights: Vec<f64>,
    encloser: Encloser,
    domain: [Interval; 2],
    /// How far a step ends before a switch, so that the formulas are taken on the right side.
    pub(crate) margin: f64,
}

impl Drivers {
    /// `None` if none of the formulas changes with time.
    pub(crate) fn new<'a>(
        formulas: impl Iterator<Item = &'a Formula>,
        mesh: &Mesh,
        end_time: f64,
    ) -> Option<Self> {
        let formulas: Vec<_> = formulas.filter(|formula| formula.uses_time()).cloned().collect();
        let mut encloser = Encloser::new(&formulas);
        let [x, y] = [mesh.x, mesh.y].map(|axis| Interval::new(axis.low, axis.high));
        let whole_run: Extent = [x, y, Interval::new(0.0, end_time)];
        let heights = formulas
            .iter()
            .map(|formula| NOTICEABLE * encloser.over(formula, whole_run).range.width())
            .collect();
        (!formulas.is_empty()).then_some(Self {
            formulas,
            heights,
            encloser,
            domain: [x, y],
            margin: RESOLUTION * end_time,
        })
    }

    /// The largest range of any of them over the run, where that has a bound.
    pub(crate) fn largest_swing(&self) -> f64 {
        self.heights
            .iter()
            .map(|height| height / NOTICEABLE)
            .filter(|swing| swing.is_finite())
            .fold(0.0, f64::max)
    }

    /// The first time between the two at which one of them jumps or has a corner.
    pub(crate) fn first_switch(&mut self, from: f64, to: f64) -> Option<f64> {
        self.encloser.first_switch(&self.formulas, Interval::new(from, to), self.margin / 16.0)
    }

    /// How long before `time` the last switch was, or `longest` if that is less.
    pub(crate) fn time_without_switch(&mut self, time: f64, longest: f64) -> f64 {
        let mut calm = longest;
        while calm > 0.0
            && let Some(switch) = self.first_switch((time - calm).max(0.0) + self.margin, time + self.margin)
        {
            calm = time - switch;
        }
        calm.max(0.0)
    }

    /// The longest step of at most `size` from `time` that misses no pulse and no sudden change.
    pub(crate) fn longest_seeing(&mut self, time: f64, size: f64) -> f64 {
        self.halve_while([time, size], 1e4 * self.margin, |encloser, formula, extent| {
            encloser.unseen(formula, extent).max(encloser.sudden(formula, extent))
        })
    }

    /// The same for a step in which no oscillation turns so far that its stages could take it for a slower one.
    pub(crate) fn longest_in_phase(&mut self, time: f64, size: f64) -> f64 {
        self.halve_while(
            [time, size],
            SHORTEST_TURN / RESOLUTION * self.margin,
            |encloser, formula, extent| encloser.swinging(formula, extent, LONGEST_TURN),
        )
    }

    /// Halves a step, down to `least`, until the height that it misses does not count in any formula.
    fn halve_while(
        &mut self,
        [time, mut size]: [f64; 2],
        least: f64,
        missed: fn(&mut Encloser, &Formula, Extent) -> f64,
    ) -> f64 {
        let Self { formulas, heights, encloser, domain: [x, y], margin } = self;
        loop {
            let extent = [*x, *y, Interval::new(time + 2.0 * *margin, time + size - 2.0 * *margin)];
            let mut formulas = formulas.iter().zip(&*heights);
            if size < least || formulas.all(|(formula, height)| missed(encloser, formula, extent) <= *height)
            {
                return size;
            }
            size /= 2.0;
        }
    }
}
