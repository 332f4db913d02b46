//! The boundary value g, as a step of the flux must see it.
//!
//! Where a source is split off, half of its step acts on all that is inside before the flux's step, and half after.
//! What enters in between must therefore be g as the source would make it by the middle of the step, forwards or
//! backwards in time (LeVeque, 1986). Otherwise the split step is only first order at the boundary.

use std::slice::from_ref;

use eldg_formula::{Formula, Program, Variable};
use eldg_mesh::{BySide, Side};

#[derive(Clone)]
pub(super) struct Outside {
    /// For each side. `None` stands for zero.
    programs: Vec<Option<Program>>,
    /// s and ∂s/∂u
    source: Option<Program>,
    /// The middle of the step, while one with a split source is being taken.
    pub(super) middle: Option<f64>,
}

impl Outside {
    pub(super) fn new(formulas: &BySide, source: Option<&Formula>) -> Self {
        let programs = Side::all(2).map(|side| formulas.on(side).map(from_ref).map(Program::compile));
        let with_slope = |source: &Formula| [source.clone(), source.derivative(Variable::Field(0))];
        let source = source.map(|source| Program::compile(&with_slope(source)));
        Self { programs: programs.collect(), source, middle: None }
    }

    pub(super) fn given(&self, side: Side, [x, y, time]: [f64; 3]) -> f64 {
        let mut value = [0.0];
        if let Some(program) = &self.programs[side.index()] {
            program.evaluate(time, &[x], &[y], &mut [&mut value]);
        }
        value[0]
    }

    /// The value `given`, advanced by a split source from `time` to the middle of the step.
    pub(super) fn at_middle(&self, given: f64, [x, y, time]: [f64; 3]) -> f64 {
        let Some((source, middle)) = self.source.as_ref().zip(self.middle) else { return given };
        let (mut rate, mut slope) = ([0.0], [0.0]);
        source.evaluate_with(time.midpoint(middle), [&[x], &[y]], &[given], &mut [&mut rate, &mut slope]);
        // The exponential Euler method. Backwards in time a decay grows, so the exponent is capped at 1.
        let (duration, exponent) = (middle - time, (middle - time) * slope[0]);
        let factor = if exponent == 0.0 { 1.0 } else { exponent.min(1.0).exp_m1() / exponent };
        Some(given + factor * duration * rate[0]).filter(|value| value.is_finite()).unwrap_or(given)
    }
}
