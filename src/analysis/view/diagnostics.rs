//! Norms and invariants of the present solution.

use serde::Serialize;

use super::errors::{Errors, known_errors};
use crate::problem::equation::Invariants;
use crate::run::View;
use crate::run::monitor::Integrals;

/// Norms and invariants of one field. Integrals, `min` and `max` use 6 Gauss points a direction in each cell.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Diagnostics {
    /// See [`Simulation::time`](crate::Simulation::time).
    pub time: f64,
    /// The number of steps taken.
    pub steps: u64,
    /// The size of the last step; 0 before the first.
    pub step_size: f64,
    /// The CFL number of the last step; 0 before the first.
    pub cfl: f64,
    /// How many steps were shortened because upstream cells tangled.
    pub cut_steps: u64,
    /// ∫ u
    pub mass: f64,
    /// The change of mass, divided by the initial ∫ |u|, or by the largest so far if that was zero.
    pub mass_drift: f64,
    /// The change of mass that neither the boundary nor the source explains, divided by the largest ∫ |u| so far.
    pub mass_balance: f64,
    /// ∫ |u|
    pub l1: f64,
    /// √∫ u²
    pub l2: f64,
    /// The smallest sample.
    pub min: f64,
    /// The largest sample.
    pub max: f64,
    /// ∫∫ f v² + ∫ E² for Vlasov–Poisson; ∫ |∇Φ|² for the guiding centre and incompressible flow.
    pub energy: Option<f64>,
    /// ∫∫ f ln f for Vlasov–Poisson. Samples with f ≤ 0 count as 0, the limit of f ln f.
    pub entropy: Option<f64>,
    /// ∫ u² for the guiding centre and incompressible flow.
    pub enstrophy: Option<f64>,
    /// The L2 norm of Φₓ, which for Vlasov–Poisson is that of the electric field.
    pub field_x_l2: Option<f64>,
    /// The L2 norm of Φ_y.
    pub field_y_l2: Option<f64>,
    /// Present when the scenario's `exact` holds now, or a reversed run is back at its start.
    pub errors: Option<Errors>,
}

pub(crate) fn diagnostics(view: &View) -> Diagnostics {
    let integrals = Integrals::of(view.mesh, view.field);
    let induced = view.equation.induced().filter(|_| view.index == 0 && !view.is_derived);
    let invariants =
        induced.map(|own| own.solver.invariants(view.mesh, view.field, &own.velocity, integrals.square));
    let Invariants { energy, entropy, enstrophy, field_x_l2, field_y_l2 } = invariants.unwrap_or_default();
    let (mass, baseline, step_history) =
        (view.norms.mass, &view.history.baseline, &view.progress.step_history);
    let budget = Some(&view.history.budget).filter(|_| !view.is_derived);
    Diagnostics {
        time: view.progress.clock.elapsed,
        steps: step_history.steps,
        step_size: step_history.step_size,
        cfl: step_history.cfl,
        cut_steps: step_history.cut_steps,
        mass,
        mass_drift: budget.map_or(f64::NAN, |budget| budget.drift(baseline, mass, integrals.l1)),
        mass_balance: budget.map_or(f64::NAN, |budget| budget.balance(baseline, mass, integrals.l1)),
        l1: integrals.l1,
        l2: integrals.square.sqrt(),
        min: integrals.range[0],
        max: integrals.range[1],
        energy,
        entropy,
        enstrophy,
        field_x_l2,
        field_y_l2,
        errors: known_errors(view),
    }
}
