//! Diffusion and sources along the characteristics, by a diagonally implicit Runge–Kutta method (after Ding, Cai,
//! Guo and Qiu, arXiv:1907.06117). With D the right side, and S₁ and S₂ the transport over the first third of the
//! step and the rest:
//!
//! ```text
//! u₁   =     S₁ uⁿ + ⅓ Δt D(u₁)
//! u₂   = S₂ (S₁ uⁿ + ½ Δt D(u₁)) + ½ Δt D(u₂)
//! uⁿ⁺¹ = S₂ (S₁ uⁿ + ¾ Δt D(u₁)) − ¼ Δt D(u₂) + ½ Δt D(uⁿ⁺¹)
//! ```
//!
//! It is third order and L-stable. Two of its stages share the end of the step, so it takes two transports, the second
//! of two states at once. Alexander's method, with the same error to within 7%, takes four.

use eldg_mesh::State;

use super::implicit_terms::{ImplicitTerms, Setting};
use crate::discretisation::{Exchanges, Failure};

/// A state to carry, and the one that takes the result.
pub(crate) struct Cargo<'a> {
    pub(crate) from: &'a State,
    pub(crate) to: &'a mut State,
    /// The state has had as much of the right side as acts until this time.
    pub(crate) supplied_until: f64,
}

/// Carries one or two states over `[time, size]`, and gives the exchanges of the first.
pub(super) type Carry<'a> = dyn FnMut([f64; 2], &mut [Cargo]) -> Result<Exchanges, Failure> + 'a;

#[derive(Clone)]
pub(super) struct Implicit {
    pub(super) implicit_terms: ImplicitTerms,
    stages: [State; 3],
}

impl Implicit {
    pub(super) fn new(implicit_terms: ImplicitTerms, zero: State) -> Self {
        Self { implicit_terms, stages: [(); 3].map(|()| zero.clone()) }
    }

    /// Fills `to` with the solution at `time + size`.
    pub(super) fn advance(
        &mut self,
        setting: &Setting,
        carry: &mut Carry,
        [time, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let Self { implicit_terms, stages: [carried, kept, middle] } = self;
        let (third, end) = (size / 3.0, time + size);
        let rest = [time + third, size - third];
        let early = carry([time, third], &mut [Cargo { from, to: carried, supplied_until: time }])?;
        let first = implicit_terms.solve(setting, [time + third, third], true, carried, to)?;

        // A stage adds its diagonal entry times Δt D, so u₁ − S₁ uⁿ stands for ⅓ Δt D(u₁).
        carried
            .iter_mut()
            .zip(to.iter_mut())
            .for_each(|(carried, to)| carried.extrapolate_both(to, [1.5, 2.25]));
        let for_last = Cargo { from: to, to: kept, supplied_until: time + 0.75 * size };
        let late = carry(
            rest,
            &mut [for_last, Cargo { from: carried, to: middle, supplied_until: time + size / 2.0 }],
        )?;
        let second = implicit_terms.solve(setting, [end, size / 2.0], false, middle, carried)?;
        (0..kept.len()).for_each(|n| kept[n].add_difference(-0.5, &carried[n], &middle[n]));
        let last = implicit_terms.solve(setting, [end, size / 2.0], false, kept, to)?;
        Ok(early.plus(2.25, &first).plus(1.0, &late).plus(-0.5, &second).plus(1.0, &last))
    }
}
