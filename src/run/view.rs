//! What the analysis and the output may read of a run.

use eldg_formula::Program;
use eldg_mesh::{Field, Mesh};

use super::monitor::Norms;
use super::{FieldHistory, Progress};
use crate::Scenario;
use crate::discretisation::FieldSpec;
use crate::problem::equation::Equation;

/// A read-only view of one field of a run, at the present time.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) scenario: &'a Scenario,
    /// The field's index in the run.
    pub(crate) index: usize,
    pub(crate) spec: &'a FieldSpec,
    pub(crate) mesh: &'a Mesh,
    pub(crate) equation: Equation<'a>,
    pub(crate) progress: &'a Progress,
    pub(crate) history: &'a FieldHistory,
    pub(crate) field: &'a Field,
    pub(crate) norms: &'a Norms,
    pub(crate) initial: &'a Program,
    pub(crate) exact: Option<&'a Program>,
}

impl View<'_> {
    /// The `t` of the equation, which falls while a reversed run goes backward.
    pub(crate) fn time(&self) -> f64 {
        self.progress.clock.solution_time()
    }
}
