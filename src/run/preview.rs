//! The step that a run would take next, for drawing. The run is not changed.

use super::Simulation;
use crate::analysis::view::inspect::NextStep;
use crate::time::Context;

pub(crate) fn next_step(run: &Simulation, field: usize) -> NextStep<'_> {
    let Simulation { setup, system, controller, solution, progress, .. } = run;
    let (numerics, clock) = (&setup.numerics, &progress.clock);
    let bend = run.allowed_bend();
    let size = clock.direction() * controller.next_size(numerics, system, clock, &progress.pace, bend);
    let span = [clock.solution_time(), size];
    let arrival = system.main().law().and_then(|_| {
        let (mut arrival, system) = (solution.clone(), &mut system.clone());
        let context = &mut Context {
            numerics,
            system,
            backgrounds: Default::default(),
            past_sizes: Default::default(),
            bend,
        };
        let step = controller.stepper.clone().advance(context, span, solution, &mut arrival);
        step.is_ok().then(|| arrival.main().clone())
    });
    let padded = controller
        .stepper
        .padded(span, solution)
        .map(|(paddings, state)| (&paddings[field], state[field].clone()));
    NextStep { numerics, size, arrival, padded }
}
