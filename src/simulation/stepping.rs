//! Taking steps: landing on the end, cutting a step that tangles, and refusing one that went unstable.

use super::Simulation;
use crate::monitor::{AFTER_STEP, Norms, View};
use crate::time::{self, Exchange, Failure, Search};
use crate::{Error, parallel};

/// A step grows by up to this share rather than leave a sliver for another.
const SLIVER: f64 = 1e-7;
/// A step this small a share of the run means that the run will not end.
const SHORTEST_STEP: f64 = 1e-11;

/// Norms square the solution, which must not overflow.
const LARGEST_GROWTH: f64 = 1e110;

/// A step that has filled the next solution.
struct Taken {
    size: f64,
    /// Its share of the wanted step.
    share: f64,
    exchange: Exchange,
    /// Why a longer one failed.
    failure: Option<Failure>,
}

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

    #[inline(never)]
    fn take_step(&mut self, time: f64) -> Result<(), Error> {
        let (end_time, reverse) = (self.scenario().end_time, self.scenario().reverse);
        let clock = &mut self.progress.clock;
        if reverse && !clock.backward && clock.reading >= clock.end_of_leg(end_time) {
            clock.turn();
        }
        let stop = clock.end_of_leg(end_time).min(time);
        let remaining = stop - self.time();
        if remaining <= 0.0 {
            return Ok(());
        }
        let Taken { size, share, exchange, failure } = self.advance(remaining)?;
        let numerics = &self.setup.numerics;
        self.limiting().widened(exchange.boundary_range).apply(&numerics.mesh, &mut self.next);
        let norms = Norms::of(&numerics.mesh, &self.next, &mut self.row_norms);
        let ledger = self.progress.ledger.after(exchange, &norms);
        if ledger.total.raised > LARGEST_GROWTH {
            return Err(self.blown_up("the source has raised the solution past 1e100"));
        }
        let allowed = ledger.allowed(&numerics.mesh, &self.progress.baseline);
        if let Some(cause) = allowed.instability(&norms, self.equation.growth(self.time() + size)) {
            return Err(self.unstable(size, &cause));
        }

        std::mem::swap(&mut self.solution, &mut self.next);
        (self.norms, self.progress.ledger) = (norms, ledger);
        let clock = &mut self.progress.clock;
        clock.reading = if size == remaining { stop } else { clock.reading + size };
        self.progress.pace.record(size, size * numerics.cell_rate(self.equation.flow()), share);
        self.equation.observe(&self.solution);
        self.warn_after_step(failure);
        Ok(())
    }

    /// Fills the next solution.
    fn advance(&mut self, remaining: f64) -> Result<Taken, Error> {
        let bend = self.allowed_bend();
        let Self { setup, equation, stepper, solution, next, progress, .. } = self;
        let (numerics, clock, step_share) = (&setup.numerics, &progress.clock, progress.pace.step_share);
        let wanted = Search::at(numerics, &**equation, clock).wanted_step(
            stepper.upstream(),
            bend,
            remaining / step_share,
        );
        let (mut size, mut failure) = (wanted * step_share, None);
        loop {
            if size < wanted {
                size = Search::at(numerics, &**equation, clock).cut_step(stepper.upstream(), size);
            }
            let share = if size < wanted { size / wanted } else { 1.0 };
            if size * (1.0 + SLIVER) >= remaining {
                size = remaining;
            } else if size < SHORTEST_STEP * numerics.end_time {
                return Err(self.no_step_left(size, failure));
            }
            let span = [clock.solution_time(), clock.direction() * size];
            match stepper.advance(numerics, &mut **equation, solution, span, next) {
                Ok(exchange) => return Ok(Taken { size, share, exchange, failure }),
                Err(cause) => failure = Some(cause),
            }
            size /= 2.0;
        }
    }

    pub(super) fn allowed_bend(&self) -> f64 {
        let numerics = &self.setup.numerics;
        let allowed = self.progress.ledger.allowed(&numerics.mesh, &self.progress.baseline);
        let excess = allowed.excess(&self.norms, self.equation.growth(self.time()));
        time::allowed_bend(numerics, self.norms.roughness(numerics.degree), excess)
    }

    fn warn_after_step(&mut self, failure: Option<Failure>) {
        let progress = &mut self.progress;
        let view = View {
            numerics: &self.setup.numerics,
            equation: &*self.equation,
            clock: &progress.clock,
            pace: &progress.pace,
            norms: &self.norms,
            baseline: &progress.ledger.allowed(&self.setup.numerics.mesh, &progress.baseline),
            terms: &self.setup.scenario.terms,
            failure,
        };
        for &(topic, check) in AFTER_STEP {
            progress.warnings.raise(topic, || check(&view, self.stepper.upstream()));
        }
    }

    /// Why the run stops, when even a step of this size is too long.
    fn no_step_left(&self, size: f64, failure: Option<Failure>) -> Error {
        match failure {
            None | Some(Failure::Tangled) => self.unstable(
                size,
                "the step shrank to nothing, because the velocity is not finite or not smooth somewhere",
            ),
            Some(Failure::Growth) => self.blown_up("the source makes the solution blow up"),
            Some(Failure::Stalled) => Error::input(
                "source",
                format!("jumps or is too stiff to be solved for at t = {:.6}", self.time()),
            ),
            Some(Failure::Undefined(undefined)) => self.setup.data.refusal(undefined),
        }
    }

    /// The end of a run whose true solution grows without bound.
    fn blown_up(&self, cause: &str) -> Error {
        Error::Unstable {
            time: self.time(),
            step: self.steps() + 1,
            cause: format!("{cause}, with |u| at {:.2e}", self.solution.largest_mean()),
            stable_cfl: self.progress.pace.cfl,
            advice: "That is the equation's own growth, so no shorter step would help. End before this time"
                .into(),
        }
    }

    /// The refusal of a step of this size.
    fn unstable(&self, size: f64, cause: &str) -> Error {
        let (reason, stable_cfl, advice) =
            time::explain_instability(&self.setup.numerics, &*self.equation, size);
        let cause = format!("{cause}{reason}");
        Error::Unstable { time: self.time(), step: self.steps() + 1, cause, stable_cfl, advice }
    }
}
