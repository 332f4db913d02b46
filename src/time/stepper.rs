//! A stepper takes one step of a given size. It may wrap others, and never retries a step.

use dyn_clone::DynClone;
use eldg_mesh::State;

use super::implicit_terms::ImplicitTerms;
use super::step_size::StepSearch;
use crate::discretisation::{Context, Outcome, Span, StepLimits};
use crate::problem::equation::System;

/// It owns the equations that it advances.
pub(crate) trait Stepper: DynClone + Send + Sync {
    fn system(&self) -> &dyn System;

    fn system_mut(&mut self) -> &mut dyn System;

    fn limits(&self) -> StepLimits;

    /// Fills `to` with the solution at the end of `span`. The system must have observed `from`. Afterwards it may have
    /// observed some other state.
    fn advance(&mut self, context: &Context, span: Span, from: &State, to: &mut State) -> Outcome;

    /// Applies a limiter that needs all the fields together, to data that do not come from a step.
    fn limit(&mut self, _state: &mut State) {}

    /// The longest step, of at most `longest`, that is predicted to be stable and not to tangle.
    fn longest_stable(&self, _search: &mut StepSearch, longest: f64) -> f64 {
        longest
    }

    /// The implicit terms as the last step left them, with the system.
    fn implicit_terms(&mut self) -> Option<(&mut ImplicitTerms, &dyn System)> {
        None
    }

    /// The padded meshes, and the solution on them at the start of a step over `span`. `None` without ghost cells.
    #[cfg(any(target_arch = "wasm32", test))]
    fn padded(&self, _span: Span, _solution: &State) -> Option<(&[crate::discretisation::Padding], State)> {
        None
    }
}
dyn_clone::clone_trait_object!(Stepper);
