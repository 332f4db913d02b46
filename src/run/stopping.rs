//! The error that explains why a run cannot go on.

use eldg_formula::text::describe;
use eldg_mesh::joined;

use super::Simulation;
use crate::discretisation::Failure;
use crate::problem::drives_past;
use crate::time::Attempt;
use crate::{Error, time};

/// `attempt` is the last one at a step. `symptom` is the evidence that it was unstable, if there is any.
pub(super) fn explain_stop(run: &Simulation, attempt: &Attempt, symptom: Option<String>) -> Error {
    let field = fastest_growing(run);
    let has_grown = run.scenario().fields[field].terms.source.is_some() && growth(run, field) > 1.0;
    let of_source = |fault: &str, advice: &str| {
        let message = format!("{fault} at t = {:.6}{advice}", run.time());
        run.scenario().error_in_field(field, Error::input("source", message))
    };
    match attempt.failure {
        Some(Failure::Overflow) => blown_up(run, "the source has raised the solution past 1e100"),
        // Error control, too, shrinks the step as the solution blows up.
        Some(Failure::Growth) => blown_up(run, "the source makes the solution blow up"),
        None | Some(Failure::Transient) if has_grown => {
            blown_up(run, "the source makes the solution blow up")
        }
        Some(Failure::Unstable) => unstable(run, attempt.size, &symptom.unwrap_or_default()),
        None | Some(Failure::Tangled) => unstable(
            run,
            attempt.size,
            "the step shrank to nothing, because the velocity is not finite or not smooth somewhere",
        ),
        Some(Failure::Flux(u)) => {
            Error::input("flux", format!("is not finite at {}", describe(&['u', 't'], &[u, run.time()])))
        }
        Some(Failure::Transient) => of_source(
            "changes the solution",
            " faster than the shortest step can follow. End sooner, or lower its rate",
        ),
        Some(Failure::Stalled) if run.scenario().fields[field].terms.source.is_none() => Error::input(
            "boundary_flux",
            format!("cannot be solved for at t = {:.6}: it jumps or grows too fast", run.time()),
        ),
        Some(Failure::Stalled) => of_source(
            "cannot be solved for",
            ": it jumps in u, or its rate varies too widely. Smooth it, as `tanh(u/0.01)` does `sign(u)`",
        ),
        Some(Failure::Undefined(undefined)) => run
            .scenario()
            .error_in_field(undefined.field, run.setup.data[undefined.field].undefined_error(undefined)),
    }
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
