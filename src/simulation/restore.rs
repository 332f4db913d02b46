//! Going to another state of the same run, without setting the run up again.

use super::{Progress, Simulation, Snapshot};
use crate::Error;
use crate::monitor::Norms;

impl Simulation {
    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The coefficients as they are stored: for each row, a line for each mode.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &[f64]> {
        let (mesh, field) = (self.mesh(), &self.solution);
        let modes =
            move |row| (0..field.modes.len()).map(move |mode| &field.row(row).line(mode)[..mesh.x.cells]);
        (0..mesh.y.cells).flat_map(modes)
    }

    /// Becomes what [`Self::resume`] would give. A snapshot of this very scenario is taken on trust.
    pub(crate) fn adopt(&mut self, snapshot: Snapshot) -> Result<(), Error> {
        let has_same_data =
            snapshot.is_edited == Some(false) && snapshot.progress.new_range == self.progress.new_range;
        if !has_same_data || snapshot.scenario.to_value() != self.scenario().to_value() {
            *self = Self::resume(snapshot)?;
            return Ok(());
        }
        self.solution.set_coefficients(&snapshot.coefficients);
        self.progress = snapshot.progress;
        let (numerics, background) = (&mut self.setup.numerics, self.progress.baseline.background);
        numerics.follow(self.progress.control.cf4_since.is_some());
        self.stepper.set_background(numerics, background);
        self.norms = Norms::measure(&numerics.mesh, &self.solution, background);
        self.equation.observe(&self.solution);
        Ok(())
    }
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
