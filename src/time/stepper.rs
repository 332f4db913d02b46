//! What takes one step of a given size. A stepper may wrap others, and never tries a step again.

use dyn_clone::DynClone;
use eldg_mesh::{MAX_FIELDS, State};

use super::implicit_terms::ImplicitTerms;
use super::step_size::Search;
use crate::discretisation::{Exchanges, Failure, Numerics, Span, StepLimits};
use crate::problem::equation::System;

/// What a step is told of its run.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) numerics: &'a Numerics,
    /// For each field, a constant in its initial data that solves the advection by itself, or zero.
    pub(crate) backgrounds: [f64; MAX_FIELDS],
    /// With a source, about the largest that each field has been. What decays far below it is lost in rounding.
    pub(crate) past_sizes: [f64; MAX_FIELDS],
    /// How many cells the true paths may bend away from the mesh's in an automatic step.
    pub(crate) bend: f64,
}

impl<'a> Context<'a> {
    /// For a step that is no part of a run.
    pub(crate) fn bare(numerics: &'a Numerics) -> Self {
        Self { numerics, backgrounds: [0.0; MAX_FIELDS], past_sizes: [0.0; MAX_FIELDS], bend: f64::INFINITY }
    }
}

/// It owns the equations that it advances.
pub(crate) trait Stepper: DynClone + Send + Sync {
    fn system(&self) -> &dyn System;

    fn system_mut(&mut self) -> &mut dyn System;

    fn limits(&self) -> StepLimits;

    /// Fills `to` with the solution at the end of `span`. The system must have observed `from`, and may be left
    /// observing something else.
    fn advance(
        &mut self,
        context: &Context,
        span: Span,
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure>;

    /// The longest step, of at most `longest`, that is predicted to be stable and not to tangle.
    fn longest_stable(&self, _search: &mut Search, longest: f64) -> f64 {
        longest
    }

    /// Diffusion and the sources as the last step left them, with the system.
    fn implicit_terms(&mut self) -> Option<(&mut ImplicitTerms, &dyn System)> {
        None
    }

    /// The fields' padded meshes and the solution on them, as a step over `span` would start, if there are ghost cells.
    #[cfg(any(target_arch = "wasm32", test))]
    fn padded(&self, _span: Span, _solution: &State) -> Option<(&[crate::discretisation::Padding], State)> {
        None
    }
}
dyn_clone::clone_trait_object!(Stepper);
