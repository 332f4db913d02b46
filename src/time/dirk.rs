//! Diffusion and sources along the characteristics, by a diagonally implicit Runge–Kutta method (after Ding, Cai, Guo
//! and Qiu, arXiv:1907.06117). With D the implicit terms, and S₁ and S₂ the advection over the first third of the step
//! and over the rest:
//!
//! ```text
//! u₁   =     S₁ uⁿ + ⅓ Δt D(u₁)
//! u₂   = S₂ (S₁ uⁿ + ½ Δt D(u₁)) + ½ Δt D(u₂)
//! uⁿ⁺¹ = S₂ (S₁ uⁿ + ¾ Δt D(u₁)) − ¼ Δt D(u₂) + ½ Δt D(uⁿ⁺¹)
//! ```
//!
//! It is third order and L-stable. Two of its stages are at the end of the step, so it needs only two linear steps, the
//! second on two states at once. Alexander's method needs four, for the same error to within 7%.
//!
//! A step whose reactions are not stiff takes them explicitly (see `additive`).

use eldg_mesh::{Field, State};

use super::additive::Additive;
use super::implicit_terms::{ImplicitTerms, StageContext};
use crate::discretisation::{Advect, Numerics, Outcome, Padding, Span, Transfer};
use crate::problem::equation::System;

#[derive(Clone)]
pub(super) struct Dirk {
    pub(super) implicit_terms: ImplicitTerms,
    additive: Option<Additive>,
    stages: [State; 3],
}

impl Dirk {
    pub(super) fn new(numerics: &Numerics, system: &dyn System, paddings: &[Padding]) -> Self {
        let zero = || State::filled(Field::zero(paddings[0].mesh.layout(), numerics.degree), paddings.len());
        let implicit_terms = ImplicitTerms::new(numerics, system, paddings);
        Self {
            additive: Additive::new(numerics, system, paddings, &implicit_terms),
            implicit_terms,
            stages: [zero(), zero(), zero()],
        }
    }

    pub(super) fn advance(
        &mut self,
        context: &StageContext,
        advect: &mut Advect,
        span @ Span { time, size }: Span,
        from: &State,
        to: &mut State,
    ) -> Outcome {
        let Self { implicit_terms, additive, stages } = self;
        implicit_terms.start_step();
        if let Some(additive) = additive
            && let Some(exchanges) =
                additive.advance((implicit_terms, stages), context, advect, span, from, to)?
        {
            return Ok(exchanges);
        }
        let [carried, kept, middle] = stages;
        let (third, end) = (size / 3.0, time + size);
        let rest = Span { time: time + third, size: size - third };
        let early =
            advect(Span { time, size: third }, &mut [Transfer { from, to: carried, implicit_until: time }])?;
        let first = implicit_terms.solve(context, time + third, third, true, carried, to)?;

        // ⅓ Δt D(u₁) is u₁ − S₁ uⁿ, so both arguments of S₂ are extrapolations from S₁ uⁿ through u₁.
        (0..to.len()).for_each(|n| carried[n].extrapolate_both(&mut to[n], [1.5, 2.25]));
        let for_last = Transfer { from: to, to: kept, implicit_until: time + 0.75 * size };
        let for_second = Transfer { from: carried, to: middle, implicit_until: time + size / 2.0 };
        let late = advect(rest, &mut [for_last, for_second])?;
        let second = implicit_terms.solve(context, end, size / 2.0, false, middle, carried)?;
        (0..kept.len()).for_each(|n| kept[n].add_difference(-0.5, &carried[n], &middle[n]));
        let last = implicit_terms.solve(context, end, size / 2.0, false, kept, to)?;
        Ok(early.plus(2.25, &first).plus(1.0, &late).plus(-0.5, &second).plus(1.0, &last))
    }
}
