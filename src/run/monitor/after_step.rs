//! The input of the checks that follow each step.

use eldg_formula::text::significant;
use eldg_mesh::Field;

use super::{Baseline, Norms};
use crate::discretisation::{Failure, FieldSpec, Numerics};
use crate::problem::equation::{Equation, System};
use crate::time::{Clock, StepHistory};

/// One field of a run, just after a step.
pub(crate) struct AfterStep<'a> {
    pub(crate) numerics: &'a Numerics,
    pub(crate) system: &'a dyn System,
    pub(crate) spec: &'a FieldSpec,
    pub(crate) equation: Equation<'a>,
    pub(crate) clock: &'a Clock,
    pub(crate) step_history: &'a StepHistory,
    pub(crate) solution: &'a Field,
    pub(crate) norms: &'a Norms,
    pub(crate) baseline: &'a Baseline,
    /// Why the step was cut, if it was.
    pub(crate) failure: Option<Failure>,
}

impl AfterStep<'_> {
    /// The time, for a message.
    pub(super) fn now(&self) -> f64 {
        significant(self.clock.elapsed, 4)
    }
}
