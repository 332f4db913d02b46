//! The step that a run would take next, for drawing. The run is not changed.

use super::Simulation;
use crate::time::Context;
use crate::view::inspect::NextStep;

pub(crate) fn next_step(run: &Simulation) -> NextStep<'_> {
    let Simulation { setup, equation, controller, solution, progress, .. } = run;
    let (numerics, clock) = (&setup.numerics, &progress.clock);
    let bend = run.allowed_bend();
    let size = clock.direction() * controller.next_size(numerics, &**equation, clock, &progress.pace, bend);
    let span = [clock.solution_time(), size];
    let arrival = equation.law().and_then(|_| {
        let (mut arrival, equation) = (solution.clone(), &mut *equation.duplicate());
        let context = &mut Context { numerics, equation, background: 0.0, past_size: 0.0, bend };
        let step = controller.stepper.clone().advance(context, span, solution, &mut arrival);
        step.is_ok().then(|| arrival.main().clone())
    });
    NextStep { numerics, size, arrival, padded: controller.stepper.padded(span, solution.main()) }
}
