//! The impulse response of one step, with no limiter and no stability check.

use super::Simulation;
use crate::discretisation::{Context, Span};

/// For each mode of a 1D run, the coefficients after one step from data that are 1 in that mode of `cell`, and else 0.
/// `None` if the step fails.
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
