//! A run taken apart for saving, and put together again.

use super::problem::Problem;
use super::{Progress, Simulation};
use crate::mesh::Field;
use crate::{Error, Scenario};

pub(crate) struct Snapshot {
    pub(crate) scenario: Scenario,
    /// `[row][column][mode]`
    pub(crate) coefficients: Vec<f64>,
    pub(crate) progress: Progress,
}

impl Simulation {
    pub(crate) fn snapshot(&self) -> Snapshot {
        let coefficients = self.solution.coefficients();
        Snapshot { scenario: self.scenario().clone(), coefficients, progress: self.progress.clone() }
    }

    pub(crate) fn resume(Snapshot { scenario, coefficients, progress }: Snapshot) -> Result<Self, Error> {
        let cells: usize = scenario.axes.iter().map(|axis| axis.cells).product();
        let expected = cells * crate::element::modes(scenario.axes.len(), scenario.degree).len();
        if coefficients.len() != expected {
            let message =
                format!("the scenario needs {expected}, but the state holds {}", coefficients.len());
            return Err(Error::input("coefficients", message));
        }
        if !coefficients.iter().all(|value| value.abs() < 1e120) {
            return Err(Error::input("coefficients", "some are not finite, or are too large to square"));
        }
        if progress.has_closure {
            return Err(Error::input(
                "velocity",
                "this run's velocity was a Rust closure, which a saved state cannot hold",
            ));
        }
        if !is_consistent(&progress, &scenario) {
            return Err(Error::input("progress", "the saved time, step or norms do not fit the scenario"));
        }
        let problem = Problem::new(&scenario)?;
        let mut solution = Field::zero(&problem.mesh, scenario.degree);
        solution.set_coefficients(&coefficients);
        Self::assemble(problem, None, solution, progress)
    }
}

fn is_consistent(progress: &Progress, scenario: &Scenario) -> bool {
    let end = scenario.end_time;
    let can_turn = scenario.model == crate::scenario::Model::VlasovPoisson;
    // A clock much larger than the run would swallow steps in rounding.
    (0.0..=1e3 * end).contains(&progress.time)
        && progress.solution_time() <= end * (1.0 + 1e-9)
        && (progress.time - progress.origin) * progress.direction() >= 0.0
        && (can_turn || (!progress.backward && progress.origin == 0.0))
        && progress.step_share > 0.0
        && progress.step_share <= 1.0
        && progress.steps.max(progress.cut_steps) < u64::MAX / 2
        && progress.baseline.is_valid()
        && progress.painted_range.is_none_or(|[low, high]| low <= high)
}
