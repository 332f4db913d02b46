//! What one step makes of a single mode in a single cell, with no limiter and no check on its growth.

use eldg_mesh::MAX_FIELDS;

use super::Simulation;
use crate::time::{Context, compose};

/// For each mode of a 1D run, the coefficients after a step of this size from that mode alone in `cell`.
/// `None` if the step cannot be taken.
pub(crate) fn responses(run: &mut Simulation, cell: usize, size: f64) -> Option<Vec<Vec<f64>>> {
    let (numerics, nothing) = (&run.setup.numerics, [0.0; MAX_FIELDS]);
    let mut stepper = compose(numerics, &run.system);
    let mut context = Context {
        numerics,
        system: &mut run.system,
        backgrounds: nothing,
        past_sizes: nothing,
        bend: f64::INFINITY,
    };
    let response = |mode: usize| {
        let (mut from, mut to) = (numerics.zero_state(), numerics.zero_state());
        let mut row = from.main_mut().row_mut(0);
        row.line(mode)[cell] = 1.0;
        numerics.mesh.x.close(&mut row);
        stepper.advance(&mut context, [0.0, size], &from, &mut to).ok()?;
        Some(to.main().coefficients())
    };
    (0..=numerics.degree).map(response).collect()
}
