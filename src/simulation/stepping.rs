//! Taking steps: landing on the end, cutting a step that tangles, and refusing one that went unstable.

use super::Simulation;
use super::health::Norms;
use super::step_size::Search;
use crate::Error;
use crate::error::significant;
use crate::model::Dynamics;
use crate::parallel;
use crate::scenario::Cfl;
use crate::transport::{self, Method};

/// A step grows by up to this share rather than leave a sliver for another.
const SLIVER: f64 = 1e-7;
/// After a cut, each step is this much longer than the last, until it is whole again.
const REGROWTH: f64 = 1.25;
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
        let end_time = self.scenario().end_time;
        if self.scenario().reverse
            && !self.progress.backward
            && self.time() >= self.progress.end_of_leg(end_time)
        {
            self.progress.turn();
        }
        let stop = self.progress.end_of_leg(end_time).min(time);
        let remaining = stop - self.time();
        if remaining <= 0.0 {
            return Ok(());
        }
        let (size, share) = self.advance(remaining)?;
        if let Some(bounds) = self.bounds() {
            transport::limit(&self.problem.mesh, &mut self.stepper.next, bounds);
        }
        let norms = Norms::of(&self.problem.mesh, &self.stepper.next, &mut self.stepper.row_norms);
        if let Some(cause) = self.progress.baseline.instability(&norms, self.compression(self.time() + size))
        {
            return Err(self.unstable(size, cause));
        }

        std::mem::swap(&mut self.solution, &mut self.stepper.next);
        self.norms = norms;
        let progress = &mut self.progress;
        progress.time = if size == remaining { stop } else { progress.time + size };
        progress.steps += 1;
        (progress.step_size, progress.cfl) = (size, size * self.problem.cell_rate(self.dynamics.flow()));
        progress.step_share = (share * REGROWTH).min(1.0);
        progress.cut_steps += u64::from(share < 1.0);
        self.refresh_velocity();
        self.warn_after_step();
        Ok(())
    }

    /// Fills the stepper's next solution. Gives the step's size, and its share of the wanted one.
    fn advance(&mut self, remaining: f64) -> Result<(f64, f64), Error> {
        let bend = self.allowed_bend();
        let Self { problem, dynamics, stepper, solution, progress, .. } = self;
        let (time, direction) = (progress.solution_time(), progress.direction());
        let search = Search { problem, dynamics, time, direction };
        let upstream = &mut stepper.transport.upstream;
        let wanted = search.wanted_step(upstream, bend, remaining / progress.step_share);
        let mut size = wanted * progress.step_share;
        loop {
            if size < wanted {
                let search = Search { problem, dynamics, time, direction };
                size = search.cut_step(&mut stepper.transport.upstream, size);
            }
            let share = if size < wanted { size / wanted } else { 1.0 };
            if size * (1.0 + SLIVER) >= remaining {
                size = remaining;
            } else if size < SHORTEST_STEP * problem.scenario.end_time {
                let cause =
                    "the step shrank to nothing, because the velocity is not finite or not smooth somewhere";
                return Err(self.unstable(size, cause.into()));
            }
            if stepper.advance(problem, dynamics, solution, time, direction * size).is_ok() {
                return Ok((size, share));
            }
            size /= 2.0;
        }
    }

    /// The share by which ∫ u² has outgrown the true solution's.
    pub(super) fn excess(&self) -> f64 {
        self.progress.baseline.excess(&self.norms, self.compression(self.time()))
    }

    /// A bound on ∫ max |∇·a| dt up to `time`.
    fn compression(&self, time: f64) -> f64 {
        self.dynamics.flow().divergence * time
    }

    pub(super) fn refresh_velocity(&mut self) {
        if let Dynamics::Coupled(model) = &mut self.dynamics {
            model.solve_present(&self.solution);
        }
    }

    pub(super) fn bounds(&self) -> Option<[f64; 2]> {
        let [low, high] = self.problem.bounds?;
        Some(match self.progress.painted_range {
            Some([least, most]) if high.is_finite() => [low.min(least), high.max(most)],
            _ => [low, high],
        })
    }

    /// The refusal of a step of this size.
    fn unstable(&self, size: f64, mut cause: String) -> Error {
        let flow = self.dynamics.flow();
        let cfl = size * self.problem.cell_rate(flow);
        let limit = self.stable_cfl().filter(|&limit| limit < cfl);
        if let Some(limit) = limit {
            let scheme = if self.problem.method == Method::Rkdg { "RKDG" } else { "ELDG" };
            let (cfl, limit, degree) = (significant(cfl, 3), significant(limit, 3), self.scenario().degree);
            cause += &format!(
                ", because CFL {cfl} is beyond the limit of about {limit} for degree-{degree} {scheme} here"
            );
        }
        let below_limit = limit.map_or((cfl / 2.0).min(2.0), |limit| 0.86 * limit);
        // A step must also be short against the velocity's own period.
        let stable_cfl =
            significant(below_limit.min(0.25 * self.problem.cell_rate(flow) / flow.frequency), 2);
        let advice = match self.scenario().cfl {
            Cfl::Fixed(_) => format!("CFL {stable_cfl} or \"auto\" would work"),
            Cfl::Auto => {
                "The steps were automatic, so the velocity or the data are too rough for this mesh".into()
            }
        };
        Error::Unstable { time: self.time(), step: self.steps() + 1, cause, stable_cfl, advice }
    }
}
