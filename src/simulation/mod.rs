//! A scenario in motion: step control, exponential integrators and diagnostics.

mod diagnostics;
mod errors;
mod health;
#[cfg(any(target_arch = "wasm32", test))]
mod inspect;
mod integrator;
#[cfg(any(target_arch = "wasm32", test))]
mod interact;
mod problem;
mod progress;
mod retune;
mod sampling;
mod snapshot;
mod step_size;
mod stepping;
mod warnings;

use std::sync::Arc;

pub use diagnostics::Diagnostics;
pub use errors::Errors;
pub(crate) use progress::Progress;
pub(crate) use snapshot::Snapshot;

use crate::mesh::Field;
use crate::model::{Dynamics, Source};
use crate::{Error, Scenario};
use integrator::Stepper;
use problem::Problem;

/// A scenario being solved.
///
/// Steps use the threads of the current [rayon](https://docs.rs/rayon) pool, and give the same result on any number.
#[derive(Clone)]
pub struct Simulation {
    problem: Problem,
    dynamics: Dynamics,
    solution: Field,
    /// Those of the solution.
    norms: health::Norms,
    stepper: Stepper,
    progress: Progress,
}

impl Simulation {
    /// Projects the initial data, ready for the first step.
    ///
    /// # Errors
    /// Refuses what only evaluating the formulas can show: a value that is not finite, a velocity that is not
    /// periodic on a periodic domain, a limiter that cannot apply, or a run of more than 10⁸ steps.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::start(scenario, None)
    }

    /// Like [`Simulation::new`] for the `transport` model, with `velocity([x, y], t)` in place of the scenario's.
    /// In 1D, `y` is 0 and the second component is not used. The scenario's `exact`, if any, must fit this velocity.
    ///
    /// # Errors
    /// As [`Simulation::new`], and for any other model.
    pub fn with_velocity(
        scenario: &Scenario,
        velocity: impl Fn([f64; 2], f64) -> [f64; 2] + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Self::start(scenario, Some(Source::Closure(Arc::new(velocity))))
    }

    fn start(scenario: &Scenario, closure: Option<Source>) -> Result<Self, Error> {
        let problem = Problem::new(scenario)?;
        let solution = problem.initial_solution()?;
        let progress = Progress::start(health::Baseline::of(&problem.mesh, &solution), closure.is_some());
        let mut simulation = Self::assemble(problem, closure, solution, progress)?;
        simulation.warn_of_source_mean();
        Ok(simulation)
    }

    fn assemble(
        problem: Problem,
        closure: Option<Source>,
        solution: Field,
        progress: Progress,
    ) -> Result<Self, Error> {
        let dynamics = problem.dynamics(closure, &solution)?;
        let norms = health::Norms::measure(&problem.mesh, &solution);
        let simulation =
            Self { stepper: Stepper::new(&problem), problem, dynamics, solution, norms, progress };
        simulation.check_step_count()?;
        Ok(simulation)
    }

    /// The time that has passed. It goes on rising while a reversed run unwinds.
    pub fn time(&self) -> f64 {
        self.progress.time
    }

    /// When the run ends: the scenario's end time, or twice that with `reverse`.
    pub fn end_time(&self) -> f64 {
        let scenario = self.scenario();
        let way_back = if scenario.reverse && !self.progress.backward { scenario.end_time } else { 0.0 };
        self.progress.end_of_leg(scenario.end_time) + way_back
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.progress.steps
    }

    /// Whether the end time has been reached.
    pub fn is_finished(&self) -> bool {
        self.time() >= self.end_time()
    }

    /// The scenario being solved.
    pub fn scenario(&self) -> &Scenario {
        &self.problem.scenario
    }

    /// What the user should know about this run, in the order it came up.
    pub fn warnings(&self) -> &[String] {
        &self.progress.warnings
    }

    /// `[low, high]` for each direction.
    pub fn domain(&self) -> Vec<[f64; 2]> {
        self.problem.mesh.axes().map(|axis| [axis.low, axis.high]).collect()
    }

    /// The number of cells in each direction.
    pub fn cells(&self) -> Vec<usize> {
        self.problem.mesh.axes().map(|axis| axis.cells).collect()
    }
}

impl std::fmt::Debug for Simulation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Simulation")
            .field("time", &self.time())
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}
