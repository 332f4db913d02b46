//! What one step makes of a single mode in a single cell, with no limiter and no check on its growth.

use super::Simulation;
use crate::discretisation::Span;
use crate::time::Context;

/// For each mode of a 1D run, the coefficients after a step of this size from that mode alone in `cell`.
/// `None` if the step cannot be taken.
pub(crate) fn responses(run: &Simulation, cell: usize, size: f64) -> Option<Vec<Vec<f64>>> {
    let (numerics, mut stepper) = (&run.setup.numerics, run.controller.stepper.clone());
    let response = |mode: usize| {
        let (mut from, mut to) = (numerics.zero_state(), numerics.zero_state());
        let mut row = from.main_mut().row_mut(0);
        row.line(mode)[cell] = 1.0;
        numerics.mesh.layout().close(&mut row);
        stepper.advance(&Context::bare(numerics), Span { time: 0.0, size }, &from, &mut to).ok()?;
        Some(to.main().coefficients())
    };
    (0..=numerics.degree).map(response).collect()
}
