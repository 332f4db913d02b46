//! A step of split SLDG for Vlasov–Poisson, by Strang's splitting, which has second order:
//!
//! ```text
//! f* = drift(Δt / 2) fⁿ        fⁿ⁺¹ = drift(Δt / 2) kick(Δt, E of f*) f*
//! ```
//!
//! A kick leaves the density, and so E, as it is. Both parts are therefore exact in time.

use crate::equation::InducedVelocity;
use crate::flow::FieldVelocity;
use crate::mesh::{Field, Mesh};
use crate::transport::{Sweeps, Tangled};

pub(super) const ORDER: f64 = 2.0;

/// The storage for a step.
#[derive(Clone)]
pub(super) struct Strang {
    sweeps: Sweeps,
    halfway: FieldVelocity,
    kicked: Field,
}

impl Strang {
    pub(super) fn new(mesh: &Mesh, degree: usize) -> Self {
        Self {
            sweeps: Sweeps::new(mesh, degree),
            halfway: FieldVelocity::in_phase_space(mesh, degree),
            kicked: Field::zero(mesh, degree),
        }
    }

    /// Gives the mass that came in.
    pub(super) fn advance(
        &mut self,
        mesh: &Mesh,
        induced: &mut dyn InducedVelocity,
        size: f64,
        from: &Field,
        to: &mut Field,
    ) -> Result<f64, Tangled> {
        let Self { sweeps, halfway, kicked } = self;
        sweeps.drift(mesh, size / 2.0, from, to)?;
        induced.induce(to, halfway);
        let lost = sweeps.kick(mesh, size, &halfway.components()[0], to, kicked)?;
        sweeps.drift(mesh, size / 2.0, kicked, to)?;
        Ok(-lost)
    }
}
