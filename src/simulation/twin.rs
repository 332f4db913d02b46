//! Copies of a run with other cells, for estimating its error.

use super::setup::Setup;
use super::{Progress, Simulation};
use crate::time::{Control, smooth_norm};
use crate::{Error, Scenario};

impl Simulation {
    /// This run for a scenario that differs in its mesh: from the start, or from now if it no longer has one.
    pub(crate) fn twin(&self, scenario: &Scenario) -> Result<Self, Error> {
        let setup = Setup::new(scenario, self.setup.closure.clone())?;
        if !self.progress.altered {
            return Self::start(setup);
        }
        let values = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(&x, &y)| self.point_value(x, y)).collect();
        let solution =
            setup.numerics.mesh.project::<Error>(scenario.degree, |patch| Ok(values(&patch.x, &patch.y)))?;
        let mut twin =
            Self::assemble(setup, solution, Progress { control: Control::START, ..self.progress.clone() })?;
        twin.restart_comparisons();
        Ok(twin)
    }

    /// Whether it was painted on, retuned or edited, so that its scenario no longer leads to it.
    pub(crate) fn is_altered(&self) -> bool {
        self.progress.altered
    }

    /// The L2 distance from a run on the same mesh, without what wiggles from cell to cell.
    pub(crate) fn smooth_distance(&self, other: &Self) -> f64 {
        let mut difference = self.solution.clone();
        difference.blend(1.0, -1.0, &other.solution);
        smooth_norm(self.mesh(), &difference, &mut vec![0.0; self.mesh().x.cells])
    }

    /// The least that the L2 error can be, given how much of a norm that the equation keeps has been lost.
    pub(crate) fn least_error(&self) -> f64 {
        let lost = (self.progress.baseline.square.sqrt() - self.norms.square.sqrt()).abs();
        if self.equation.keeps_norm(self.mesh()) && !self.scenario().terms.has_right_side() {
            lost / self.mesh().area().sqrt()
        } else {
            0.0
        }
    }

    /// The order of the scheme in time.
    pub(crate) fn time_order(&self) -> f64 {
        crate::time::time_order(&self.setup.numerics)
    }
}
