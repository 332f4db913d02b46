//! What a run says when it cannot go on.

use super::Simulation;
use crate::Error;
use crate::error::describe;
use crate::mesh::joined;
use crate::source::drives_past;
use crate::time::{self, Attempt, Failure};

/// Why the run stops after this last attempt at a step. `symptom` is what showed it to be unstable, if anything did.
pub(super) fn explain_stop(run: &Simulation, attempt: &Attempt, symptom: Option<String>) -> Error {
    let [least, most] = run.progress.baseline.range;
    let has_soared =
        run.scenario().terms.source.is_some() && run.solution.main().largest_mean() > most.max(-least);
    let of_source = |fault: &str, advice: &str| {
        Error::input("source", format!("{fault} at t = {:.6}{advice}", run.time()))
    };
    match attempt.failure {
        Some(Failure::Overflow) => blown_up(run, "the source has raised the solution past 1e100"),
        // Error control, too, shrinks the step as the solution blows up.
        Some(Failure::Growth) => blown_up(run, "the source makes the solution blow up"),
        None | Some(Failure::Transient) if has_soared => {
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
        Some(Failure::Stalled) => of_source(
            "cannot be solved for",
            ": it jumps in u, or its rate varies too widely. Smooth it, as `tanh(u/0.01)` does `sign(u)`",
        ),
        Some(Failure::Undefined(undefined)) => run.setup.data.refusal(undefined),
    }
}

/// The end of a run whose source makes it grow without bound.
fn blown_up(run: &Simulation, cause: &str) -> Error {
    let advice = match has_left_true_range(run) {
        true => "It grew from errors, where the true solution never goes. Try more cells or a limiter",
        false => "That is the equation's own growth, so no shorter step would help. End before this time",
    };
    Error::Unstable {
        time: run.time(),
        step: run.steps() + 1,
        cause: format!("{cause}, with |u| at {:.2e}", run.solution.main().largest_mean()),
        stable_cfl: run.progress.pace.cfl,
        advice: advice.into(),
    }
}

/// Whether the solution has run past an end of the data's range that the source never drives it past.
fn has_left_true_range(run: &Simulation) -> bool {
    let Some(source) = run.scenario().terms.source.as_ref().filter(|_| !run.progress.altered) else {
        return false;
    };
    let mut range = joined(run.setup.data_range(None), run.setup.data.boundary_range);
    // A flow that compresses or leaks keeps only the sign.
    if !run.equation.keeps_constants(run.mesh()) {
        range = joined(range, [0.0; 2]);
    }
    let [least, most] = run.solution.main().range_of_means();
    let (end, is_past) = if most > -least { (1, most > range[1]) } else { (0, least < range[0]) };
    is_past
        && (range[end] == 0.0 || run.equation.growth(1.0) == 0.0)
        && drives_past(source, run.mesh(), run.scenario().end_time, range)[end].is_none()
}

/// The refusal of a step of this size.
fn unstable(run: &Simulation, size: f64, cause: &str) -> Error {
    let (reason, stable_cfl, advice) = time::explain_instability(&run.setup.numerics, &*run.equation, size);
    Error::Unstable {
        time: run.time(),
        step: run.steps() + 1,
        cause: format!("{cause}{reason}"),
        stable_cfl,
        advice,
    }
}
