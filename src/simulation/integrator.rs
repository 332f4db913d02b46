//! One step of any model. A nonlinear step is a few linear ones with frozen velocities P(u):
//!
//! ```text
//! CF2       u₂ = S(½ P(uⁿ)) uⁿ                              uⁿ⁺¹ = S(P(u₂)) uⁿ
//! CF3C03    u₂ = S(⅓ P(uⁿ)) uⁿ     u₃ = S(⅔ P(u₂)) uⁿ      uⁿ⁺¹ = S(¾ P(u₃) − 1⁄12 P(uⁿ)) u₂
//! ```
//!
//! S(c P) transports by c P for Δt, which is the same as by P for c Δt.

use super::problem::Problem;
use crate::mesh::Field;
use crate::model::Dynamics;
use crate::scenario::{Integrator, Model};
use crate::transport::{Step, Tangled, Transport, Velocity};

/// The storage for a step, so that the present solution survives a failed one.
#[derive(Clone)]
pub(super) struct Stepper {
    pub(super) transport: Transport,
    pub(super) next: Field,
    /// CF3C03's u₂.
    second: Option<Field>,
    pub(super) row_norms: Vec<super::health::Norms>,
}

impl Problem {
    pub(super) fn step<'a>(&'a self, velocity: &'a dyn Velocity, time: f64, size: f64) -> Step<'a> {
        Step {
            velocity,
            mesh_velocity: self.mesh_velocity.as_ref().map(|given| given as &dyn Velocity),
            time,
            size,
        }
    }

    fn is_third_order(&self) -> bool {
        self.scenario.model != Model::Transport && self.scenario.integrator == Integrator::Cf3c03
    }

    /// The longest linear step, as a share of the whole step.
    pub(super) fn longest_substep(&self) -> f64 {
        if self.is_third_order() { 2.0 / 3.0 } else { 1.0 }
    }
}

impl super::Simulation {
    /// Repeats the field solves of one step and changes nothing, so that a benchmark can time them.
    #[doc(hidden)]
    pub fn repeat_field_solves(&mut self) {
        if let Dynamics::Coupled(model) = &mut self.dynamics {
            (0..if self.problem.is_third_order() { 3 } else { 2 })
                .for_each(|_| model.solve_stage(&self.solution));
        }
    }
}

impl Stepper {
    pub(super) fn new(problem: &Problem) -> Self {
        let (mesh, degree) = (&problem.mesh, problem.scenario.degree);
        Self {
            transport: Transport::new(mesh, degree, problem.method),
            next: Field::zero(mesh, degree),
            second: problem.is_third_order().then(|| Field::zero(mesh, degree)),
            row_norms: vec![Default::default(); mesh.y.cells],
        }
    }

    /// Fills `self.next`.
    pub(super) fn advance(
        &mut self,
        problem: &Problem,
        dynamics: &mut Dynamics,
        solution: &Field,
        time: f64,
        size: f64,
    ) -> Result<(), Tangled> {
        let Self { transport, next, second, .. } = self;
        let mut carry = |velocity: &dyn Velocity, share: f64, from: &Field, to: &mut Field| {
            transport.advance(&problem.mesh, &problem.step(velocity, time, share * size), from, to)
        };
        match (dynamics, second) {
            (Dynamics::Given(given, _), _) => carry(&**given, 1.0, solution, next),
            (Dynamics::Coupled(model), None) => {
                carry(&model.present, 0.5, solution, next)?;
                model.solve_stage(next);
                carry(&model.stage, 1.0, solution, next)
            }
            (Dynamics::Coupled(model), Some(second)) => {
                carry(&model.present, 1.0 / 3.0, solution, second)?;
                model.solve_stage(second);
                carry(&model.stage, 2.0 / 3.0, solution, next)?;
                model.solve_stage(next);
                // ¾ P₃ − 1⁄12 P₁ = ⅔ (9⁄8 P₃ − ⅛ P₁)
                model.stage.blend(9.0 / 8.0, &model.present);
                carry(&model.stage, 2.0 / 3.0, second, next)
            }
        }
    }
}
