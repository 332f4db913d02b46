//! What a user can do to a running solution: change its settings, paint on it, and reverse time.

#[cfg(any(target_arch = "wasm32", test))]
use eldg_mesh::Quadrature;

use super::Simulation;
use crate::{Error, Scenario};

impl Simulation {
    /// Continues from the present solution with other settings. Returns `false` and changes nothing if they need a
    /// restart: another model, mesh, degree or initial data, or an end time that has passed.
    #[doc(hidden)]
    pub fn retune(&mut self, scenario: &Scenario) -> Result<bool, Error> {
        let (old, clock) = (self.scenario(), &self.progress.clock);
        let has_passed = self.time() > clock.end_of_leg(scenario.end_time);
        if !old.can_continue_as(scenario)
            || has_passed
            || (clock.backward && old.end_time != scenario.end_time)
        {
            return Ok(false);
        }
        let is_same_problem = old.is_same_problem(scenario);
        let setup = self.setup.changed(scenario)?;
        let mut progress = self.progress.clone();
        if old.to_value() != scenario.to_value() {
            progress.step_history = progress.step_history.without_estimate();
        }
        *self = Self::assemble(setup, self.solution.clone(), progress)?;
        if !is_same_problem {
            self.progress.altered |= self.steps() > 0;
            self.take_baseline();
        }
        Ok(true)
    }

    /// Adds `amount · (1 − r²)³` to a field, inside the ellipse r < 1 about `centre`.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn paint(&mut self, field: usize, centre: [f64; 2], radius: [f64; 2], amount: f64) {
        let mesh = &self.setup.numerics.mesh;
        let bump = |point: [f64; 2]| {
            let offsets =
                mesh.axes().enumerate().map(|(c, axis)| separation(&axis, centre[c], point[c]) / radius[c]);
            amount * (1.0 - offsets.map(|offset| offset * offset).sum::<f64>()).max(0.0).powi(3)
        };
        if let Some(fluid) = self.setup.scenario.fluid() {
            fluid.compress(mesh, &mut self.solution, &bump);
            return self.restart_comparisons();
        }
        let values = |patch: &eldg_mesh::Patch| {
            let values: Vec<_> = patch.x.iter().zip(&patch.y).map(|(&x, &y)| bump([x, y])).collect();
            if values.iter().all(|value| value.abs() < 1e100) { Ok(values) } else { Err(()) }
        };
        let Ok(stroke) = mesh.project(self.solution.main().degree, values) else { return };
        self.solution[field].blend(1.0, 1.0, &stroke);
        let range = super::monitor::Integrals::of(mesh, &self.solution[field]).range;
        self.progress.histories[field].painted_range = Some(range);
        crate::discretisation::of(mesh).limit(self.limiting(field), None, &mut self.solution[field]);
        // The field is no longer non-negative, so the reaction must stop clipping it at zero.
        if self.setup.numerics.fields[field].keeps_sign
            && range[0] < 0.0
            && let Ok(rebuilt) =
                Self::assemble(self.setup.clone(), self.solution.clone(), self.progress.clone())
        {
            *self = rebuilt;
        }
        self.restart_comparisons();
    }

    /// Reverses the direction of time in a Vlasov–Poisson run. Going backward, it ends at its initial time.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn reverse_time(&mut self) -> Result<(), Error> {
        if !self.scenario().model.is_reversible {
            return Err(Error::input("reverse", "only a Vlasov–Poisson run can be reversed"));
        }
        self.progress.clock.reverse();
        Ok(())
    }
}

/// `to − from`, the short way round a periodic axis.
#[cfg(any(target_arch = "wasm32", test))]
fn separation(axis: &eldg_mesh::Axis, from: f64, to: f64) -> f64 {
    let periods = if axis.is_periodic() { ((to - from) / axis.length()).round() } else { 0.0 };
    to - from - periods * axis.length()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use crate::Simulation;

    #[test]
    fn a_stroke_on_a_corner_wraps_round_and_voids_the_error() {
        let mut simulation = Simulation::of_link("preset=swirl&cells=32");
        let before = simulation.diagnostics().mass;
        simulation.paint(0, [PI, PI], [1.0, 0.5], 2.0);
        let after = simulation.diagnostics();
        assert!((after.mass - before - 2.0 * 0.5 * PI / 4.0).abs() < 1e-5);
        assert!(simulation.sample(&[-3.1], &[-3.1])[0] > 1.8);
        simulation.run().unwrap();
        assert!(simulation.diagnostics().mass_drift.abs() < 1e-14 && simulation.true_errors().is_none());
    }

    #[test]
    fn turning_time_round_unwinds_to_the_initial_data() {
        let mut simulation = Simulation::of_link("preset=landau-strong&cells=32");
        (0..6).for_each(|_| simulation.step().unwrap());
        let turn = simulation.time();
        simulation.reverse_time().unwrap();
        simulation.run().unwrap();
        assert_eq!(simulation.time(), 2.0 * turn);
        assert!(simulation.diagnostics().errors.unwrap().l1 < 1e-4);
        simulation.reverse_time().unwrap();
        assert_eq!(simulation.end_time(), 2.0 * turn + 40.0);
    }
}
