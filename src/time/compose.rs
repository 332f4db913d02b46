//! Which stepper each kind of dynamics takes.

use eldg_mesh::Mesh;

use super::Stepper;
use super::conservation_law::ConservationLaw;
use super::exponential::Exponential;
use super::finite_volumes::FiniteVolumes;
use super::hyperbolic::HyperbolicStepper;
use super::imex::Imex;
use super::prescribed::AlongCharacteristics;
use super::strang::Strang;
use super::sweeps::Sweeps;
use crate::discretisation::Numerics;
use crate::problem::equation::Dynamics;
use crate::problem::scenario::Integrator;

pub(crate) fn compose(numerics: &Numerics, dynamics: Dynamics) -> Box<dyn Stepper> {
    match (dynamics, &numerics.mesh, numerics.textbook, numerics.integrator) {
        (Dynamics::Hyperbolic(system), ..) => split(numerics, HyperbolicStepper::new(numerics, *system)),
        (dynamics, Mesh::Cartesian(grid), Some((scheme, _)), _) => {
            split(numerics, FiniteVolumes::new(numerics, grid, scheme, dynamics))
        }
        (Dynamics::Prescribed(flows), ..) => Box::new(AlongCharacteristics::new(numerics, flows)),
        (Dynamics::Induced(induced), Mesh::Cartesian(grid), _, None) => {
            Box::new(Sweeps::new(grid, numerics.degree, *induced))
        }
        (Dynamics::Induced(induced), .., integrator) => {
            split(numerics, Exponential::new(numerics, integrator.unwrap_or(Integrator::Cf3c03), *induced))
        }
        (Dynamics::Flux(flux), ..) => {
            let has_layers = numerics.main().terms.diffuses() && flux.law.mesh.sides().next().is_some();
            let advection = ConservationLaw::new(numerics.degree, *flux);
            if has_layers {
                Box::new(Imex::new(numerics, Strang::new(numerics, advection)))
            } else {
                split(numerics, advection)
            }
        }
    }
}

/// Adds the implicit terms to a stepper that has none.
fn split(numerics: &Numerics, advection: impl Stepper + Clone + 'static) -> Box<dyn Stepper> {
    if numerics.has_implicit_terms { Box::new(Strang::new(numerics, advection)) } else { Box::new(advection) }
}
