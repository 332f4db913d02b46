//! New settings for a run that goes on.

use super::setup::Setup;
use super::{Progress, Simulation};
use crate::time::Control;
use crate::{Error, Scenario};

impl Simulation {
    /// Goes on from the present solution with other settings. Gives `false`, changing nothing, if they need a
    /// fresh start: another model, mesh, degree or initial data, or an end time that has passed.
    #[doc(hidden)]
    pub fn retune(&mut self, scenario: &Scenario) -> Result<bool, Error> {
        let (old, clock) = (self.scenario(), &self.progress.clock);
        let has_passed = self.time() > clock.end_of_leg(scenario.end_time);
        if !old.can_go_on_as(scenario) || has_passed || (clock.backward && old.end_time != scenario.end_time)
        {
            return Ok(false);
        }
        let is_same_problem = old.is_same_problem(scenario);
        let setup = Setup::new(scenario, self.setup.closure.clone())?;
        // What the estimates showed was of other settings, and an integrator that was chosen may no longer be free.
        let control =
            if old.to_value() == scenario.to_value() { self.progress.control } else { Control::START };
        *self = Self::assemble(setup, self.solution.clone(), Progress { control, ..self.progress.clone() })?;
        if !is_same_problem {
            self.progress.altered |= self.steps() > 0;
            self.take_baseline();
        }
        Ok(true)
    }
}
