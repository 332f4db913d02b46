//! Strang's splitting, for an equation whose transport is not linear: half a step of diffusion and the source, a
//! whole step of the transport, and the other half. It is second order.

use super::implicit::Implicit;
use super::right_side::{RightSide, Setting};
use super::step_size::Search;
use super::{Context, Exchange, Failure, Numerics, Stepper};
use crate::boundary::Padding;
use crate::equation::Terms;
use crate::mesh::{Field, Side};
use crate::space::State;
use crate::transport::Load;

#[derive(Clone)]
pub(super) struct Strang<S> {
    /// It has no ghost cells.
    pub(super) padding: Padding,
    pub(super) implicit: Implicit,
    pub(super) transport: S,
    carried: State,
}

impl<S> Strang<S> {
    /// With `walls_hold`, diffusion holds the solution at zero on walls.
    pub(super) fn new(numerics: &Numerics, terms: &Terms, walls_hold: bool, transport: S) -> Self {
        let (&Numerics { ref mesh, degree, .. }, padding) = (numerics, Padding::new(&numerics.mesh, |_| 0));
        let implicit = Implicit::new(RightSide::new(numerics, terms, &padding, walls_hold), mesh, degree);
        Self { padding, implicit, transport, carried: State::new(Field::zero(mesh, degree)) }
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
    ) -> Result<Exchange, Failure> {
        let Self { padding, implicit, transport, carried } = self;
        let mut half_step = |context: &Context, start: f64, old: &State, new: &mut State| {
            let enters = |side: Side, _| context.equation.enters(&padding.domain, side, from.main(), time);
            let setting =
                Setting { padding, enters: &enters, share_outside: 0.0, past_size: context.past_size };
            let mut stay = |_: [f64; 2], loads: &mut [Load]| {
                loads.iter_mut().for_each(|(from, to)| to.copy_from(from));
                Ok(Exchange::NONE)
            };
            implicit.advance(&setting, &mut stay, [start, size / 2.0], old.main(), new.main_mut())
        };
        let before = half_step(context, time, from, to)?;
        context.equation.observe(to.main());
        let during = transport.advance(context, [time, size], to, carried)?;
        let after = half_step(context, time + size / 2.0, carried, to)?;
        Ok(before.plus(1.0, during).plus(1.0, after))
    }

    fn right_side(&mut self) -> Option<&mut RightSide> {
        Some(&mut self.implicit.right_side)
    }
}
