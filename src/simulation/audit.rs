//! A CFL number says nothing of how fast a source acts. So where it is fixed, a step is now and then taken again as
//! two halves, only to warn.

use super::Simulation;
use crate::error::{readable, significant};
use crate::monitor::Topic;
use crate::time::Estimator;

/// The steps from one audit to the next.
const INTERVAL: u64 = 16;
/// The share of the solution's variation by which one step may err unremarked.
const NOTICEABLE: f64 = 0.01;

impl Simulation {
    /// For the step over `span` that has just filled the next solution.
    pub(super) fn audit(&mut self, span: [f64; 2], is_eventful: bool) {
        let numerics = &self.setup.numerics;
        let is_due = is_eventful
            || numerics.may_hide_change(span[1])
            || self.progress.pace.steps.is_multiple_of(INTERVAL);
        if !is_due || !numerics.has_source || self.estimator.is_some() {
            return;
        }
        self.progress.warnings.raise(Topic::LongForSource, || {
            let mut estimator = Estimator::new(numerics, &*self.equation);
            let solver = (&mut self.stepper, &mut *self.equation as _);
            let estimate = estimator.estimate(numerics, solver, [&self.solution, &self.next], span)?;
            let share = estimate.plain_time_error(numerics);
            (share > NOTICEABLE).then(|| {
                format!(
                    "The steps are too long for the source: the one from t = {} erred by about {}% of the \
                     solution. Lower the CFL number, or use `auto`.",
                    readable(span[0], 4),
                    significant(100.0 * share, 2)
                )
            })
        });
    }
}
