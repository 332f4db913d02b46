//! The reactions of a step in which they are not stiff. They are then evaluated, with no iteration.

use eldg_formula::Formula;
use eldg_kernels::reaction::{Stage, Stiffness, Treatment};
use eldg_mesh::{Field, State};

use super::inputs::Inputs;
use crate::discretisation::{Exchanges, Numerics, Operands, Padding, Reaction};
use crate::problem::equation::System;
use crate::problem::scenario::Cfl;

/// The largest Δt ‖∂s/∂u‖. The explicit stages are stable up to 2.78.
const STABLE: f64 = 2.5;
/// The same where no estimate controls the error. Up to here, they are as accurate as the implicit ones.
const ACCURATE: f64 = 1.0;
/// The largest Δt ∂s/∂u. The implicit stages allow no more either, and will have the step shortened.
const MAX_GROWTH: f64 = 0.5;

#[derive(Clone)]
pub(super) struct ExplicitReaction {
    reaction: Reaction,
    inputs: Inputs,
    paddings: Vec<Padding>,
    max_stiffness: f64,
    /// Of the last evaluation.
    pub(super) stiffness: Stiffness,
}

impl ExplicitReaction {
    /// The arguments are those of [`Reaction::new`].
    pub(super) fn new(
        numerics: &Numerics,
        system: &dyn System,
        sources: &[(usize, &Formula, bool)],
        paddings: &[Padding],
    ) -> Self {
        let reaction = Reaction::new(numerics, sources, paddings);
        let zero = || Field::zero(paddings[0].mesh.layout(), numerics.degree);
        Self {
            inputs: Inputs::new(reaction.inputs(), system, zero),
            reaction,
            paddings: paddings.to_vec(),
            max_stiffness: if numerics.cfl == Cfl::Auto { STABLE } else { ACCURATE },
            stiffness: Stiffness::NONE,
        }
    }

    /// The longest explicit step, by the last evaluation. That was for a step of this size.
    pub(super) fn longest_step(&self, size: f64) -> f64 {
        let Stiffness { norm, own: [least, _], .. } = self.stiffness;
        size / (norm / self.max_stiffness).max(-least / MAX_GROWTH)
    }

    pub(super) fn fields(&self) -> &[usize] {
        self.reaction.fields()
    }

    /// Writes τ s in the fields that react, and gives what that adds. `None` if the sources are too stiff for a step
    /// of `refinement` times τ, or have no value.
    pub(super) fn evaluate(
        &mut self,
        stage: Stage,
        refinement: f64,
        state: &State,
        increments: &mut State,
    ) -> Option<Exchanges> {
        let Self { reaction, inputs, paddings, .. } = self;
        self.stiffness = Stiffness::NONE;
        let (fields, inputs) = (reaction.fields().to_vec(), inputs.of(state, |n| &paddings[n]));
        let guesses: Vec<_> = fields.iter().map(|&n| &state[n]).collect();
        let reacting = increments.iter_mut().enumerate().filter(|(n, _)| fields.contains(n));
        let (stage, operands) = (
            Stage { treatment: Treatment::Explicit, ..stage },
            Operands { known: &[], guesses: &guesses, inputs: &inputs },
        );
        let stiffness =
            reaction.solve(&stage, operands, &mut Vec::from_iter(reacting.map(|own| own.1))).ok()?;
        self.stiffness = stiffness;
        if refinement * stiffness.norm > self.max_stiffness || -stiffness.own[0] > MAX_GROWTH {
            return None;
        }
        let mut exchanges = Exchanges::NONE;
        for n in fields {
            (exchanges[n].produced, exchanges[n].rms_increase) =
                (paddings[n].mass(&increments[n]), paddings[n].root_mean_square(&increments[n]));
        }
        Some(exchanges)
    }
}
