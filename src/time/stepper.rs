//! What takes one step of a given size. A stepper may wrap others, and never tries a step again.

use eldg_mesh::{MAX_FIELDS, State};

use super::implicit_terms::ImplicitTerms;
use super::step_size::Search;
use crate::discretisation::{Exchanges, Failure, Numerics};
use crate::problem::equation::System;

/// What a step is told of its run.
pub(crate) struct Context<'a> {
    pub(crate) numerics: &'a Numerics,
    pub(crate) system: &'a mut System,
    /// For each field, a constant that solves the transport by itself, or zero. The linear step does not keep a
    /// constant exactly, so it carries the field less this.
    pub(crate) backgrounds: [f64; MAX_FIELDS],
    /// With a source, about the largest that each field has been. What decays far below it is lost in rounding.
    pub(crate) past_sizes: [f64; MAX_FIELDS],
    /// How many cells the true paths may bend away from the mesh's in an automatic step.
    pub(crate) bend: f64,
}

pub(crate) trait Stepper: Duplicate + Send + Sync {
    /// The power of the step's size that the time error of a whole run goes as.
    fn order(&self) -> f64;

    /// The longest step, of at most `longest`, that is predicted to be stable and not to tangle.
    fn longest_stable(&self, search: &mut Search, longest: f64) -> f64;

    /// Fills `to` with the solution at `time + size`. The system must have observed `from`, and may be left
    /// observing something else.
    fn advance(
        &mut self,
        context: &mut Context,
        span: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure>;

    /// The longest step that it takes, even at a fixed CFL number.
    fn longest_step(&self) -> f64 {
        f64::INFINITY
    }

    /// The size to start with, and to start again with after a formula has switched.
    fn first_step(&self) -> f64 {
        f64::INFINITY
    }

    /// The default tolerance asks for no lower CFL number than this, or than RKDG's.
    fn least_matching_cfl(&self) -> f64 {
        0.0
    }

    /// Diffusion and the source, as the last step left them.
    fn implicit_terms(&mut self) -> Option<&mut ImplicitTerms> {
        None
    }

    /// The fields' padded meshes and the solution on them, as a step over `span` would start, if there are ghost cells.
    #[cfg(any(target_arch = "wasm32", test))]
    fn padded(
        &self,
        _span: [f64; 2],
        _solution: &State,
    ) -> Option<(&[crate::discretisation::Padding], State)> {
        None
    }
}

pub(crate) trait Duplicate {
    fn duplicate(&self) -> Box<dyn Stepper>;
}

impl<S: Stepper + Clone + 'static> Duplicate for S {
    fn duplicate(&self) -> Box<dyn Stepper> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Stepper> {
    fn clone(&self) -> Self {
        (**self).duplicate()
    }
}
