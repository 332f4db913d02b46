//! Taking steps. The controller computes each one. The run limits it, checks it and updates the mass budget.

use eldg_mesh::{MAX_FIELDS, State, parallel};

use super::monitor::{AfterStep, MassBudget, Norms, STEP_CHECKS};
use super::stopping::explain_stop;
use super::{Progress, Simulation};
use crate::discretisation::{Context, Exchanges, Failure, TakenStep};
use crate::problem::equation::System;
use crate::time::{Attempt, is_unchanged};
use crate::{Error, discretisation};

/// Norms square the solution, which must not overflow.
const MAX_GROWTH: f64 = 1e110;

/// Where a run was before a step.
pub struct Bookmark(Progress);

impl Simulation {
    /// Takes one step, unless the run is finished.
    ///
    /// # Errors
    /// [`Error::Unstable`] if the step would spoil the solution, which then stays as it was.
    pub fn step(&mut self) -> Result<(), Error> {
        self.step_toward(f64::INFINITY)
    }

    /// Steps to the end time.
    ///
    /// # Errors
    /// As [`Simulation::step`].
    pub fn run(&mut self) -> Result<(), Error> {
        while !self.is_finished() {
            self.step()?;
        }
        Ok(())
    }

    /// Takes one step, shortened if it would pass `time`.
    ///
    /// # Errors
    /// As [`Simulation::step`].
    pub fn step_toward(&mut self, time: f64) -> Result<(), Error> {
        parallel::inside_pool(|| self.take_step(time))
    }

    /// A copy of the run, advanced to a `time` within its next step, for a picture. The copy keeps this run's step
    /// count and warnings.
    #[doc(hidden)]
    pub fn moment(&self, time: f64) -> Result<Self, Error> {
        self.clone().into_moment(time)
    }

    /// What [`Self::moment_in_last_step`] needs to know once the next step has been taken.
    #[doc(hidden)]
    pub fn bookmark(&self) -> Bookmark {
        Bookmark(self.progress.clone())
    }

    /// Like [`Self::moment`], for a time within the step that has just been taken.
    #[doc(hidden)]
    pub fn moment_in_last_step(&self, Bookmark(before): &Bookmark, time: f64) -> Result<Self, Error> {
        let mut copy = self.clone();
        copy.progress = before.clone();
        std::mem::swap(&mut copy.solution, &mut copy.next);
        copy.measure();
        copy.controller.stepper.system_mut().observe(&copy.solution);
        // A steady run counts many repeats of its step as one.
        copy.controller.longest = self.progress.step_history.step_size;
        copy.into_moment(time)
    }

    fn into_moment(mut self, time: f64) -> Result<Self, Error> {
        let kept = (self.progress.step_history, self.progress.warnings.clone());
        self.controller.stop_estimating();
        while self.time() < time && !self.is_finished() {
            self.step_toward(time)?;
        }
        (self.progress.step_history, self.progress.warnings) = kept;
        Ok(self)
    }

    #[inline(never)]
    fn take_step(&mut self, time: f64) -> Result<(), Error> {
        let (end_time, reverse) = (self.scenario().end_time, self.scenario().reverse);
        let clock = &mut self.progress.clock;
        if reverse && !clock.backward && clock.elapsed >= clock.end_of_leg(end_time) {
            clock.reverse();
        }
        let stop = clock.end_of_leg(end_time).min(time);
        if stop <= clock.elapsed {
            return Ok(());
        }
        let (count, bend) = (self.solution.len(), self.allowed_bend());
        let each = |n: usize| n.min(count - 1);
        let limiters: [_; MAX_FIELDS] = std::array::from_fn(|n| self.limiting(each(n)));
        let Self { setup, controller, solution, next, row_norms, progress, .. } = self;
        let (numerics, mut step_history, mut symptom) = (&setup.numerics, progress.step_history, None);
        let mut measured = [(); MAX_FIELDS].map(|()| (Norms::default(), MassBudget::EMPTY));
        let mut review = |system: &dyn System,
                          attempt: &Attempt,
                          exchanges: &Exchanges,
                          state: &mut State| {
            for (n, (field, own)) in state.iter_mut().zip(&numerics.fields).enumerate() {
                let (mesh, equation, history) = (&own.mesh, system.of(n), &progress.histories[n]);
                let step = TakenStep { spec: own, equation, flow: &attempt.flow, end_time: attempt.end };
                let limiting = limiters[n].widened(exchanges[n].boundary_range);
                discretisation::of(mesh).limit(limiting, Some(&step), field);
                let norms = Norms::of(mesh, field, history.baseline.background, row_norms);
                let budget = history.budget.after(&exchanges[n], &norms);
                if budget.total.rms_increase > MAX_GROWTH {
                    return Err(Failure::Overflow);
                }
                let is_safe =
                    || norms.square.is_finite() && numerics.is_surely_stable(attempt.size, &attempt.flow);
                let allowed = budget.allowed(mesh, &history.baseline);
                measured[n] = (norms, budget);
                symptom = match equation.hyperbolic() {
                    // An unstable fluid shows itself by a state that is not admissible.
                    Some(system) => allowed.blow_up(
                        &norms,
                        system.film.is_none() && !numerics.is_within_cfl_limit(attempt.size, &attempt.flow),
                    ),
                    None => allowed.instability(&norms, equation.growth(attempt.end)).filter(|_| !is_safe()),
                };
                if symptom.is_some() {
                    return Err(Failure::Unstable);
                }
            }
            Ok(())
        };
        let past_size = |n: usize| {
            if numerics.fields[n].terms.source.is_some() { progress.histories[n].past_size() } else { 0.0 }
        };
        let context = Context {
            numerics,
            backgrounds: std::array::from_fn(|n| progress.histories[each(n)].baseline.background),
            past_sizes: std::array::from_fn(|n| past_size(each(n))),
            measures_fluxes: false,
            max_deviation: bend,
            refinement: controller.refinement,
        };
        let outcome =
            controller.step(&context, &progress.clock, stop, &mut step_history, solution, next, &mut review);
        if outcome.is_ok() {
            std::mem::swap(solution, next);
        }
        let system = controller.stepper.system_mut();
        system.clamp_time([f64::NEG_INFINITY, f64::INFINITY]);
        system.observe(solution);
        let attempt = outcome.map_err(|attempt| explain_stop(self, &attempt, symptom))?;
        self.forget_derived();
        (0..count).for_each(|n| (self.norms[n], self.progress.histories[n].budget) = measured[n].clone());
        (self.progress.step_history, self.progress.clock.elapsed) = (step_history, attempt.end);
        let is_steady = |n: usize| {
            let history = &self.progress.histories[n];
            let past_size = history.past_size().max(history.budget.total.largest_boundary_value());
            is_unchanged(&self.next[n], &self.solution[n], past_size)
        };
        if (0..count).all(is_steady) {
            let clock = &mut self.progress.clock;
            clock.elapsed = self.controller.skip_repeats(&self.setup.numerics, clock, attempt.size, stop);
        }
        (0..count).for_each(|n| self.warn_after_step(n, attempt.failure));
        Ok(())
    }

    /// The smallest that any field allows.
    pub(super) fn allowed_bend(&self) -> f64 {
        let numerics = &self.setup.numerics;
        let of_field = |n: usize| {
            let (history, norms) = (&self.progress.histories[n], &self.norms[n]);
            let allowed = history.budget.allowed(&numerics.mesh, &history.baseline);
            let excess = allowed.excess(norms, self.system().of(n).growth(self.time()));
            numerics.max_deviation(norms.wave_number(numerics.degree), excess)
        };
        // A field that is still zero has no waves to amplify.
        let further = (1..self.solution.len()).filter(|&n| self.norms[n].square > 0.0);
        further.map(of_field).fold(of_field(0), f64::min)
    }

    fn warn_after_step(&mut self, field: usize, failure: Option<Failure>) {
        let (progress, numerics, system) =
            (&mut self.progress, &self.setup.numerics, self.controller.stepper.system());
        let history = &progress.histories[field];
        let run = AfterStep {
            numerics,
            system,
            spec: &numerics.fields[field],
            equation: system.of(field),
            clock: &progress.clock,
            step_history: &progress.step_history,
            solution: &self.solution[field],
            norms: &self.norms[field],
            baseline: &history.budget.allowed(&numerics.mesh, &history.baseline),
            failure,
        };
        for &(topic, check) in STEP_CHECKS {
            progress.warnings.raise(topic, || check(&run));
        }
    }
}
