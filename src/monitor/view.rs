//! What a check may look at.

use super::{Baseline, Norms};
use crate::equation::{Equation, Terms};
use crate::error::significant;
use crate::mesh::Field;
use crate::time::{Clock, Failure, Numerics, Pace};

/// A run just after a step.
pub(crate) struct View<'a> {
    pub(crate) numerics: &'a Numerics,
    pub(crate) equation: &'a dyn Equation,
    pub(crate) clock: &'a Clock,
    pub(crate) pace: &'a Pace,
    /// The letters of the coordinates, for messages.
    pub(crate) coordinates: [char; 2],
    pub(crate) solution: &'a Field,
    pub(crate) norms: &'a Norms,
    pub(crate) baseline: &'a Baseline,
    pub(crate) terms: &'a Terms,
    /// The range of the values on the boundary, if it takes any.
    pub(crate) boundary_range: [f64; 2],
    /// The range that the source keeps, unless the solution no longer comes from the scenario's data.
    pub(crate) kept_range: Option<[f64; 2]>,
    /// Why the step was cut, if it was.
    pub(crate) failure: Option<Failure>,
}

impl View<'_> {
    /// The time, for a message.
    pub(super) fn now(&self) -> f64 {
        significant(self.clock.reading, 4)
    }
}
