//! A step whose reactions are not stiff: the additive Runge–Kutta method IMEXRKCB3e of Cavaglieri and Bewley (2015),
//! along the characteristics. Its implicit half is the method of `dirk`. With E the reactions,
//!
//! ```text
//! u₁   = S₁ (uⁿ + ⅓ Δt E(uⁿ)) + ⅓ Δt D(u₁)
//! u₂   = S₂ (S₁ uⁿ + ½ Δt D(u₁) + Δt E(u₁)) + ½ Δt D(u₂)
//! u₃   = S₂ (S₁ uⁿ + ¾ Δt D(u₁) + ¾ Δt E(u₁)) − ¼ Δt D(u₂) + ¼ Δt E(u₂) + ½ Δt D(u₃)
//! uⁿ⁺¹ = u₃ + ½ Δt (E(u₃) − E(u₂))
//! ```
//!
//! It is third order. The terms of a source that do not depend on the solution belong to D, which balances them
//! exactly where diffusion is stiff.

use eldg_formula::Formula;
use eldg_kernels::reaction::Stage;
use eldg_mesh::{Field, State};

use super::explicit_reaction::ExplicitReaction;
use super::implicit_terms::{ImplicitTerms, StageContext, clear_transform_noise};
use crate::discretisation::{Advect, Exchanges, Numerics, Outcome, Padding, Span, Transfer};
use crate::problem::equation::System;

#[derive(Clone)]
pub(super) struct Additive {
    reaction: ExplicitReaction,
    /// Δt E
    increments: State,
    has_ghost_cells: bool,
    is_plane: bool,
}

impl Additive {
    /// `None` unless the implicit terms would iterate for the sake of their reactions alone.
    pub(super) fn new(
        numerics: &Numerics,
        system: &dyn System,
        paddings: &[Padding],
        implicit_terms: &ImplicitTerms,
    ) -> Option<Self> {
        let spec =
            |&n: &usize| Some((n, numerics.fields[n].terms.source.as_ref()?, numerics.fields[n].keeps_sign));
        let sources: Vec<_> = implicit_terms.iterated_reactions()?.iter().filter_map(spec).collect();
        // No derivative shows how stiff a jump is.
        if sources.iter().any(|source| source.1.jumping_variable().is_some()) {
            return None;
        }
        let reactions: Vec<_> =
            sources.iter().filter_map(|source| source.1.terms_where(Formula::uses_solution)).collect();
        let sources: Vec<_> =
            sources.iter().zip(&reactions).map(|(source, own)| (source.0, own, source.2)).collect();
        let zero = Field::zero(paddings[0].mesh.layout(), numerics.degree);
        Some(Self {
            reaction: ExplicitReaction::new(numerics, system, &sources, paddings),
            increments: State::filled(zero, paddings.len()),
            has_ghost_cells: !paddings[0].is_empty(),
            is_plane: numerics.mesh.dimensions == 2,
        })
    }

    /// Gives `None` if the reactions are stiff at any stage.
    pub(super) fn advance(
        &mut self,
        (implicit_terms, [carried, kept, middle]): (&mut ImplicitTerms, &mut [State; 3]),
        context: &StageContext,
        advect: &mut Advect,
        Span { time, size }: Span,
        from: &State,
        to: &mut State,
    ) -> Outcome<Option<Exchanges>> {
        let Self { reaction, increments, .. } = self;
        if self.has_ghost_cells && context.fraction_outside < 1.0 {
            return Ok(None);
        }
        let (third, end, reacting) = (size / 3.0, time + size, reaction.fields().to_vec());
        let mut react = |terms: &mut ImplicitTerms, time: f64, state: &State, increments: &mut State| {
            let exchanges = reaction.evaluate(Stage::new(time, size), context.refinement, state, increments);
            terms.explicit.longest = Some(reaction.longest_step(size));
            exchanges
        };
        let add = |state: &mut State, factor: f64, increments: &State| {
            reacting.iter().for_each(|&n| state[n].blend(1.0, factor, &increments[n]));
        };

        let Some(_) = react(implicit_terms, time, from, increments) else { return Ok(None) };
        kept.copy_from(from);
        add(kept, 1.0 / 3.0, increments);
        let for_later = Transfer { from, to: middle, implicit_until: time };
        let for_first = Transfer { from: kept, to: carried, implicit_until: time + third };
        let early = advect(Span { time, size: third }, &mut [for_later, for_first])?;
        let first = implicit_terms.solve_without_reactions(context, time + third, third, carried, to)?;
        let Some(of_first) = react(implicit_terms, time + third, to, increments) else { return Ok(None) };

        for n in 0..to.len() {
            carried[n].blend(-1.0, 1.0, &to[n]);
            to[n].set_blend((1.0, &middle[n]), (2.25, &carried[n]));
            carried[n].blend(1.5, 1.0, &middle[n]);
        }
        add(to, 0.75, increments);
        add(carried, 1.0, increments);
        let for_last = Transfer { from: to, to: kept, implicit_until: time + 0.75 * size };
        let for_second = Transfer { from: carried, to: middle, implicit_until: end };
        let late = advect(Span { time: time + third, size: size - third }, &mut [for_last, for_second])?;
        let second = implicit_terms.solve_without_reactions(context, end, size / 2.0, middle, carried)?;
        let Some(of_second) = react(implicit_terms, end, carried, increments) else { return Ok(None) };

        (0..kept.len()).for_each(|n| kept[n].add_difference(-0.5, &carried[n], &middle[n]));
        add(kept, 0.25, increments);
        let last = implicit_terms.solve_without_reactions(context, end, size / 2.0, kept, to)?;
        let Some(of_last) = react(implicit_terms, end, to, middle) else { return Ok(None) };
        for &n in &reacting {
            to[n].add_difference(0.5, &middle[n], &increments[n]);
            if self.is_plane && reaction.stiffness.own[0] < 0.0 && implicit_terms.diffuses(n) {
                clear_transform_noise(&mut to[n]);
            }
        }
        implicit_terms.end_explicit_step(reaction.stiffness.common_decay() / size);
        let terms = [
            (2.25, first),
            (0.75, of_first),
            (1.0, late),
            (-0.5, second),
            (-0.25, of_second),
            (1.0, last),
            (0.5, of_last),
        ];
        Ok(Some(terms.iter().fold(early, |sum, (weight, term)| sum.plus(*weight, term))))
    }
}
