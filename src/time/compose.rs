//! Which steppers an equation takes, and how they wrap each other.

use super::exponential::Exponential;
use super::forced::Forced;
use super::linear::Linear;
use super::outflow::Outflow;
use super::strang::Strang;
use super::sweeps::Sweeps;
use super::through_shocks::ThroughShocks;
use super::viscous::Viscous;
use super::{Numerics, Stepper};
use crate::equation::{Equation, Motion, Terms};

pub(crate) fn compose(numerics: &Numerics, terms: &Terms, equation: &mut dyn Equation) -> Box<dyn Stepper> {
    let (flow, walls_hold) = (*equation.flow(), equation.is_zero_on_walls());
    match (equation.motion(), numerics.integrator) {
        (Motion::Given(given), _) => {
            if let Some(outflow) = Outflow::new(numerics, terms, &flow) {
                Box::new(outflow)
            } else if let Some(forced) = Forced::new(numerics, terms, given, &flow) {
                Box::new(forced)
            } else {
                Box::new(Linear::new(numerics))
            }
        }
        (Motion::Induced(_), None) => Box::new(Sweeps::new(numerics)),
        (Motion::Induced(induced), Some(integrator)) => {
            let exponential = Exponential::new(numerics, integrator, induced.present());
            match terms.has_right_side() {
                true => Box::new(Strang::new(numerics, terms, walls_hold, exponential)),
                false => Box::new(exponential),
            }
        }
        (Motion::Conserved(_), _) if !terms.has_right_side() => Box::new(ThroughShocks::new(numerics)),
        (Motion::Conserved(_), _) => {
            let split = Strang::new(numerics, terms, walls_hold, ThroughShocks::new(numerics));
            match terms.diffuses() && numerics.mesh.sides().next().is_some() {
                true => Box::new(Viscous::new(numerics, split)),
                false => Box::new(split),
            }
        }
    }
}
