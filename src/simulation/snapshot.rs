//! A run taken apart for saving, and put together again.

use super::run::Setup;
use super::{Progress, Simulation};
use crate::mesh::Field;
use crate::{Error, Scenario};

pub(crate) struct Snapshot {
    pub(crate) scenario: Scenario,
    /// `[row][column][mode]`
    pub(crate) coefficients: Vec<f64>,
    pub(crate) progress: Progress,
    /// The velocity is a Rust closure, which a snapshot does not hold.
    pub(crate) has_closure: bool,
}

impl Simulation {
    pub(crate) fn snapshot(&self) -> Snapshot {
        let coefficients = self.solution.coefficients();
        Snapshot {
            scenario: self.scenario().clone(),
            coefficients,
            progress: self.progress.clone(),
            has_closure: self.setup.closure.is_some(),
        }
    }

    pub(crate) fn resume(
        Snapshot { scenario, coefficients, progress, has_closure }: Snapshot,
    ) -> Result<Self, Error> {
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
        if has_closure {
            return Err(Error::input(
                "velocity",
                "this run's velocity was a Rust closure, which a saved state cannot hold",
            ));
        }
        if !is_consistent(&progress, &scenario) {
            return Err(Error::input("progress", "the saved time, step or norms do not fit the scenario"));
        }
        let setup = Setup::new(&scenario, None)?;
        let mut solution = Field::zero(&setup.numerics.mesh, scenario.degree);
        solution.set_coefficients(&coefficients);
        Self::assemble(setup, solution, progress)
    }
}

fn is_consistent(progress: &Progress, scenario: &Scenario) -> bool {
    let end = scenario.end_time;
    let Progress { clock, pace, .. } = progress;
    // A clock much larger than the run would swallow steps in rounding.
    (0.0..=1e3 * end).contains(&clock.reading)
        && clock.solution_time() <= end * (1.0 + 1e-9)
        && (clock.reading - clock.origin) * clock.direction() >= 0.0
        && (scenario.model.is_reversible || (!clock.backward && clock.origin == 0.0))
        && pace.step_share > 0.0
        && pace.step_share <= 1.0
        && pace.steps.max(pace.cut_steps) < u64::MAX / 2
        && progress.baseline.is_valid()
        && progress.ledger.is_valid()
        && progress.painted_range.is_none_or(|[low, high]| low <= high)
}
