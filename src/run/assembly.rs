//! Builds the equations and the limiters of a run's fields, and checks that they are compatible.

use std::cell::OnceCell;

use eldg_mesh::{NO_RANGE, State, joined};

use super::Progress;
use super::monitor::{Topic, Warnings};
use super::setup::Setup;
use crate::discretisation::{Limiting, Numerics};
use crate::problem::equation::{Dynamics, Start, System, Terms};
use crate::problem::flow::TimeDependence;
use crate::problem::never_negative;
use crate::problem::scenario::Cfl;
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
        Limiting::new(own.limiter, || data_range(n), own.boundary_range).map_err(of_field(n))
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
    let keeps_sign = match reacts {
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
    warn(setup, system, &mut progress.warnings);
    let advice = rest_in_unfollowable_flow(&mut setup.numerics, system);
    progress.warnings.raise(Topic::NonSmoothFlow, || advice);
    for (own, keeps_sign) in setup.numerics.fields.iter_mut().zip(keeps_sign) {
        own.keeps_sign = keeps_sign;
    }
    Ok((dynamics, limiters))
}

fn warn(Setup { scenario, numerics, .. }: &Setup, system: &dyn System, warnings: &mut Warnings) {
    warnings.raise(Topic::UnusedTolerance, || {
        let message = "`tolerance` has no effect at a fixed CFL number. Set `cfl` to `auto` to use it.";
        (scenario.tolerance.is_some() && scenario.cfl != Cfl::Auto).then(|| message.into())
    });
    for (n, own) in numerics.fields.iter().enumerate() {
        let equation = system.of(n);
        warnings.raise(Topic::NarrowVelocity, || {
            let feature = equation.given()?.structure.feature?;
            Some(feature.describe("The velocity has", &own.mesh, &scenario.model.coordinates()))
        });
        warnings.raise(Topic::NarrowSource, || narrow_source(&own.terms, numerics));
        warnings.raise(Topic::NarrowBoundaryValue, || {
            discretisation::of(&own.mesh).unresolved_inflow(numerics, own, equation.flow())
        });
    }
}

fn narrow_source(terms: &Terms, &Numerics { ref mesh, degree, end_time, .. }: &Numerics) -> Option<String> {
    let source = terms.source.as_ref()?;
    let at_some_u = source.with_generic_solution();
    let feature = TimeDependence::sample_times(source, mesh, end_time)
        .into_iter()
        .find_map(|time| mesh.narrow_feature(&at_some_u, degree, time))?;
    let caveat = if source.uses_time() { " If it moves, its mass may be missed." } else { "" };
    Some(feature.describe("The source has", mesh, &['x', 'y']) + caveat)
}
