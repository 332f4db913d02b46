//! The linear step on a mesh that may be padded, and what it takes into the domain.

use super::advective::Fluid;
use super::implicit::Implicit;
use super::right_side::Setting;
use super::{Context, Exchange, Failure, Numerics};
use crate::boundary::{Extension, Padding};
use crate::equation::Form;
use crate::flow::{Flow, Given};
use crate::mesh::{Field, Side};
use crate::transport::{Load, Step, Transport, Velocity};

/// A background under this share of the solution's range adds too little error to be worth leaving out.
const LEAST_BACKGROUND: f64 = 1e-3;

#[derive(Clone)]
pub(super) struct Carrier {
    pub(super) padding: Padding,
    pub(super) velocity: Extension,
    mesh_velocity: Option<Extension>,
    transport: Transport,
    fluid: Option<Fluid>,
    /// The fields of a step less their background, if the flow keeps constants.
    shifted: Option<[Field; 2]>,
}

/// What the values in the ghost cells assume of a step.
#[derive(Clone, Copy)]
pub(super) struct Outside {
    /// The share of the source that acts on them.
    pub(super) source_share: f64,
    /// The constant that the linear step leaves out.
    pub(super) background: f64,
}

impl Carrier {
    pub(super) fn new(numerics: &Numerics, form: Form, given: &Given, flow: &Flow, padding: Padding) -> Self {
        let &Numerics { degree, method, end_time, .. } = numerics;
        let extended = |given: &Given| Extension::new(given, &padding, flow.speeds, end_time);
        let (fluid, shifted) = match form {
            Form::Conservative => {
                let keeps_constants = flow.divergence == 0.0 && padding.passed_walls().next().is_none();
                (None, keeps_constants.then(|| [(); 2].map(|()| Field::zero(&padding.mesh, degree))))
            }
            Form::Advective => (Some(Fluid::new(&padding, degree)), None),
        };
        Self {
            velocity: extended(given),
            mesh_velocity: numerics.mesh_velocity.as_ref().map(extended),
            transport: Transport::new(&padding.mesh, degree, method),
            fluid,
            shifted,
            padding,
        }
    }

    pub(super) fn is_advective(&self) -> bool {
        self.fluid.is_some()
    }

    /// Whether the flow can raise the solution's values.
    pub(super) fn gathers(&self) -> bool {
        self.fluid.is_none() && self.shifted.is_none()
    }

    /// The constant to leave out of the linear step, which would not keep it exactly.
    pub(super) fn background(&self, solution: &Field) -> f64 {
        self.shifted.as_ref().map_or(0.0, |_| {
            let [least, most] = solution.range_of_means();
            let nearest_zero = 0.0_f64.max(least).min(most);
            if nearest_zero.abs() > LEAST_BACKGROUND * (most - least) { nearest_zero } else { 0.0 }
        })
    }

    /// A whole step on the padded mesh.
    pub(super) fn evolve(
        &mut self,
        implicit: &mut Option<Implicit>,
        &Context { ref equation, past_size, .. }: &Context,
        Outside { source_share: share_outside, background }: Outside,
        span: [f64; 2],
        from: &Field,
        to: &mut Field,
    ) -> Result<Exchange, Failure> {
        let Self { padding, velocity, mesh_velocity, transport, fluid, shifted } = self;
        let (mesh, mesh_velocity) =
            (&padding.mesh, mesh_velocity.as_ref().map(|given| given as &dyn Velocity));
        let mut carry = |[time, size]: [f64; 2], loads: &mut [Load]| {
            let step = Step { velocity, mesh_velocity, time, size };
            let mut copies = shifted.iter_mut().flatten().filter(|_| background != 0.0);
            let mut carried: Vec<Load> = Vec::new();
            for (from, to) in loads.iter_mut() {
                let copy = copies.next().map(|copy| {
                    copy.copy_from(from);
                    copy.add_constant(-background);
                    &*copy
                });
                carried.push((copy.unwrap_or(from), to));
            }
            let count = carried.len();
            carried.extend(fluid.as_mut().map(|fluid| (&fluid.uniform, &mut fluid.density)));
            transport.advance_all(mesh, &step, &mut carried)?;
            carried[..count].iter_mut().for_each(|(_, to)| padding.return_through_walls(to));
            let (from, to) = &carried[0];
            let from_ghosts = padding.ghost_loss(from, to);
            let mut exchange = Exchange::crossing(transport.crossed(mesh, &step, from) + from_ghosts);
            // The first goes last, to leave its mass in the exchange.
            for (_, to) in loads.iter_mut().rev() {
                if let Some(fluid) = fluid {
                    exchange.made = fluid.divide(padding, to)?;
                }
                if background != 0.0 {
                    to.add_constant(background);
                }
            }
            Ok(exchange)
        };
        let enters = |side: Side, time: f64| equation.enters(&padding.domain, side, from, time);
        match implicit {
            Some(implicit) => implicit.advance(
                &Setting { padding, enters: &enters, share_outside, past_size },
                &mut carry,
                span,
                from,
                to,
            ),
            None => carry(span, &mut [(from, to)]),
        }
    }
}
