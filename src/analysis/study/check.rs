//! Drives an error estimate: chooses the twins, and handles their failures.

use std::borrow::Cow;

use super::estimate::{Estimate, Estimates};
use super::extrapolation::TwinErrors;
use super::plan::{Method, methods};
use super::step_log::StepLog;
use super::twins::Twins;
use crate::run::twin;
use crate::{Error, Simulation};

/// An estimate in progress, which advances a step at a time so that its caller can show progress and cancel.
pub struct Check<'a> {
    run: Cow<'a, Simulation>,
    /// Whether the run is first stepped to its end.
    is_of_end: bool,
    /// Where the twins start, if the run was altered.
    origin: Option<Cow<'a, Simulation>>,
    /// Whether to use finer twins whatever they cost.
    is_thorough: bool,
    log: Option<StepLog>,
    twins: Option<Twins>,
    /// The methods to try if those twins fail.
    fallbacks: Vec<Method>,
    outcome: Option<Result<Estimate, Error>>,
}

impl<'a> Check<'a> {
    /// Estimates the error at this run's end time, from finer twins.
    ///
    /// # Errors
    /// The run was altered, and has ended.
    pub fn new(simulation: &'a Simulation) -> Result<Self, Error> {
        let check = Self::of_end(Cow::Borrowed(simulation), true);
        check.first_steps().map(|_| check)
    }

    /// Estimates the error at this run's end time. For an altered run, only the error from now on is counted.
    pub fn of_end(run: Cow<'a, Simulation>, is_thorough: bool) -> Self {
        let origin = twin::is_altered(&run).then(|| run.clone());
        Self {
            run,
            is_of_end: true,
            origin,
            is_thorough,
            log: None,
            twins: None,
            fallbacks: Vec::new(),
            outcome: None,
        }
    }

    /// Estimates this run's present error. `origin` is what [`Self::origin`] gave earlier in the run.
    pub fn of_present(run: &'a Simulation, origin: Option<&'a Simulation>, is_thorough: bool) -> Self {
        let check = Self::of_end(Cow::Borrowed(run), is_thorough);
        Self { is_of_end: false, origin: origin.map(Cow::Borrowed).or(check.origin), ..check }
    }

    /// With the steps that the run has taken, which it then need not repeat.
    pub fn with_log(self, log: Option<StepLog>) -> Self {
        Self { log, ..self }
    }

    /// The copy that a later check of an altered run needs.
    pub fn origin(run: &Simulation) -> Option<Simulation> {
        twin::is_altered(run).then(|| run.clone())
    }

    /// The steps that the run had taken where the twins start.
    fn first_steps(&self) -> Result<u64, Error> {
        let last_time = if self.is_of_end { self.run.end_time() } else { self.run.time() };
        match &self.origin {
            Some(origin) if origin.time() >= last_time => Err(crate::error::refuse(
                "this run's data were changed on the way, so only what is left of it can be checked, and it has ended",
            )),
            origin => Ok(origin.as_ref().map_or(0, |origin| origin.steps())),
        }
    }

    /// Takes one step of the run or of a twin.
    ///
    /// # Errors
    /// The estimate cannot be confirmed, which finishes the check.
    pub fn advance(&mut self) -> Result<(), Error> {
        if self.is_finished() {
            return Ok(());
        }
        self.try_advance().inspect_err(|error| self.outcome = Some(Err(error.clone())))
    }

    fn try_advance(&mut self) -> Result<(), Error> {
        let unconfirmed = |error: Error| Error::Unconfirmed { cause: error.to_string() };
        let first_steps = self.first_steps().map_err(unconfirmed)?;
        if self.is_of_end && !self.run.is_finished() {
            let log = self.log.get_or_insert_with(|| StepLog::new(&self.run));
            return self.run.to_mut().step().map(|()| log.follow(&self.run)).map_err(unconfirmed);
        }
        let steps = self.run.steps() - first_steps;
        let Some(twins) = &mut self.twins else {
            self.fallbacks = methods(&self.run, steps, self.is_thorough);
            return self
                .try_next_method(steps, "no other mesh or degree can be compared with this one".into());
        };
        if let Err(error) = twins.advance(self.origin.as_ref().unwrap_or(&self.run)) {
            let cause = if let Error::Unconfirmed { cause } = error { cause } else { error.to_string() };
            let cause = format!("a {} run failed: {cause}", twins.method.adjective());
            return self.try_next_method(steps, cause);
        }
        if twins.is_finished() {
            let fields = 0..self.run.scenario().fields.len();
            let errors: Option<Vec<_>> =
                fields.map(|field| TwinErrors::new(twins, field, &self.run)).collect();
            let since = self.origin.as_ref().map(|origin| origin.time());
            let errors = errors.expect("the twins that are not optional have ended");
            self.outcome = Some(Ok(Estimate::new(&self.run, &errors, since)));
        }
        Ok(())
    }

    /// A twin can fail where the run does not. If no method is left, the last `cause` of failure is reported.
    fn try_next_method(&mut self, steps: u64, mut cause: String) -> Result<(), Error> {
        while !self.fallbacks.is_empty() {
            match Twins::new(&self.run, steps, self.log.as_ref(), self.fallbacks.remove(0)) {
                Ok(twins) => {
                    self.twins = Some(twins);
                    return Ok(());
                }
                Err(error) => cause = error.to_string(),
            }
        }
        Err(Error::Unconfirmed { cause })
    }

    /// Takes all the steps that are left.
    pub fn finish(mut self) -> Self {
        while !self.is_finished() && self.advance().is_ok() {}
        self
    }

    pub fn is_finished(&self) -> bool {
        self.outcome.is_some()
    }

    /// About the fraction of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let of_run = match self.run {
            Cow::Borrowed(_) => 0.0,
            Cow::Owned(_) if self.is_thorough => 0.1,
            Cow::Owned(_) => 0.3,
        };
        match &self.twins {
            _ if self.is_finished() => 1.0,
            Some(twins) => of_run + (1.0 - of_run) * twins.progress(),
            None => of_run * self.run.time() / self.run.end_time().max(f64::MIN_POSITIVE),
        }
    }

    /// The result, once the check is finished.
    pub fn estimate(&self) -> Option<Estimate> {
        Some(self.outcome.clone()?.unwrap_or_else(|error| Estimate::unconfirmed(&error)))
    }

    /// The errors in time and in space.
    ///
    /// # Errors
    /// They could not be confirmed, or the check is not finished.
    pub fn estimates(&self) -> Result<Estimates, Error> {
        Ok(self.outcome()?.parts.expect("a confirmed estimate has its parts"))
    }

    pub(crate) fn outcome(&self) -> Result<Estimate, Error> {
        self.outcome
            .clone()
            .unwrap_or_else(|| Err(Error::Unconfirmed { cause: "the check has not finished".into() }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_end(run: &Simulation) -> Estimate {
        let (mut check, mut progress) = (Check::of_end(Cow::Owned(run.clone()), false), 0.0);
        while !check.is_finished() && check.advance().is_ok() {
            assert!((progress..=1.0).contains(&check.progress()), "{} after {progress}", check.progress());
            progress = check.progress();
        }
        check.estimate().unwrap()
    }

    #[test]
    fn a_painted_run_is_estimated_from_the_stroke_on() {
        let mut run =
            Simulation::of_link("domain=0,1&velocity=1&initial=0&cells=30&degree=1&cfl=0.14&end_time=3");
        run.step().unwrap();
        run.paint(0, [0.5, 0.0], [0.2, 1.0], 1.0);
        let (painted, estimate) = (run.clone(), at_end(&run));
        assert!(estimate.line.contains("since t = 0.004667"), "{estimate:?}");
        while run.time() < painted.time() + 2.0 {
            run.step_toward(painted.time() + 2.0).unwrap();
        }
        let check = Check::of_present(&run, Some(&painted), false).finish();
        let ratio = check.estimate().unwrap().error.unwrap() / run.distance(&painted).unwrap().l2;
        assert!((0.5..3.0).contains(&ratio), "{ratio}");

        run.run().unwrap();
        assert!(at_end(&run).warning.unwrap().contains("it has ended"));
    }

    #[test]
    fn twins_turn_round_where_the_run_was_turned() {
        for cells in [24, 64] {
            let mut run = Simulation::of_link(&format!("preset=landau-strong&cells={cells}"));
            (0..8).for_each(|_| run.step().unwrap());
            run.reverse_time().unwrap();
            let estimate = at_end(&run).error.unwrap();
            run.run().unwrap();
            let ratio = estimate / run.true_errors().unwrap().l2;
            assert!((0.5..3.0).contains(&ratio), "{cells} cells: {ratio}");
        }
    }
}
