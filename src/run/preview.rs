//! The step that a run would take next, for drawing. The run is not changed.

use eldg_mesh::Field;

use super::Simulation;
use crate::discretisation::{Context, Numerics, Padding, Span};

/// A full step from the present, even if the run would end first.
pub(crate) struct NextStep<'a> {
    pub(crate) numerics: &'a Numerics,
    /// Negative while the run goes backward.
    pub(crate) size: f64,
    /// A conservation law's solution at the end of the step.
    pub(crate) arrival: Option<Field>,
    /// The padded mesh and the solution on it, if there are ghost cells.
    pub(crate) padded: Option<(&'a Padding, Field)>,
}

pub(crate) fn next_step(run: &Simulation, field: usize) -> NextStep<'_> {
    let Simulation { setup, controller, solution, progress, .. } = run;
    let (numerics, clock) = (&setup.numerics, &progress.clock);
    let bend = run.allowed_bend();
    let size = clock.direction() * controller.next_size(numerics, clock, &progress.step_history, bend);
    let span = Span { time: clock.solution_time(), size };
    let arrival = run.system().main().law().and_then(|_| {
        let mut arrival = solution.clone();
        controller.stepper.clone().advance(&Context::bare(numerics), span, solution, &mut arrival).ok()?;
        Some(arrival.main().clone())
    });
    let padded = controller.stepper.padded(span, solution);
    let padded = padded.map(|(paddings, state)| (&paddings[field], state[field].clone()));
    NextStep { numerics, size, arrival, padded }
}
