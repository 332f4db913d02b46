//! A run's errors in time and in space, by Richardson extrapolation from its twins.

use super::damping::Damped;
use super::plan::{Method, Role, has_rough_data};
use super::twins::Twins;
use crate::Simulation;
use crate::analysis::view::errors;
use crate::run::twin;

/// Damping is warned of where it is this many times the error that refining shows.
const UNSEEN: f64 = 3.0;
/// The part of a run's space error that a twin of higher degree is taken to share: for smooth data, and for rough data.
const SHARED: [f64; 2] = [0.2, 0.45];

/// The estimated errors of one field, on the scale of `errors.l2`.
#[derive(Debug, Clone, Copy)]
pub(super) struct TwinErrors {
    pub(super) time_error: f64,
    pub(super) space_error: f64,
    /// Whether shorter steps reduce the error. Each remap smears a little, so they may not.
    pub(super) steps_help: bool,
    /// The initial standard deviation, and the largest during the run.
    pub(super) deviations: [f64; 2],
    /// Waves that the run and its refined twins have all lost.
    pub(super) damped: Option<Damped>,
}

impl TwinErrors {
    /// For one field of `run`, whose twins have ended.
    pub(super) fn new(twins: &Twins, field: usize, run: &Simulation) -> Option<Self> {
        let (scenario, other) = (run.scenario(), twins.finished(Role::Other));
        let from_better = |better: &Simulation| {
            distance(field, better, run) / (1.0 - SHARED[usize::from(has_rough_data(scenario))])
        };
        let (time_error, space_error, steps_help) = match twins.method {
            Method::Finer => from_finer(field, run, twins.finished(Role::Halved)?, other?),
            Method::Coarser if scenario.textbook().is_some() => {
                (0.0, from_coarser(twins, field, run)?, false)
            }
            Method::Coarser => (coarse_time_error(twins, field)?, from_coarser(twins, field, run)?, true),
            Method::NextDegree => (coarse_time_error(twins, field)?, from_better(other?), true),
            Method::Reference => (0.0, from_better(twins.finished(Role::Reference)?), false),
        };
        let bound = if scenario.textbook().is_some() { 0.0 } else { twin::error_lower_bound(field, run) };
        let damped = twins.finished(Role::Reference).and_then(|higher| Damped::find(field, run, higher));
        let (seen, lost) = (bound.max(time_error + space_error), damped.map_or(0.0, |damped| damped.size));
        Some(Self {
            time_error,
            space_error: space_error.max(bound.max(lost) - time_error),
            steps_help,
            deviations: twins.log(&[Role::Repeat, Role::Coarse, Role::Reference])?.deviations[field],
            damped: damped.filter(|_| lost > UNSEEN * seen),
        })
    }
}

/// A refinement of order p leaves the fraction 2⁻ᵖ of an error, so the difference is the rest of it.
fn extrapolated(difference: f64, order: f64) -> f64 {
    difference / (1.0 - 0.5_f64.powf(order))
}

/// The errors in time and in space, and whether shorter steps help.
fn from_finer(field: usize, run: &Simulation, halved: &Simulation, finer: &Simulation) -> (f64, f64, bool) {
    let (scenario, [whole, in_space]) =
        (run.scenario(), [run, halved].map(|other| distance(field, finer, other)));
    let space_order = match scenario.space_order() {
        // A contact never steepens again once it is smeared (Banks, Aslam and Rider, 2008).
        order if scenario.is_system() => order / (order + 1.0),
        // At a shock or a fan's corner, no degree does better than first order.
        _ if scenario.model.makes_shocks => 1.0,
        order => order,
    };
    // Shorter steps make most textbook schemes worse, so only the twin at the same CFL number is used.
    if scenario.textbook().is_some() {
        return (0.0, extrapolated(whole, space_order), false);
    }
    let in_time = twin::smooth_distance(field, run, halved).max(whole - in_space);
    (extrapolated(in_time, run.time_order()), extrapolated(in_space, space_order), in_space < whole)
}

/// The coarse twin's time error, scaled to the run's steps.
fn coarse_time_error(twins: &Twins, field: usize) -> Option<f64> {
    let (coarse, halved) = (twins.finished(Role::Coarse)?, twins.finished(Role::Halved)?);
    let shortening = twins.log(&[Role::Coarse])?.steps() as f64 / twins.run_steps.max(1) as f64;
    let order = coarse.time_order();
    Some(extrapolated(twin::smooth_distance(field, coarse, halved), order) * shortening.min(1.0).powf(order))
}

/// The space error, by Roache's grid convergence index.
fn from_coarser(twins: &Twins, field: usize, run: &Simulation) -> Option<f64> {
    let (scenario, coarse, halved) =
        (run.scenario(), twins.finished(Role::Coarse)?, twins.finished(Role::Halved)?);
    let [whole, of_halved] = [coarse, halved].map(|other| distance(field, run, other));
    let observed =
        twins.finished(Role::Other).map_or(0.0, |coarsest| distance(field, coarse, coarsest) / whole);
    // The error at a shock depends on where it lies in its cell, so an observed order above 1 is chance.
    let (has_shocks, order) =
        (scenario.model.makes_shocks && !scenario.main().terms.diffuses(), scenario.space_order());
    let ratio = if has_shocks { 2.0 } else { observed.max(2.0).min(order.exp2()) };
    let safety = if has_rough_data(scenario) { safety_factor(ratio.log2() / order) } else { 1.0 };
    Some(safety * whole.min(of_halved) / (ratio - 1.0))
}

/// The factor of safety of Xing and Stern (2010), for the observed order as a fraction of the scheme's. It is scaled to
/// be 1 where the two agree.
fn safety_factor(order_fraction: f64) -> f64 {
    (2.45 - 0.85 * order_fraction.min(1.0)) / 1.6
}

/// The L2 distance between one field of two runs, on the scale of `errors.l2`.
fn distance(field: usize, fine: &Simulation, coarse: &Simulation) -> f64 {
    let (fine, coarse) = (fine.view_of(field), coarse.view_of(field));
    match coarse.scenario.textbook() {
        // A textbook scheme has only the means of its own cells.
        Some(_) => errors::distance(&coarse, &fine).map_or(f64::INFINITY, |errors| errors.l2),
        None => fine.mesh.distance(fine.field, &**coarse.mesh, coarse.field),
    }
}
