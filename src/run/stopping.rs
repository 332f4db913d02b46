//! The error that explains why a run cannot go on.

use eldg_formula::Formula;
use eldg_formula::text::{describe, readable};
use eldg_mesh::joined;

use super::Simulation;
use crate::discretisation::{Failure, Solve};
use crate::problem::drives_past;
use crate::problem::scenario::{Effect, Limiter};
use crate::time::{Attempt, Limit};
use crate::{Error, time};

/// `attempt` is the last one at a step. `symptom` is the evidence that it was unstable, if there is any.
pub(super) fn explain_stop(run: &Simulation, attempt: &Attempt, symptom: Option<String>) -> Error {
    let field = fastest_growing(run);
    let source = run.scenario().fields[field].terms.source.as_ref();
    let has_grown = source.is_some_and(Formula::uses_solution) && growth(run, field) > 1.0;
    let failure = match attempt.limit {
        // Error control, too, shrinks the step as the solution blows up.
        Limit::Flow | Limit::Error(_) | Limit::Failure(Failure::Transient) if has_grown => Failure::Growth,
        Limit::Flow => {
            return shrunk(run, attempt, "to follow the flow and the formulas that change with time");
        }
        Limit::Error(field) => {
            let whose = run.scenario().of_field_name(field);
            return shrunk(
                run,
                attempt,
                &format!("to keep the estimated time error{whose} within the tolerance"),
            );
        }
        Limit::Failure(failure) => failure,
    };
    match failure {
        Failure::Overflow => blown_up(run, "the source has raised the solution past 1e100"),
        Failure::Growth => blown_up(run, "the source makes the solution blow up"),
        Failure::Unstable => unstable(run, attempt.size, &symptom.unwrap_or_default()),
        Failure::Tangled => shrunk(run, attempt, "because the upstream cells tangled in every longer one"),
        Failure::Outrun => shrunk(run, attempt, "because the waves kept speeding up"),
        Failure::Inadmissible { place, is_past_limit } => inadmissible(run, attempt, place, is_past_limit),
        Failure::Flux(u) => {
            Error::input("flux", format!("is not finite at {}", describe(&['u', 't'], &[u, run.time()])))
        }
        Failure::Transient => {
            let message = format!(
                "changes the solution at t = {:.6} faster than the shortest step can follow. End sooner, or lower its \
                 rate",
                run.time()
            );
            run.scenario().error_in_field(field, Error::input("source", message))
        }
        Failure::Stalled(solve, field) => {
            run.scenario().error_in_field(field, stalled(run, solve, field, attempt.size))
        }
        Failure::Undefined(undefined) => run
            .scenario()
            .error_in_field(undefined.field, run.setup.data[undefined.field].undefined_error(undefined)),
    }
}

/// The error for steps that became too short to end the run. Only why they were shortened is known.
fn shrunk(run: &Simulation, attempt: &Attempt, why: &str) -> Error {
    let mut formulas =
        run.scenario().formulas().filter(|own| own.effect != Effect::Final && own.formula.uses_time());
    let has_wall = run.system().of(0).law().is_some_and(|law| law.unstopped_walls().next().is_some());
    let advice = match (attempt.limit, formulas.next()) {
        _ if has_wall && growth(run, 0) > 1.0 => {
            "The solution has grown, and no value of it stops the flux into a wall. Open that side, add diffusion, or end sooner"
        }
        (Limit::Error(_), _) if run.scenario().tolerance.is_some() => "Raise `tolerance`, or end sooner",
        (_, Some(_)) => "Check that no formula is singular at this time, or end sooner",
        (_, None) => "End sooner, or try more cells",
    };
    Error::Unstable {
        time: run.time(),
        step: run.steps() + 1,
        cause: format!("the step shrank to {} {why}", readable(attempt.size, 2)),
        stable_cfl: time::explain_instability(&run.setup.numerics, run.system(), attempt.size).1,
        advice: advice.into(),
    }
}

/// The error for a system's state that is not physical at this place.
fn inadmissible(run: &Simulation, attempt: &Attempt, place: [f64; 2], is_past_limit: bool) -> Error {
    let (scenario, place) = (run.scenario(), describe(&['x', 'y'][..run.mesh().dimensions], &place));
    let cause = match scenario.fluid() {
        Some(fluid) => format!("{} became negative near {place}", fluid.medium.positive_quantities()),
        None => format!("the fluxes ceased to be hyperbolic or finite near {place}"),
    };
    let advice = match (scenario.main().limiter, scenario.textbook()) {
        _ if is_past_limit => return unstable(run, attempt.size, &cause),
        (Limiter::None, None) => "No shorter step helped. Set `limiter` to `shocks`",
        _ => "No shorter step helped. End sooner, or try `upwind`",
    };
    let stable_cfl = run.progress.step_history.cfl;
    Error::Unstable { time: run.time(), step: run.steps() + 1, cause, stable_cfl, advice: advice.into() }
}

/// The error for an implicit solve that did not converge for a field, in steps down to this size.
fn stalled(run: &Simulation, solve: Solve, field: usize, size: f64) -> Error {
    let terms = &run.scenario().fields[field].terms;
    let source = terms.source.iter().map(|source| ("source", source));
    let fluxes = terms.boundary_flux.formulas().filter(|_| solve == Solve::Coupling);
    let iterated: Vec<_> = source
        .chain(fluxes.map(|flux| ("boundary_flux", flux)))
        .filter(|own| own.1.uses_solution())
        .collect();
    let jumping = iterated.iter().find_map(|&(key, formula)| Some((key, formula.jumping_variable()?)));
    let seen = |what: &str| format!("{what} did not converge, even in a step of {}", readable(size, 2));
    let (key, cause) = match (solve, jumping, iterated.first()) {
        (Solve::Diffusion, ..) | (_, _, None) => ("diffusion", seen("its linear solve")),
        (_, Some((key, name)), _) => {
            (key, format!("it jumps in {name}. Smooth it, as `tanh({name}/0.01)` does `sign({name})`"))
        }
        (Solve::Sources, None, _) => ("source", seen("Newton's method") + ". End sooner, or lower its rate"),
        (Solve::Coupling, None, Some(&(key, _))) => (
            key,
            seen("the iteration that couples it to the other terms") + ". End sooner, or lower its rate",
        ),
    };
    Error::input(key, format!("cannot be solved for at t = {:.6}: {cause}", run.time()))
}

/// A field's magnitude, divided by that of its initial data.
fn growth(run: &Simulation, field: usize) -> f64 {
    let [min, max] = run.progress.histories[field].baseline.range;
    run.solution[field].largest_mean() / max.max(-min)
}

/// Of the fields with a source, the one that has grown most.
fn fastest_growing(run: &Simulation) -> usize {
    let with_source = (0..run.solution.len()).filter(|&n| run.scenario().fields[n].terms.source.is_some());
    with_source.max_by(|&one, &other| growth(run, one).total_cmp(&growth(run, other))).unwrap_or(0)
}

/// The error for a source that makes the solution grow without bound.
fn blown_up(run: &Simulation, cause: &str) -> Error {
    let field = fastest_growing(run);
    let (name, size) = (&run.scenario().fields[field].terms.name, run.solution[field].largest_mean());
    let advice = match has_left_true_range(run, field) {
        true => {
            "It grew from errors, which took it outside the true solution's range. Try more cells or a limiter"
        }
        false => "That is the equation's own growth, so no shorter step would help. End before this time",
    };
    Error::Unstable {
        time: run.time(),
        step: run.steps() + 1,
        cause: format!("{cause}, with |{name}| at {size:.2e}"),
        stable_cfl: run.progress.step_history.cfl,
        advice: advice.into(),
    }
}

/// Whether a field has crossed a bound of its data that the source cannot drive the true solution across.
fn has_left_true_range(run: &Simulation, field: usize) -> bool {
    let (own, equation) = (&run.setup.numerics.fields[field], run.system().of(field));
    let Some(source) = own.terms.source.as_ref().filter(|_| !run.progress.altered) else { return false };
    let mut range = joined(run.setup.data_range(field, None), own.boundary_range);
    // Under compression or outflow, only the sign is preserved.
    if !equation.keeps_constants() {
        range = joined(range, [0.0; 2]);
    }
    let mut ranges = vec![[f64::NEG_INFINITY, f64::INFINITY]; run.solution.len()];
    ranges[field] = range;
    let [min, max] = run.solution[field].range_of_means();
    let (end, is_past) = if max > -min { (1, max > range[1]) } else { (0, min < range[0]) };
    is_past
        && (range[end] == 0.0 || equation.growth(1.0) == 0.0)
        && drives_past(field, source, run.mesh(), run.scenario().end_time, &ranges)[end].is_none()
}

/// The error for an unstable step of this size.
fn unstable(run: &Simulation, size: f64, cause: &str) -> Error {
    let (reason, stable_cfl, advice) = time::explain_instability(&run.setup.numerics, run.system(), size);
    let cause = format!("{cause}{reason}");
    Error::Unstable { time: run.time(), step: run.steps() + 1, cause, stable_cfl, advice }
}
