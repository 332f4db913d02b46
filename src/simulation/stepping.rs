//! Taking steps: landing on the end, cutting a step that tangles, and refusing one that went unstable.

use super::Simulation;
use crate::monitor::{AFTER_STEP, Norms, View};
use crate::time::{self, Search};
use crate::{Error, parallel};

/// A step grows by up to this share rather than leave a sliver for another.
const SLIVER: f64 = 1e-7;
/// A step this small a share of the run means that the run will not end.
const SHORTEST_STEP: f64 = 1e-11;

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
        let (size, share) = self.advance(remaining)?;
        let numerics = &self.setup.numerics;
        self.limiting().apply(&numerics.mesh, &mut self.next);
        let norms = Norms::of(&numerics.mesh, &self.next, &mut self.row_norms);
        if let Some(cause) =
            self.progress.baseline.instability(&norms, self.equation.growth(self.time() + size))
        {
            return Err(self.unstable(size, &cause));
        }

        std::mem::swap(&mut self.solution, &mut self.next);
        self.norms = norms;
        let clock = &mut self.progress.clock;
        clock.reading = if size == remaining { stop } else { clock.reading + size };
        self.progress.pace.record(size, size * numerics.cell_rate(self.equation.flow()), share);
        self.equation.observe(&self.solution);
        self.warn_after_step();
        Ok(())
    }

    /// Fills the next solution. Gives the step's size, and its share of the wanted one.
    fn advance(&mut self, remaining: f64) -> Result<(f64, f64), Error> {
        let bend = self.allowed_bend();
        let Self { setup, equation, stepper, solution, next, progress, .. } = self;
        let (numerics, clock, step_share) = (&setup.numerics, &progress.clock, progress.pace.step_share);
        let wanted = Search::at(numerics, &**equation, clock).wanted_step(
            stepper.upstream(),
            bend,
            remaining / step_share,
        );
        let mut size = wanted * step_share;
        loop {
            if size < wanted {
                size = Search::at(numerics, &**equation, clock).cut_step(stepper.upstream(), size);
            }
            let share = if size < wanted { size / wanted } else { 1.0 };
            if size * (1.0 + SLIVER) >= remaining {
                size = remaining;
            } else if size < SHORTEST_STEP * numerics.end_time {
                let cause =
                    "the step shrank to nothing, because the velocity is not finite or not smooth somewhere";
                return Err(self.unstable(size, cause));
            }
            let span = [clock.solution_time(), clock.direction() * size];
            if stepper.advance(numerics, &mut **equation, solution, span, next).is_ok() {
                return Ok((size, share));
            }
            size /= 2.0;
        }
    }

    pub(super) fn allowed_bend(&self) -> f64 {
        let numerics = &self.setup.numerics;
        let excess = self.progress.baseline.excess(&self.norms, self.equation.growth(self.time()));
        time::allowed_bend(numerics, self.norms.roughness(numerics.degree), excess)
    }

    fn warn_after_step(&mut self) {
        let progress = &mut self.progress;
        let view = View {
            numerics: &self.setup.numerics,
            equation: &*self.equation,
            clock: &progress.clock,
            pace: &progress.pace,
            norms: &self.norms,
            baseline: &progress.baseline,
        };
        for &(topic, check) in AFTER_STEP {
            progress.warnings.raise(topic, || check(&view, self.stepper.upstream()));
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
