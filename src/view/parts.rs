//! The parts of a run that its readers need. How it steps is not among them.

use crate::Scenario;
use crate::equation::Equation;
use crate::formula::Program;
use crate::mesh::{Field, Mesh};
use crate::monitor::Norms;
use crate::simulation::Progress;

/// A read-only view of one field of a run, at the present time.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) mesh: &'a Mesh,
    pub(crate) equation: &'a dyn Equation,
    pub(crate) progress: &'a Progress,
    pub(crate) field: &'a Field,
    pub(crate) norms: &'a Norms,
    pub(crate) initial: &'a Program,
    pub(crate) exact: Option<&'a Program>,
    /// The range of the boundary value, on the sides that take it.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) boundary_range: [f64; 2],
}

impl View<'_> {
    /// The `t` of the equation, which falls while a reversed run unwinds.
    pub(crate) fn time(&self) -> f64 {
        self.progress.clock.solution_time()
    }
}
