//! Strang's splitting, for an equation whose transport is not linear: half a step of diffusion and the source, a
//! whole step of the transport, and the other half. It is second order.

use eldg_mesh::Side;
use eldg_mesh::State;

use super::implicit::{Cargo, Implicit};
use super::implicit_terms::{ImplicitTerms, Setting};
use super::step_size::Search;
use super::{Context, Stepper};
use crate::discretisation::{Exchanges, Failure, Numerics, Padding};
use crate::problem::equation::System;

#[derive(Clone)]
pub(super) struct Strang<S> {
    pub(super) implicit: Implicit,
    pub(super) transport: S,
    carried: State,
}

impl<S> Strang<S> {
    pub(super) fn new(numerics: &Numerics, system: &System, transport: S) -> Self {
        let paddings: Vec<_> = numerics.fields.iter().map(|own| Padding::new(&own.mesh, |_| 0)).collect();
        let implicit =
            Implicit::new(ImplicitTerms::new(numerics, system, &paddings, false), numerics.zero_state());
        Self { implicit, transport, carried: numerics.zero_state() }
    }
}

impl<S: Stepper + Clone + 'static> Stepper for Strang<S> {
    fn order(&self) -> f64 {
        self.transport.order().min(2.0)
    }

    fn longest_stable(&self, search: &mut Search, longest: f64) -> f64 {
        self.transport.longest_stable(search, longest)
    }

    fn advance(
        &mut self,
        context: &mut Context,
        [time, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let Self { implicit, transport, carried } = self;
        let mut half_step = |context: &Context, start: f64, old: &State, new: &mut State| {
            let enters = |_, side: Side, _| {
                context.system.main().enters(&context.numerics.mesh, side, from.main(), time)
            };
            let setting = Setting { enters: &enters, fraction_outside: 0.0, past_sizes: context.past_sizes };
            let mut stay = |_: [f64; 2], cargo: &mut [Cargo]| {
                cargo.iter_mut().for_each(|load| load.to.copy_from(load.from));
                Ok(Exchanges::NONE)
            };
            implicit.advance(&setting, &mut stay, [start, size / 2.0], old, new)
        };
        let before = half_step(context, time, from, to)?;
        context.system.observe(to);
        let during = transport.advance(context, [time, size], to, carried)?;
        let after = half_step(context, time + size / 2.0, carried, to)?;
        Ok(before.plus(1.0, &during).plus(1.0, &after))
    }

    fn implicit_terms(&mut self) -> Option<&mut ImplicitTerms> {
        Some(&mut self.implicit.implicit_terms)
    }
}
