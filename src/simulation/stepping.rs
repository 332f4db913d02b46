//! Taking steps. The controller finds each one, and the run limits it, checks it and keeps its books.

use super::Simulation;
use super::stopping::explain_stop;
use crate::equation::Equation;
use crate::monitor::{AFTER_STEP, Aftermath, Norms};
use crate::space::State;
use crate::time::{Attempt, Context, Exchange, Failure};
use crate::{Error, parallel};

/// Norms square the solution, which must not overflow.
const LARGEST_GROWTH: f64 = 1e110;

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

    /// Takes one step, shortened if need be so as not to pass `time`.
    ///
    /// # Errors
    /// As [`Simulation::step`].
    pub fn step_toward(&mut self, time: f64) -> Result<(), Error> {
        parallel::inside_pool(|| self.take_step(time))
    }

    /// A copy of the run at a `time` before the end of its next step, for a picture. The run itself is not changed,
    /// and the copy has its count of steps and its warnings.
    #[doc(hidden)]
    pub fn moment(&self, time: f64) -> Result<Self, Error> {
        let mut copy = self.clone();
        copy.controller.stop_estimating();
        while copy.time() < time && !copy.is_finished() {
            copy.step_toward(time)?;
        }
        (copy.progress.pace, copy.progress.warnings) = (self.progress.pace, self.progress.warnings.clone());
        Ok(copy)
    }

    #[inline(never)]
    fn take_step(&mut self, time: f64) -> Result<(), Error> {
        let (end_time, reverse) = (self.scenario().end_time, self.scenario().reverse);
        let clock = &mut self.progress.clock;
        if reverse && !clock.backward && clock.reading >= clock.end_of_leg(end_time) {
            clock.turn();
        }
        let stop = clock.end_of_leg(end_time).min(time);
        if stop <= clock.reading {
            return Ok(());
        }
        let (limiting, bend) = (self.limiting(), self.allowed_bend());
        let Self { setup, equation, controller, jump_guard, solution, next, row_norms, progress, .. } = self;
        let (mesh, baseline) = (&setup.numerics.mesh, &progress.baseline);
        let (mut pace, mut books, mut symptom) = (progress.pace, (Norms::default(), progress.ledger), None);
        let mut review = |equation: &dyn Equation,
                          attempt: &Attempt,
                          exchange: Exchange,
                          state: &mut State| {
            if let Some(guard) = jump_guard {
                guard.apply(mesh, equation.velocity(), (attempt.end, attempt.flow.speeds), state.main_mut());
            }
            let layers = setup.numerics.layers(&attempt.flow);
            limiting.widened(exchange.boundary_range).apply(mesh, layers, state.main_mut());
            let norms = Norms::of(mesh, state.main(), baseline.background, row_norms);
            let ledger = progress.ledger.after(exchange, &norms);
            if ledger.total.raised > LARGEST_GROWTH {
                return Err(Failure::Overflow);
            }
            (books, symptom) = (
                (norms, ledger),
                ledger.allowed(mesh, baseline).instability(&norms, equation.growth(attempt.end)),
            );
            if symptom.is_some() { Err(Failure::Unstable) } else { Ok(()) }
        };
        let largest = baseline.range[1].max(-baseline.range[0]).max(progress.ledger.total.raised);
        let mut context = Context {
            numerics: &setup.numerics,
            equation: &mut **equation,
            background: baseline.background,
            past_size: if setup.scenario.terms.source.is_some() { largest } else { 0.0 },
            bend,
        };
        let outcome =
            controller.step(&mut context, (&progress.clock, stop), &mut pace, (solution, next), &mut review);
        if outcome.is_ok() {
            std::mem::swap(solution, next);
        }
        equation.confine([f64::NEG_INFINITY, f64::INFINITY]);
        equation.observe(solution.main());
        let attempt = outcome.map_err(|attempt| explain_stop(self, &attempt, symptom))?;
        (self.norms, self.progress.ledger) = books;
        (self.progress.pace, self.progress.clock.reading) = (pace, attempt.end);
        self.warn_after_step(attempt.failure);
        Ok(())
    }

    pub(super) fn allowed_bend(&self) -> f64 {
        let numerics = &self.setup.numerics;
        let allowed = self.progress.ledger.allowed(&numerics.mesh, &self.progress.baseline);
        let excess = allowed.excess(&self.norms, self.equation.growth(self.time()));
        numerics.allowed_bend(self.norms.wave_number(numerics.degree), excess)
    }

    fn warn_after_step(&mut self, failure: Option<Failure>) {
        let progress = &mut self.progress;
        let run = Aftermath {
            numerics: &self.setup.numerics,
            equation: &*self.equation,
            clock: &progress.clock,
            pace: &progress.pace,
            solution: self.solution.main(),
            norms: &self.norms,
            baseline: &progress.ledger.allowed(&self.setup.numerics.mesh, &progress.baseline),
            terms: &self.setup.scenario.terms,
            failure,
        };
        for &(topic, check) in AFTER_STEP {
            progress.warnings.raise(topic, || check(&run));
        }
    }
}
