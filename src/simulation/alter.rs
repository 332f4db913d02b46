//! Changing a run while it goes on: painting on it, turning time round, and new settings.

use super::Simulation;
use super::diagnostics::Integrals;
use super::health::{Baseline, Norms};
use super::problem::Problem;
use crate::mesh::Patch;
use crate::model::{Dynamics, Source};
use crate::scenario::Model;
use crate::{Error, Scenario, transport};

impl Simulation {
    /// Adds `amount · (1 − r²)³` inside the ellipse r < 1 about `centre`.
    pub(crate) fn paint(&mut self, centre: [f64; 2], radius: [f64; 2], amount: f64) {
        let mesh = &self.problem.mesh;
        let bump = |point: [f64; 2]| {
            let offsets =
                mesh.axes().enumerate().map(|(c, axis)| axis.separation(centre[c], point[c]) / radius[c]);
            amount * (1.0 - offsets.map(|offset| offset * offset).sum::<f64>()).max(0.0).powi(3)
        };
        let values = |patch: &Patch| {
            let values: Vec<_> = patch.x.iter().zip(&patch.y).map(|(&x, &y)| bump([x, y])).collect();
            if values.iter().all(|value| value.abs() < 1e100) { Ok(values) } else { Err(()) }
        };
        let Ok(stroke) = mesh.project(self.solution.degree, values) else { return };
        self.solution.blend(1.0, 1.0, &stroke);
        self.progress.painted_range = Some(Integrals::of(mesh, &self.solution, false).range);
        if let Some(bounds) = self.bounds() {
            transport::limit(mesh, &mut self.solution, bounds);
        }
        self.restart_comparisons();
        self.refresh_velocity();
    }

    /// Turns a Vlasov–Poisson run round, so that it unwinds to its start; or forwards again.
    pub(crate) fn reverse_time(&mut self) -> Result<(), Error> {
        if self.scenario().model != Model::VlasovPoisson {
            return Err(Error::input("reverse", "only a Vlasov–Poisson run can be reversed"));
        }
        self.progress.turn();
        Ok(())
    }

    /// Goes on from the present solution with other settings. Gives `false`, changing nothing, if they need a
    /// fresh start: another model, mesh, degree or initial data, or an end time that has passed.
    #[doc(hidden)]
    pub fn retune(&mut self, scenario: &Scenario) -> Result<bool, Error> {
        let old = self.scenario();
        let same_start = (old.model, &old.axes, &old.grading, old.degree, &old.initial)
            == (scenario.model, &scenario.axes, &scenario.grading, scenario.degree, &scenario.initial);
        let has_passed = self.time() > self.progress.end_of_leg(scenario.end_time);
        if !same_start || has_passed || (self.progress.backward && old.end_time != scenario.end_time) {
            return Ok(false);
        }
        let same_flow = old.velocity == scenario.velocity;
        let closure = match &self.dynamics {
            Dynamics::Given(given, _) if matches!(given.source, Source::Closure(_)) => {
                Some(given.source.clone())
            }
            _ => None,
        };
        *self =
            Self::assemble(Problem::new(scenario)?, closure, self.solution.clone(), self.progress.clone())?;
        if !same_flow && self.steps() > 0 {
            self.restart_comparisons();
        }
        Ok(true)
    }

    /// The past no longer tells what the solution should be, so norms and mass are compared with the present ones.
    fn restart_comparisons(&mut self) {
        self.progress.altered = true;
        self.norms = Norms::measure(&self.problem.mesh, &self.solution);
        self.progress.baseline = Baseline::of(&self.problem.mesh, &self.solution);
    }
}
