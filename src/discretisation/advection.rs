//! The part of a linear step that depends on the kind of mesh: its kernel, and its way of taking inflow.

use dyn_clone::DynClone;
use eldg_kernels::transport::{Advected, Step};
use eldg_mesh::{Field, State};

use super::{Exchanges, Failure, Numerics, Padding, Span};
use crate::problem::equation::PrescribedFlows;

pub(crate) trait Advection: DynClone + Send + Sync {
    /// Each field's mesh with its ghost cells, which may be none.
    fn paddings(&self) -> &[Padding];

    fn limits(&self) -> StepLimits;

    fn background_choice(&self) -> BackgroundChoice;

    /// Fills the results of `advected`, and sets the exchanges of those that come from the first of the origins.
    fn advect(
        &mut self,
        linear: &LinearStep,
        advected: &mut [Advected],
        exchanges: &mut Exchanges,
    ) -> Result<(), Failure>;

    /// Lets it add or drop its ghost cells before a step.
    fn prepare(&mut self, _numerics: &Numerics, _flows: &PrescribedFlows, _span: Span, _solution: &State) {}

    fn ghost_cells(&self) -> Option<&dyn GhostCells> {
        None
    }
}
dyn_clone::clone_trait_object!(Advection);

/// Cells beyond the boundary that hold what will flow in.
pub(crate) trait GhostCells {
    /// Whether the sources in them are those of the domain's nearest point.
    fn clamp_sources(&self) -> bool;

    /// The number of equal parts that a step must be taken in.
    fn parts(&self, span: Span, solution: &State) -> f64;

    /// Writes the solution with its ghost cells. Gives the fraction of the reaction that is to act on them, and the
    /// boundary values that they took.
    fn fill(
        &self,
        flows: &PrescribedFlows,
        backgrounds: &[f64],
        span: Span,
        solution: &State,
        padded: &mut State,
    ) -> Result<(f64, Exchanges), Failure>;
}

/// One step by one velocity. It advects these `fields` of each origin in turn, and in the advective form a density last.
pub(crate) struct LinearStep<'a> {
    pub(crate) step: Step<'a>,
    /// Which of the run's distinct velocities it is.
    pub(crate) group: usize,
    pub(crate) fields: &'a [usize],
    pub(crate) origins: &'a [Origin<'a>],
    /// What has been subtracted from each advected field.
    pub(crate) backgrounds: &'a [f64],
}

/// A state to advect.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    pub(crate) state: &'a State,
    /// The implicit terms have acted on it up to this time.
    pub(crate) supplied_until: f64,
}

/// A linear step does not keep a constant exactly, so it advects a field less a constant, its *background*. This says
/// which solution the constant is taken from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BackgroundChoice {
    InitialData,
    StartOfStep,
    EachStage,
}

/// The cell mean that is nearest to zero, or zero.
pub(crate) fn background(field: &Field) -> f64 {
    /// A background under this fraction of the field's range adds too little error to be worth a copy of the field.
    const NEGLIGIBLE: f64 = 1e-3;
    let [least, most] = field.range_of_means();
    let nearest_zero = 0.0_f64.max(least).min(most);
    if nearest_zero.abs() > NEGLIGIBLE * (most - least) { nearest_zero } else { 0.0 }
}

/// What the step controller must know of a way of stepping.
#[derive(Clone, Copy)]
pub(crate) struct StepLimits {
    /// The order of convergence in time.
    pub(crate) order: f64,
    /// The size to start with, and to start again with after a formula has switched.
    pub(crate) first_step: f64,
    /// The longest step, even at a fixed CFL number.
    pub(crate) longest_step: f64,
    /// The default tolerance asks for no lower CFL number than this, or than RKDG's.
    pub(crate) min_matching_cfl: f64,
}

impl StepLimits {
    pub(crate) fn of_order(order: f64) -> Self {
        Self { order, first_step: f64::INFINITY, longest_step: f64::INFINITY, min_matching_cfl: 0.0 }
    }

    /// For a prescribed flow whose inflow or implicit terms may cost it an order.
    pub(super) fn with_forcing(numerics: &Numerics, is_second_order: bool, first_step: f64) -> Self {
        let highest = if is_second_order { 2 } else { 4 - usize::from(numerics.has_implicit_terms) };
        let order = (numerics.degree + 1).min(highest) as f64;
        // Second order could match the space error only at the shortest steps, on any mesh.
        Self { first_step, min_matching_cfl: if order > 2.0 { 0.0 } else { 1.0 }, ..Self::of_order(order) }
    }
}

/// When a jump enters at the speed a, a mass of ν / a times its height diffuses in with it, in a time of about ν / a².
/// A longer step carries the jump away first, and its two halves do the same, so the first step must be shorter.
pub(super) fn entry_time(nu: f64, inward_speed: f64, cell_size: f64) -> f64 {
    const FRACTION: f64 = 0.1;
    // What diffuses into a layer far thinner than a cell does not show.
    FRACTION * (nu / inward_speed).max(FRACTION.powi(2) * cell_size) / inward_speed
}
