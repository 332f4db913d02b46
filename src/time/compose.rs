//! Which steppers an equation takes, and how they wrap each other.

use super::Stepper;
use super::exponential::Exponential;
use super::finite_volumes::FiniteVolumes;
use super::forced::Forced;
use super::linear::Linear;
use super::on_triangles::OnTriangles;
use super::open_sides::OpenSides;
use super::strang::Strang;
use super::sweeps::Sweeps;
use super::through_shocks::ThroughShocks;
use super::viscous::Viscous;
use crate::discretisation::Numerics;
use crate::problem::equation::{Motion, System};

pub(crate) fn compose(numerics: &Numerics, system: &System) -> Box<dyn Stepper> {
    if let Some((scheme, _)) = numerics.textbook {
        let transport = FiniteVolumes::new(numerics, scheme);
        return match numerics.has_implicit_terms {
            true => Box::new(Strang::new(numerics, system, transport)),
            false => Box::new(transport),
        };
    }
    match (system.main().duplicate().motion(), numerics.integrator) {
        (Motion::Given, _) if numerics.mesh.triangles.is_some() => {
            Box::new(OnTriangles::new(numerics, system))
        }
        (Motion::Given, _) => {
            if let Some(open_sides) = OpenSides::new(numerics, system) {
                Box::new(open_sides)
            } else if let Some(forced) = Forced::new(numerics, system) {
                Box::new(forced)
            } else {
                Box::new(Linear::new(numerics))
            }
        }
        (Motion::Induced(_), None) => Box::new(Sweeps::new(numerics)),
        (Motion::Induced(induced), Some(integrator)) => {
            let exponential = Exponential::new(numerics, integrator, induced.present());
            match numerics.has_implicit_terms {
                true => Box::new(Strang::new(numerics, system, exponential)),
                false => Box::new(exponential),
            }
        }
        (Motion::Conserved(_), _) if !numerics.has_implicit_terms => Box::new(ThroughShocks::new(numerics)),
        (Motion::Conserved(_), _) => {
            let split = Strang::new(numerics, system, ThroughShocks::new(numerics));
            match numerics.main().terms.diffuses() && numerics.mesh.sides().next().is_some() {
                true => Box::new(Viscous::new(numerics, split)),
                false => Box::new(split),
            }
        }
    }
}
