//! A run taken apart for saving, and put together again.

use super::setup::Setup;
use super::{Progress, Simulation};
use crate::mesh::Field;
use crate::monitor::Integrals;
use crate::scenario::Limiter;
use crate::{Error, Scenario};

pub(crate) struct Snapshot {
    pub(crate) scenario: Scenario,
    /// `[row][column][mode]`
    pub(crate) coefficients: Vec<f64>,
    pub(crate) progress: Progress,
    /// The velocity is a Rust closure, which a snapshot does not hold.
    pub(crate) has_closure: bool,
    /// The coefficients are not those that were saved. `None` for a state that does not tell.
    pub(crate) is_edited: Option<bool>,
}

impl Simulation {
    pub(crate) fn snapshot(&self) -> Snapshot {
        let coefficients = self.solution.main().coefficients();
        Snapshot {
            scenario: self.scenario().clone(),
            coefficients,
            progress: self.progress.clone(),
            has_closure: self.setup.closure.is_some(),
            is_edited: Some(false),
        }
    }

    pub(crate) fn resume(
        Snapshot { scenario, coefficients, progress, has_closure, is_edited }: Snapshot,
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
        if is_edited == Some(true) {
            return Self::with_new_data(setup, solution, progress);
        }
        let mut simulation = Self::assemble(setup, solution, progress)?;
        if is_edited.is_some() {
            return Ok(simulation);
        }
        if simulation.looks_edited() {
            return Self::with_new_data(
                simulation.setup,
                simulation.solution.main().clone(),
                simulation.progress,
            );
        }
        // Such a state has no range either.
        let mesh = simulation.mesh();
        simulation.progress.baseline.range = Integrals::of(mesh, simulation.solution.main()).range;
        Ok(simulation)
    }

    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The coefficients as they are stored: for each row, a line for each mode.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn lines(&self) -> impl Iterator<Item = &[f64]> {
        let (mesh, field) = (self.mesh(), self.solution.main());
        let modes =
            move |row| (0..field.modes.len()).map(move |mode| &field.row(row).line(mode)[..mesh.x.cells]);
        (0..mesh.y.cells).flat_map(modes)
    }

    /// Becomes what [`Self::resume`] would give. A snapshot of this very scenario is taken on trust.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn adopt(&mut self, snapshot: Snapshot) -> Result<(), Error> {
        let has_same_data = snapshot.is_edited == Some(false)
            && snapshot.progress.new_range == self.progress.new_range
            && snapshot.progress.painted_range == self.progress.painted_range;
        if !has_same_data || snapshot.scenario.to_value() != self.scenario().to_value() {
            *self = Self::resume(snapshot)?;
            return Ok(());
        }
        self.solution.main_mut().set_coefficients(&snapshot.coefficients);
        self.progress = snapshot.progress;
        self.norms = crate::monitor::Norms::measure(
            self.mesh(),
            self.solution.main(),
            self.progress.baseline.background,
        );
        self.equation.observe(self.solution.main());
        Ok(())
    }

    /// Goes on from coefficients that are new data, and forgets all that was known of the old.
    fn with_new_data(setup: Setup, solution: Field, progress: Progress) -> Result<Self, Error> {
        let mesh = &setup.numerics.mesh;
        let [mut low, high] = Integrals::of(mesh, &solution).range;
        // A polynomial dips below data that are not negative, but a cell's mean does not.
        if setup.scenario.limiter == Limiter::Positive && solution.range_of_means()[0] > -1e-6 * high {
            low = low.max(0.0);
        }
        let Progress { clock, pace, .. } = progress;
        let progress = Progress { clock, pace, new_range: Some([low, high]), ..Progress::start() };
        let mut simulation = Self::assemble(setup, solution, progress)?;
        simulation.restart_comparisons();
        simulation.warn_of_source_mean();
        Ok(simulation)
    }

    /// Whether the solution has norms that no run could have come to from its baseline.
    fn looks_edited(&self) -> bool {
        let (baseline, growth) = (&self.progress.baseline, self.equation.growth(self.time()));
        let is_closed = self.steps() == 0 || self.mesh().axes().all(|axis| axis.is_periodic());
        (is_closed && (self.norms.mass - baseline.mass).abs() > 1e-6 * baseline.l1)
            || (self.steps() == 0 && (self.norms.square - baseline.square).abs() > 1e-6 * baseline.square)
            || baseline.excess(&self.norms, growth) > 0.1
            || baseline.instability(&self.norms, growth).is_some()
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
        && pace.is_valid()
        && progress.baseline.is_valid()
        && progress.ledger.is_valid()
        && [progress.painted_range, progress.new_range].into_iter().flatten().all(|[low, high]| low <= high)
}

#[cfg(test)]
mod tests {
    use crate::{Scenario, Simulation};

    /// The page's timeline rests on this.
    #[test]
    fn a_run_that_is_put_back_passes_through_the_same_states() {
        for (name, _) in Scenario::presets() {
            let scenario = Scenario::preset(name).unwrap().with("cells", "16").unwrap();
            let mut run = Simulation::new(&scenario).unwrap();
            let take_step = |run: &mut Simulation| (run.step().is_ok(), run.freeze(), run.diagnostics());
            let passed: Vec<_> = (0..10).map(|_| take_step(&mut run)).collect();
            assert!(Simulation::thaw(&run.freeze()).unwrap().save() == run.save(), "{name}");
            run.restore(&passed[2].1).unwrap();
            assert!(run.diagnostics() == passed[2].2, "{name}");
            assert!(passed[3..].iter().all(|state| take_step(&mut run) == *state), "{name}");
        }
    }
}
