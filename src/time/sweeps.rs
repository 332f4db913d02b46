//! A step of split SLDG for Vlasov–Poisson, by Strang's splitting, which has second order:
//!
//! ```text
//! f* = drift(Δt / 2) fⁿ        fⁿ⁺¹ = drift(Δt / 2) kick(Δt, E of f*) f*
//! ```
//!
//! A kick leaves the density, and so E, as it is. Both parts are therefore exact in time.

use eldg_kernels::transport;
use eldg_kernels::transport::FieldVelocity;
use eldg_mesh::Field;
use eldg_mesh::State;

use super::step_size::Search;
use super::{Context, Stepper};
use crate::discretisation::{Exchange, Exchanges, Failure, Numerics};
use crate::problem::equation::Motion;

#[derive(Clone)]
pub(super) struct Sweeps {
    shifts: transport::Sweeps,
    halfway: FieldVelocity,
    kicked: Field,
}

impl Sweeps {
    pub(super) fn new(&Numerics { ref mesh, degree, .. }: &Numerics) -> Self {
        Self {
            shifts: transport::Sweeps::new(mesh, degree),
            halfway: FieldVelocity::in_phase_space(mesh, degree),
            kicked: Field::zero(mesh, degree),
        }
    }
}

impl Stepper for Sweeps {
    fn order(&self) -> f64 {
        2.0
    }

    fn longest_stable(&self, _: &mut Search, longest: f64) -> f64 {
        longest
    }

    fn advance(
        &mut self,
        context: &mut Context,
        [_, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let (Self { shifts, halfway, kicked }, mesh, to) = (self, &context.numerics.mesh, to.main_mut());
        let Motion::Induced(induced) = context.system.main_mut().motion() else {
            unreachable!("it was composed for this equation")
        };
        shifts.drift(mesh, size / 2.0, from.main(), to)?;
        induced.induce(to, halfway);
        let lost = shifts.kick(mesh, size, &halfway.components()[0], to, kicked)?;
        shifts.drift(mesh, size / 2.0, kicked, to)?;
        Ok(Exchanges::of_main(Exchange::crossing(-lost)))
    }
}
