//! A step by a velocity that the solution makes itself, built from linear steps (see `tableau`).

use eldg_kernels::transport::{Batch, FieldVelocity, Velocity};
use eldg_mesh::State;

use super::linear::{Linear, background};
use super::step_size::Search;
use super::tableau::{Route, exponentials, order};
use super::{Context, Stepper};
use crate::discretisation::{Exchanges, Failure, Numerics};
use crate::problem::equation::Motion;
use crate::problem::scenario::Integrator;

#[derive(Clone)]
pub(super) struct Exponential {
    linear: Linear,
    integrator: Integrator,
    /// P₂, P₃, …
    velocities: Vec<FieldVelocity>,
    blend: FieldVelocity,
    kept: State,
}

struct AtRest;

impl Velocity for AtRest {
    fn evaluate(&self, _time: f64, batch: Batch) {
        batch.a.fill(0.0);
        batch.b.fill(0.0);
    }
}

impl Exponential {
    pub(super) fn new(numerics: &Numerics, integrator: Integrator, present: &FieldVelocity) -> Self {
        let stages = exponentials(integrator).iter().filter(|exponential| exponential.is_stage);
        Self {
            linear: Linear::new(numerics),
            integrator,
            velocities: stages.map(|_| present.clone()).collect(),
            blend: present.clone(),
            kept: numerics.zero_state(),
        }
    }
}

impl Stepper for Exponential {
    fn order(&self) -> f64 {
        order(self.integrator)
    }

    fn longest_stable(&self, search: &mut Search, longest: f64) -> f64 {
        self.linear.longest_stable(search, longest)
    }

    fn advance(
        &mut self,
        context: &mut Context,
        [time, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let (Self { linear, integrator, velocities, blend, kept }, numerics) = (self, context.numerics);
        let rests_mesh = numerics.rests_mesh(context.system.main().flow());
        let Motion::Induced(induced) = context.system.main_mut().motion() else {
            unreachable!("it was composed for this equation")
        };
        let (mut solved, mut exchanges, mut backgrounds) = (0, Exchanges::NONE, context.backgrounds);
        backgrounds
            .iter_mut()
            .zip(from.iter())
            .skip(1)
            .for_each(|(constant, field)| *constant = background(field));
        for exponential in exponentials(*integrator) {
            let known = std::iter::once(induced.present()).chain(&*velocities);
            let terms = exponential.weights.iter().copied().zip(known).filter(|term| term.0 != 0.0);
            let (from, to) = match exponential.route {
                Route::StartToResult => (from, &mut *to),
                Route::StartToKept => (from, &mut *kept),
                Route::KeptToResult => (&*kept, &mut *to),
            };
            let mut step = numerics.linear_step(blend.combination(terms), time, exponential.share * size);
            step.mesh_velocity = step.mesh_velocity.or(rests_mesh.then_some(&AtRest));
            let count = if exponential.is_factor { from.len() } else { 1 };
            let during = linear.carry(numerics, &step, &backgrounds, &from[..count], &mut to[..count])?;
            if exponential.is_factor {
                exchanges = exchanges.plus(1.0, &during);
            }
            if exponential.is_stage {
                induced.induce(to.main(), &mut velocities[solved]);
                solved += 1;
            }
        }
        Ok(exchanges)
    }
}
