//! A step of split SLDG for Vlasov–Poisson, by Strang's splitting, which has second order:
//!
//! ```text
//! f* = drift(Δt / 2) fⁿ        fⁿ⁺¹ = drift(Δt / 2) kick(Δt, E of f*) f*
//! ```
//!
//! A kick leaves the density, and so E, as it is. Both parts are therefore exact in time.

use eldg_kernels::transport;
use eldg_kernels::transport::FieldVelocity;
use eldg_mesh::{Field, Grid, State};

use super::Stepper;
use crate::discretisation::{Context, Exchange, Exchanges, Outcome, Span, StepLimits};
use crate::problem::equation::{Induced, System};

#[derive(Clone)]
pub(super) struct Sweeps {
    induced: Induced,
    grid: Grid,
    shifts: transport::Sweeps,
    halfway: FieldVelocity,
    kicked: Field,
}

impl Sweeps {
    pub(super) fn new(grid: &Grid, degree: usize, induced: Induced) -> Self {
        Self {
            induced,
            grid: grid.clone(),
            shifts: transport::Sweeps::new(grid, degree),
            halfway: FieldVelocity::in_phase_space(grid, degree),
            kicked: Field::zero(grid.layout(), degree),
        }
    }
}

impl Stepper for Sweeps {
    fn system(&self) -> &dyn System {
        &self.induced
    }

    fn system_mut(&mut self) -> &mut dyn System {
        &mut self.induced
    }

    fn limits(&self) -> StepLimits {
        StepLimits::of_order(2.0)
    }

    fn advance(&mut self, _: &Context, span: Span, from: &State, to: &mut State) -> Outcome {
        let (Self { induced, grid, shifts, halfway, kicked }, to) = (self, to.main_mut());

        shifts.drift(grid, span.size / 2.0, from.main(), to)?;
        induced.solver.solve(to, halfway);
        let crossed = shifts.kick(grid, span.size, &halfway.components()[0], to, kicked)?;
        shifts.drift(grid, span.size / 2.0, kicked, to)?;
        Ok(Exchanges::of_main(Exchange::crossing(crossed)))
    }
}
