//! Builds the equations and the limiters of a run's fields, and checks that they are compatible.

use std::cell::OnceCell;

use eldg_mesh::{NO_RANGE, State, joined};

use super::Progress;
use super::monitor::{Topic, warn_of_unresolved, waves_without_condition};
use super::setup::Setup;
use crate::discretisation::Limiting;
use crate::problem::equation::{Dynamics, Start, System};
use crate::problem::never_negative;
use crate::problem::scenario::{Cfl, Effect, Limiter};
use crate::time::rest_in_unfollowable_flow;
use crate::{Error, discretisation};

/// Also marks the fields in `setup` that are never negative, and warns of what the mesh cannot resolve.
pub(super) fn equations(
    setup: &mut Setup,
    solution: &State,
    progress: &mut Progress,
) -> Result<(Dynamics, Vec<Limiting>), Error> {
    let (Setup { scenario, closure, numerics, .. }, fields) = (&*setup, 0..solution.len());
    let (found, end_time) = (vec![OnceCell::new(); solution.len()], scenario.end_time);
    let data_range =
        |n: usize| *found[n].get_or_init(|| setup.data_range(n, progress.histories[n].new_range));
    let of_field = |n: usize| move |error: Error| scenario.error_in_field(n, error);

    let limiting = |n: usize| {
        let own = &numerics.fields[n];
        // A system's stepper limits its fields together.
        let limiter = if scenario.is_system() { Limiter::None } else { own.limiter };
        Limiting::new(limiter, || data_range(n), own.boundary_range).map_err(of_field(n))
    };
    let limiters = fields.clone().map(limiting).collect::<Result<Vec<_>, _>>()?;
    let range_and_sources = |n: usize| {
        let (own, painted) = (&numerics.fields[n], progress.histories[n].painted_range.unwrap_or(NO_RANGE));
        let formulas = own.terms.source.iter().chain(own.terms.boundary_flux.formulas());
        (joined(joined(data_range(n), painted), own.boundary_range), formulas.collect())
    };
    let reacts = (numerics.fields.iter())
        .flat_map(|own| own.terms.source.iter().chain(own.terms.boundary_flux.formulas()))
        .any(|formula| formula.uses_solution());
    let keeps_sign = match reacts && !scenario.is_system() {
        true => never_negative(
            &fields.clone().map(range_and_sources).collect::<Vec<_>>(),
            &numerics.mesh,
            end_time,
        ),
        false => vec![false; solution.len()],
    };
    let bounds = |n: usize| {
        let [low, high] = limiters[n].range();
        [if keeps_sign[n] { low.max(0.0) } else { low }, high]
    };
    for (n, own) in numerics.fields.iter().enumerate() {
        let ranges = fields.clone().map(bounds).collect();
        limiters[n].check_sources(n, &own.terms, &own.mesh, end_time, ranges).map_err(of_field(n))?;
    }

    let start = |n: usize| {
        let own = &numerics.fields[n];
        Start {
            terms: &own.terms,
            closure: closure.as_ref().filter(|_| own.terms.velocity == numerics.main().terms.velocity),
            mesh: &own.mesh,
            solvers: discretisation::of(&own.mesh),
            end_time,
            riemann_solver: scenario.riemann_solver,
            data_range: Box::new(move || data_range(n)),
            attribute: Box::new(of_field(n)),
            boundary_range: own.boundary_range,
            solution: &solution[n],
        }
    };
    let dynamics = (scenario.model.build)(&fields.clone().map(start).collect::<Vec<_>>())?;
    let system = dynamics.system();
    let fitted = |n: usize| {
        limiters[n].check_flow(system.of(n)).map_err(of_field(n))?;
        Ok(limiters[n].loosened_for(&numerics.fields[n].terms, system.of(n)))
    };
    let limiters = fields.map(fitted).collect::<Result<_, Error>>()?;
    warn(setup, system, progress);
    let advice = rest_in_unfollowable_flow(&mut setup.numerics, system);
    progress.warnings.raise(Topic::NonSmoothFlow, || advice);
    setup.numerics.mark_never_negative(&keeps_sign);
    Ok((dynamics, limiters))
}

fn warn(setup: &Setup, system: &dyn System, progress: &mut Progress) {
    let (Setup { scenario, numerics, closure, .. }, warnings) = (setup, &mut progress.warnings);
    warnings.raise(Topic::Input, || scenario.warnings());
    warnings.raise(Topic::UnusedTolerance, || {
        let message = "`tolerance` has no effect at a fixed CFL number. Set `cfl` to `auto` to use it.";
        (scenario.tolerance.is_some() && scenario.cfl != Cfl::Auto).then(|| message.into())
    });
    warnings.raise(Topic::SourceWaves, || waves_without_condition(numerics));
    let is_at_start = progress.step_history.steps == 0 && !progress.altered;
    let is_used = |effect| match effect {
        Effect::Initial | Effect::Shape => is_at_start,
        Effect::Final => !progress.altered,
        Effect::Velocity => closure.is_none(),
        Effect::Forcing | Effect::Diffusivity => true,
        Effect::None => false,
    };
    warn_of_unresolved(scenario, numerics, system, is_used, warnings);
}
