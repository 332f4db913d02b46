//! The part of a linear step that depends on the kind of mesh: the kernel, and the treatment of inflow.

use dyn_clone::DynClone;
use eldg_kernels::transport::{Advected, Step};
use eldg_mesh::{Field, State};

use super::{Exchanges, Numerics, Outcome, Padding, Span};
use crate::problem::equation::PrescribedFlows;

pub(crate) trait Advection: DynClone + Send + Sync {
    /// Each field's mesh with its ghost cells, if it has any.
    fn paddings(&self) -> &[Padding];

    fn limits(&self) -> StepLimits;

    fn background_choice(&self) -> BackgroundChoice;

    /// Writes the results in `advected`, and returns the exchanges of the first origin's fields.
    fn advect(&mut self, linear: &LinearStep, advected: &mut [Advected]) -> Outcome;

    /// Called before each step, so that ghost cells can be added or dropped.
    fn prepare(&mut self, _numerics: &Numerics, _flows: &PrescribedFlows, _span: Span, _solution: &State) {}

    fn ghost_cells(&self) -> Option<&dyn GhostCells> {
        None
    }
}
dyn_clone::clone_trait_object!(Advection);

/// Cells beyond the boundary that hold what will flow in.
pub(crate) trait GhostCells {
    /// The number of equal substeps that a step needs.
    fn parts(&self, span: Span, solution: &State) -> f64;

    /// Copies the solution into `padded`, and fills the ghost cells. Returns the fraction of the reaction that is to
    /// act in them, and the bounds of the inflow.
    fn fill(
        &self,
        flows: &PrescribedFlows,
        backgrounds: &[f64],
        span: Span,
        solution: &State,
        padded: &mut State,
    ) -> Outcome<(f64, Exchanges)>;
}

/// One step by one velocity. It advects the `fields` of each origin, and then the advective form's density.
pub(crate) struct LinearStep<'a> {
    pub(crate) step: Step<'a>,
    /// The index of the velocity among the run's distinct ones.
    pub(crate) group: usize,
    pub(crate) fields: &'a [usize],
    pub(crate) origins: &'a [Origin<'a>],
    /// The constant that has been subtracted from each advected field.
    pub(crate) backgrounds: &'a [f64],
}

/// A state to advect.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    pub(crate) state: &'a State,
    /// The implicit terms have acted on it up to this time.
    pub(crate) implicit_until: f64,
}

/// A linear step does not preserve constants exactly, so a constant *background* is subtracted before it and added back
/// after. This says which solution the constant is taken from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BackgroundChoice {
    InitialData,
    StartOfStep,
    EachStage,
}

/// The value nearest to zero in the range of the cell means.
pub(crate) fn background(field: &Field) -> f64 {
    /// A background under this fraction of the field's range adds too little error to be worth a copy of the field.
    const NEGLIGIBLE: f64 = 1e-3;
    let [min, max] = field.range_of_means();
    let nearest_zero = 0.0_f64.max(min).min(max);
    if nearest_zero.abs() > NEGLIGIBLE * (max - min) { nearest_zero } else { 0.0 }
}

/// What the step controller needs to know about a stepper.
#[derive(Clone, Copy)]
pub(crate) struct StepLimits {
    /// The order of convergence in time.
    pub(crate) order: f64,
    /// The longest first step, at the start and after a formula has switched.
    pub(crate) first_step: f64,
    /// The longest step, even at a fixed CFL number.
    pub(crate) longest_step: f64,
    /// To match the space error, the default tolerance lowers the CFL number no further than this or RKDG's limit.
    pub(crate) min_matching_cfl: f64,
}

impl StepLimits {
    pub(crate) fn of_order(order: f64) -> Self {
        Self { order, first_step: f64::INFINITY, longest_step: f64::INFINITY, min_matching_cfl: 0.0 }
    }

    /// For a prescribed flow with inflow or implicit terms, which may lower the order.
    pub(super) fn with_forcing(numerics: &Numerics, is_second_order: bool, first_step: f64) -> Self {
        let highest = if is_second_order { 2 } else { 4 - usize::from(numerics.has_implicit_terms) };
        let order = (numerics.degree + 1).min(highest) as f64;
        // At second order, only very short steps would match the space error, on any mesh.
        Self { first_step, min_matching_cfl: if order > 2.0 { 0.0 } else { 1.0 }, ..Self::of_order(order) }
    }
}

/// The longest first step where a jump flows in with diffusion.
///
/// At the speed a, a mass of ν / a times the jump's height diffuses in, in a time of about ν / a². A longer step misses
/// that mass. So do its two halves, so the error estimate cannot notice.
pub(super) fn entry_time(nu: f64, inward_speed: f64, cell_size: f64) -> f64 {
    /// Of that time, so that the first steps resolve the layer's growth.
    const FRACTION: f64 = 0.1;
    // A layer far thinner than a cell holds a negligible mass.
    FRACTION * (nu / inward_speed).max(FRACTION.powi(2) * cell_size) / inward_speed
}
