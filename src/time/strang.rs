//! Strang splitting, for nonlinear transport: half a step of the implicit terms, a whole step of the transport, and the
//! other half. It is second order.

use eldg_mesh::State;

use super::Stepper;
use super::dirk::Dirk;
use super::implicit_terms::{ImplicitTerms, StageContext};
use super::step_size::StepSearch;
use crate::discretisation::{Context, Exchanges, Numerics, Outcome, Padding, Span, StepLimits, Transfer};
use crate::problem::equation::System;

#[derive(Clone)]
pub(super) struct Strang<S> {
    pub(super) dirk: Dirk,
    pub(super) transport: S,
    carried: State,
}

impl<S: Stepper> Strang<S> {
    pub(super) fn new(numerics: &Numerics, transport: S) -> Self {
        let paddings: Vec<_> = numerics.fields.iter().map(|own| Padding::none(&own.mesh)).collect();
        let dirk = Dirk::new(numerics, transport.system(), &paddings);
        Self { dirk, transport, carried: numerics.zero_state() }
    }
}

impl<S: Stepper + Clone + 'static> Stepper for Strang<S> {
    fn system(&self) -> &dyn System {
        self.transport.system()
    }

    fn system_mut(&mut self) -> &mut dyn System {
        self.transport.system_mut()
    }

    fn limits(&self) -> StepLimits {
        StepLimits::of_order(self.transport.limits().order.min(2.0))
    }

    fn limit(&mut self, state: &mut State) {
        self.transport.limit(state);
    }

    fn longest_stable(&self, search: &mut StepSearch, longest: f64) -> f64 {
        self.transport.longest_stable(search, longest)
    }

    fn advance(&mut self, context: &Context, span: Span, from: &State, to: &mut State) -> Outcome {
        let (Self { dirk, transport, carried }, &Context { past_sizes, refinement, .. }) = (self, context);
        let mut half_step = |system: &dyn System, time: f64, old: &State, new: &mut State| {
            let enters = |_, grid: &_, side, _| system.main().enters(grid, side, from.main(), span.time);
            let stage_context =
                StageContext { enters: &enters, fraction_outside: 0.0, past_sizes, refinement };
            let mut stay = |_, transfers: &mut [Transfer]| {
                transfers.iter_mut().for_each(|own| own.to.copy_from(own.from));
                Ok(Exchanges::NONE)
            };
            dirk.advance(&stage_context, &mut stay, Span { time, size: span.size / 2.0 }, old, new)
        };
        let before = half_step(transport.system(), span.time, from, to)?;
        transport.system_mut().observe(to);
        let during = transport.advance(context, span, to, carried)?;
        let after = half_step(transport.system(), span.time + span.size / 2.0, carried, to)?;
        Ok(before.plus(1.0, &during).plus(1.0, &after))
    }

    fn implicit_terms(&mut self) -> Option<(&mut ImplicitTerms, &dyn System)> {
        Some((&mut self.dirk.implicit_terms, self.transport.system()))
    }
}
