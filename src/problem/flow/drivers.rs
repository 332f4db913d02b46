//! Formulas besides the velocity that drive a run in time, such as a source: where they switch, and where they pulse.

use eldg_formula::{Encloser, Extent, Formula, Interval};
use eldg_mesh::Mesh;
use eldg_mesh::search::scattered_times;

use super::timing::RESOLUTION;

/// A pulse counts from this share of its formula's range over the run.
const NOTICEABLE: f64 = 1e-4;
/// An oscillation is not followed in steps below this fraction of the run.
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

    /// The longest step of at most `size` from `time` that misses no pulse and no sudden change. With `keeps_phase`,
    /// no oscillation turns so far in it that its stages could take it for a slower one.
    pub(crate) fn longest_following(&mut self, time: f64, mut size: f64, keeps_phase: bool) -> f64 {
        let Self { formulas, heights, encloser, domain: [x, y], margin } = self;
        loop {
            let extent = [*x, *y, Interval::new(time + 2.0 * *margin, time + size - 2.0 * *margin)];
            let keeps_phase = keeps_phase && size >= SHORTEST_TURN / RESOLUTION * *margin;
            let is_followed = |(formula, height)| encloser.missed(formula, extent, keeps_phase) <= height;
            if size < 1e4 * *margin || formulas.iter().zip(heights.iter().copied()).all(is_followed) {
                return size;
            }
            size /= 2.0;
        }
    }

    /// Times at which to look at the formulas: some scattered over the run, and one in each of its first spans
    /// between switches.
    pub(crate) fn sample_times(formula: &Formula, mesh: &Mesh, end_time: f64) -> Vec<f64> {
        const COUNT: usize = 3;
        let Some(mut drivers) = Self::new([formula].into_iter(), mesh, end_time) else { return vec![0.0] };
        let (mut times, mut start) = (scattered_times(end_time, COUNT), 0.0);
        for _ in 0..COUNT {
            let Some(switch) = drivers.first_switch(start + drivers.margin, end_time) else { break };
            times.push((start + switch) / 2.0);
            start = switch;
        }
        times
    }
}
