//! What a run says when it cannot go on.

use super::Simulation;
use crate::Error;
use crate::error::describe;
use crate::time::{self, Failure};

impl Simulation {
    /// Why the run stops, when even a step of this size is too long.
    pub(super) fn no_step_left(&self, size: f64, failure: Option<Failure>) -> Error {
        // Error control, too, shrinks the step as the solution blows up.
        let [least, most] = self.progress.baseline.range;
        let is_fed = self.scenario().terms.source.is_some();
        let has_soared = is_fed && self.solution.largest_mean() > most.max(-least);
        match failure.or(has_soared.then_some(Failure::Growth)) {
            None | Some(Failure::Tangled) => self.unstable(
                size,
                "the step shrank to nothing, because the velocity is not finite or not smooth somewhere",
            ),
            Some(Failure::Flux(u)) => {
                Error::input("flux", format!("is not finite at {}", describe(&['u', 't'], &[u, self.time()])))
            }
            Some(Failure::Growth) => self.blown_up("the source makes the solution blow up"),
            Some(Failure::Transient) if has_soared => self.blown_up("the source makes the solution blow up"),
            Some(Failure::Transient) => Error::input(
                "source",
                format!(
                    "changes the solution at t = {:.6} faster than the shortest step can follow. End sooner, or lower its rate",
                    self.time()
                ),
            ),
            Some(Failure::Stalled) => Error::input(
                "source",
                format!(
                    "cannot be solved for at t = {:.6}: it jumps in u, or its rate varies too widely. Smooth it, as `tanh(u/0.01)` does `sign(u)`",
                    self.time()
                ),
            ),
            Some(Failure::Undefined(undefined)) => self.setup.data.refusal(undefined),
        }
    }

    /// The end of a run whose source makes it grow without bound.
    pub(super) fn blown_up(&self, cause: &str) -> Error {
        let ([least, most], [low, high]) = (self.solution.range_of_means(), self.kept_range);
        let is_spurious = if most > -least { most > high } else { least < low };
        let advice = match is_spurious && !self.progress.altered {
            true => "It grew from errors, where the true solution never goes. Try more cells or a limiter",
            false => "That is the equation's own growth, so no shorter step would help. End before this time",
        };
        Error::Unstable {
            time: self.time(),
            step: self.steps() + 1,
            cause: format!("{cause}, with |u| at {:.2e}", self.solution.largest_mean()),
            stable_cfl: self.progress.pace.cfl,
            advice: advice.into(),
        }
    }

    /// The refusal of a step of this size.
    pub(super) fn unstable(&self, size: f64, cause: &str) -> Error {
        let (reason, stable_cfl, advice) =
            time::explain_instability(&self.setup.numerics, &*self.equation, size);
        let cause = format!("{cause}{reason}");
        Error::Unstable { time: self.time(), step: self.steps() + 1, cause, stable_cfl, advice }
    }
}
