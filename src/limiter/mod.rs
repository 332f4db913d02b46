//! Limiters, which act on the solution after each step and keep its mass.

mod means;
mod range;

use crate::Error;
use crate::equation::Equation;
use crate::flow::search::extremes;
use crate::formula::Program;
use crate::mesh::{Boundary, Field, Mesh};
use crate::scenario::Limiter;

/// A scenario's limiter, ready for its data.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Limiting {
    None,
    Positive,
    /// Holds the solution in this range.
    Bounds([f64; 2]),
}

impl Limiting {
    pub(crate) fn new(limiter: Limiter, mesh: &Mesh, initial: &Program) -> Result<Self, Error> {
        // The formula's own extremes: those of its samples are too tight by O(h²), which would cost an order.
        let range = || extremes(mesh, |x, y| initial.values(0.0, x, y));
        match limiter {
            Limiter::None => Ok(Self::None),
            Limiter::Positive => Self::positive(range()),
            Limiter::Bounds => {
                Ok(mesh.axes().fold(Self::Bounds(range()), |bounds, axis| match axis.boundary {
                    Boundary::Periodic => bounds,
                    Boundary::Open => bounds.widened([0.0; 2]),
                }))
            }
        }
    }

    fn positive([low, high]: [f64; 2]) -> Result<Self, Error> {
        if low < -1e-12 * high.abs() {
            let message = format!(
                "\"positive\" needs initial data that are not negative, but they reach {low:.3e}. Try \"bounds\""
            );
            return Err(Error::input("limiter", message));
        }
        Ok(Self::Positive)
    }

    /// Refuses a limiter that the true solution would break.
    pub(crate) fn check_fits(self, equation: &dyn Equation) -> Result<(), Error> {
        let divergence = equation.flow().divergence;
        match self {
            Self::Bounds(_) if divergence > 0.0 => Err(Error::input(
                "limiter",
                format!(
                    "\"bounds\" needs a divergence-free velocity, but this one's divergence reaches {divergence:.3e}, \
                     so the true solution can leave its initial range. \"positive\" works for any flow"
                ),
            )),
            Self::None | Self::Positive | Self::Bounds(_) => Ok(()),
        }
    }

    /// The same limiter for data that also reach over `[least, most]`.
    pub(crate) fn widened(self, [least, most]: [f64; 2]) -> Self {
        match self {
            Self::Bounds([low, high]) => Self::Bounds([low.min(least), high.max(most)]),
            Self::None | Self::Positive => self,
        }
    }

    pub(crate) fn apply(self, mesh: &Mesh, field: &mut Field) {
        match self {
            Self::None => {}
            Self::Positive => range::hold(mesh, field, [0.0, f64::INFINITY]),
            Self::Bounds(bounds) => range::hold(mesh, field, bounds),
        }
    }
}
