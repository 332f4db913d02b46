//! A run as plain data for saving, and its reconstruction.

use std::sync::Arc;

use eldg_mesh::triangulation::Triangulation;
use eldg_mesh::{Field, State};

use super::monitor::Integrals;
use super::setup::Setup;
use super::{FieldHistory, Progress, Simulation, meshing};
use crate::problem::scenario::Limiter;
use crate::{Error, Scenario};

pub(crate) struct Snapshot {
    pub(crate) scenario: Scenario,
    pub(crate) triangulation: Option<Arc<Triangulation>>,
    /// `[field][cell][mode]`, with the cells in the order of the rows.
    pub(crate) coefficients: Vec<f64>,
    pub(crate) progress: Progress,
    /// The velocity is a Rust closure, which a snapshot does not hold.
    pub(crate) has_closure: bool,
    /// Whether the coefficients differ from those that were saved. `None` for an old state with no fingerprint.
    pub(crate) is_edited: Option<bool>,
}

impl Simulation {
    /// What a saved state must hold of the mesh. A grid follows from its scenario.
    pub(crate) fn triangulation(&self) -> Option<&Arc<Triangulation>> {
        self.setup.triangles.as_ref().map(|triangles| &triangles.triangulation)
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let coefficients = self.solution.iter().flat_map(Field::coefficients).collect();
        Snapshot {
            scenario: self.scenario().clone(),
            triangulation: self.triangulation().cloned(),
            coefficients,
            progress: self.progress.clone(),
            has_closure: self.setup.closure.is_some(),
            is_edited: Some(false),
        }
    }

    pub(crate) fn resume(
        Snapshot { scenario, triangulation, coefficients, progress, has_closure, is_edited }: Snapshot,
    ) -> Result<Self, Error> {
        let cells: usize = meshing::cell_counts(&scenario, triangulation.as_deref()).iter().product();
        let triangles = triangulation.map(|saved| meshing::restored(&scenario, saved)).transpose()?;
        let expected = scenario.fields.len()
            * cells
            * eldg_mesh::element::modes(scenario.axes.len(), scenario.degree).len();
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
        let setup = Setup::on(triangles, &scenario, None)?;
        let mut solution = setup.numerics.zero_state();
        set_coefficients(&mut solution, &coefficients);
        if is_edited == Some(true) {
            return Self::with_new_data(setup, solution, progress);
        }
        let mut simulation = Self::assemble(setup, solution, progress)?;
        if is_edited.is_some() {
            return Ok(simulation);
        }
        if simulation.looks_edited() {
            return Self::with_new_data(simulation.setup, simulation.solution, simulation.progress);
        }
        // A state with no fingerprint also lacks the range of its data.
        let mesh = simulation.mesh();
        simulation.progress.histories[0].baseline.range =
            Integrals::of(mesh, simulation.solution.main()).range;
        Ok(simulation)
    }

    /// The coefficients as they are stored: for each field and row, a line for each mode.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn lines(&self) -> impl Iterator<Item = &[f64]> {
        let layout = self.mesh().layout();
        let rows = self.solution.iter().flat_map(move |field| (0..layout.rows).map(move |j| (field, j)));
        rows.flat_map(move |(field, j)| {
            (0..field.modes.len()).map(move |mode| &field.row(j).line(mode)[..layout.cells_in_row(j)])
        })
    }

    /// Like [`Self::resume`], in place. A snapshot of the same scenario skips the checks and the setup.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn adopt(&mut self, snapshot: Snapshot) -> Result<(), Error> {
        let ranges = |progress: &Progress| {
            let histories = progress.histories.iter();
            histories.map(|history| [history.new_range, history.painted_range]).collect::<Vec<_>>()
        };
        let has_same_data =
            snapshot.is_edited == Some(false) && ranges(&snapshot.progress) == ranges(&self.progress);
        let has_same_mesh = snapshot.triangulation.as_ref() == self.triangulation();
        if !has_same_data || !has_same_mesh || snapshot.scenario.to_value() != self.scenario().to_value() {
            *self = Self::resume(snapshot)?;
            return Ok(());
        }
        set_coefficients(&mut self.solution, &snapshot.coefficients);
        self.progress = snapshot.progress;
        self.measure();
        self.controller.stepper.system_mut().observe(&self.solution);
        Ok(())
    }

    /// Continues with the coefficients as new initial data, and forgets the fields' histories.
    fn with_new_data(setup: Setup, solution: State, progress: Progress) -> Result<Self, Error> {
        let Progress { clock, step_history, .. } = progress;
        let mut progress = Progress { clock, step_history, ..Progress::start(solution.len()) };
        for ((field, own), history) in
            solution.iter().zip(&setup.numerics.fields).zip(&mut progress.histories)
        {
            let [mut low, high] = Integrals::of(&own.mesh, field).range;
            // The projection of non-negative data can undershoot zero, but its cell means cannot.
            if own.limiter == Limiter::Positive && field.range_of_means()[0] > -1e-6 * high {
                low = low.max(0.0);
            }
            history.new_range = Some([low, high]);
        }
        let mut simulation = Self::assemble(setup, solution, progress)?;
        simulation.restart_comparisons();
        simulation.warn_of_source_mean();
        Ok(simulation)
    }

    /// Whether the main field's norms are further from its baseline than any run could take them. The tolerance of 1e-6
    /// lets a state be saved in single precision.
    fn looks_edited(&self) -> bool {
        let (baseline, norms) = (&self.progress.histories[0].baseline, &self.norms[0]);
        let growth = self.system().main().growth(self.time());
        let is_closed = self.steps() == 0 || self.mesh().axes().all(|axis| axis.is_periodic());
        (is_closed && (norms.mass - baseline.mass).abs() > 1e-6 * baseline.l1)
            || (self.steps() == 0 && (norms.square - baseline.square).abs() > 1e-6 * baseline.square)
            || baseline.excess(norms, growth) > 0.1
            || baseline.instability(norms, growth).is_some()
    }
}

fn is_consistent(progress: &Progress, scenario: &Scenario) -> bool {
    let end = scenario.end_time;
    let Progress { clock, step_history, .. } = progress;
    // An elapsed time much larger than the run would lose whole steps to rounding.
    (0.0..=1e3 * end).contains(&clock.elapsed)
        && clock.solution_time() <= end * (1.0 + 1e-9)
        && (clock.elapsed - clock.origin) * clock.direction() >= 0.0
        && (scenario.model.is_reversible || (!clock.backward && clock.origin == 0.0))
        && step_history.is_valid()
        && progress.histories.len() == scenario.fields.len()
        && progress.histories.iter().all(FieldHistory::is_valid)
}

fn set_coefficients(solution: &mut State, coefficients: &[f64]) {
    let each = coefficients.chunks_exact(coefficients.len() / solution.len());
    solution.iter_mut().zip(each).for_each(|(field, coefficients)| field.set_coefficients(coefficients));
}

#[cfg(test)]
mod tests {
    use crate::{Scenario, Simulation};

    /// The page's timeline depends on this.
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
