//! Diffusion and the source on their own, for an equation whose transport is not linear. Half a step of them on
//! either side of the transport (Strang's splitting) is second order.

use super::implicit::Implicit;
use super::right_side::{RightSide, Setting};
use super::{Exchange, Failure, Numerics};
use crate::boundary::Padding;
use crate::equation::Terms;
use crate::mesh::{Field, Side};
use crate::transport::Load;

/// The transport over the whole step, from one field to another.
pub(super) type Transport<'a> = dyn FnMut(&Field, &mut Field) -> Result<Exchange, Failure> + 'a;

#[derive(Clone)]
pub(super) struct Split {
    padding: Padding,
    implicit: Implicit,
    carried: Field,
}

impl Split {
    /// `None` if there is nothing to split off. With `walls_hold`, diffusion holds the solution at zero on walls.
    pub(super) fn new(numerics: &Numerics, terms: &Terms, walls_hold: bool) -> Option<Self> {
        let Numerics { mesh, degree, end_time, .. } = numerics;
        terms.has_right_side().then(|| {
            let padding = Padding::new(mesh, |_| 0);
            let right_side = RightSide::new(terms, &padding, *degree, *end_time, walls_hold);
            Self {
                padding,
                implicit: Implicit::new(right_side, mesh, *degree),
                carried: Field::zero(mesh, *degree),
            }
        })
    }

    /// `enters` says whether the flow enters each cell along an open side, at a time.
    pub(super) fn advance(
        &mut self,
        numerics: &Numerics,
        transport: &mut Transport,
        enters: &dyn Fn(Side, f64) -> Vec<bool>,
        [time, size]: [f64; 2],
        from: &Field,
        to: &mut Field,
    ) -> Result<Exchange, Failure> {
        let Self { padding, implicit, carried } = self;
        let setting = Setting { padding, enters, share_outside: 0.0, past_size: numerics.past_size };
        let half = size / 2.0;
        let mut stay = |_: [f64; 2], loads: &mut [Load]| {
            loads.iter_mut().for_each(|(from, to)| to.copy_from(from));
            Ok(Exchange::NONE)
        };
        let before = implicit.advance(&setting, &mut stay, [time, half], from, to)?;
        let during = transport(to, carried)?;
        let after = implicit.advance(&setting, &mut stay, [time + half, half], carried, to)?;
        Ok(before.plus(1.0, during).plus(1.0, after))
    }
}
