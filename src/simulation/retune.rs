//! New settings for a run that goes on.

use super::Simulation;
use super::health::{Baseline, Norms};
use super::problem::Problem;
use crate::model::{Dynamics, Source};
use crate::{Error, Scenario};

impl Simulation {
    /// Goes on from the present solution with other settings. Gives `false`, changing nothing, if they need a
    /// fresh start: another model, mesh, degree or initial data, or an end time that has passed.
    #[doc(hidden)]
    pub fn retune(&mut self, scenario: &Scenario) -> Result<bool, Error> {
        let old = self.scenario();
        let same_start = (old.model, &old.axes, &old.grading, old.degree, &old.initial)
            == (scenario.model, &scenario.axes, &scenario.grading, scenario.degree, &scenario.initial);
        let has_passed = self.time() > self.progress.end_of_leg(scenario.end_time);
        if !same_start || has_passed || (self.progress.backward && old.end_time != scenario.end_time) {
            return Ok(false);
        }
        let same_flow = old.velocity == scenario.velocity;
        let closure = match &self.dynamics {
            Dynamics::Given(given, _) if matches!(given.source, Source::Closure(_)) => {
                Some(given.source.clone())
            }
            _ => None,
        };
        *self =
            Self::assemble(Problem::new(scenario)?, closure, self.solution.clone(), self.progress.clone())?;
        if !same_flow && self.steps() > 0 {
            self.restart_comparisons();
        }
        Ok(true)
    }

    /// The past no longer tells what the solution should be, so norms and mass are compared with the present ones.
    pub(super) fn restart_comparisons(&mut self) {
        self.progress.altered = true;
        self.norms = Norms::measure(&self.problem.mesh, &self.solution);
        self.progress.baseline = Baseline::of(&self.problem.mesh, &self.solution);
    }
}
