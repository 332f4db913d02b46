//! One whole step of any equation.

use super::forced::Forced;
use super::split::Split;
use super::tableau::{Exponential, Route, exponentials};
use super::{Exchange, Failure, Numerics};
use crate::equation::{Equation, InducedVelocity, Motion, Terms};
use crate::flow::FieldVelocity;
use crate::mesh::Field;
use crate::transport::{Tangled, Transport, Upstream, Velocity};

/// The storage for a step, so that it allocates nothing.
#[derive(Clone)]
pub(crate) struct Stepper {
    transport: Transport,
    stages: Option<Stages>,
    forced: Option<Box<Forced>>,
    /// With the velocity of the solution after the first half of the right side.
    split: Option<Box<(Split, FieldVelocity)>>,
}

/// The storage of an exponential integrator.
#[derive(Clone)]
struct Stages {
    exponentials: &'static [Exponential],
    /// P₂, P₃, …
    velocities: Vec<FieldVelocity>,
    blend: FieldVelocity,
    kept: Field,
}

/// The linear step: by a velocity, for a share of the whole step, from one field to another.
/// It gives the mass that came in.
type Carry<'a> = dyn FnMut(&dyn Velocity, f64, &Field, &mut Field) -> Result<f64, Tangled> + 'a;

impl Stepper {
    pub(crate) fn new(numerics: &Numerics, terms: &Terms, equation: &mut dyn Equation) -> Self {
        let Numerics { mesh, degree, method, .. } = numerics;
        let stages = match equation.motion() {
            Motion::Given(_) => None,
            Motion::Induced(induced) => numerics.integrator.map(exponentials).map(|exponentials| Stages {
                exponentials,
                velocities: exponentials
                    .iter()
                    .filter(|one| one.is_stage)
                    .map(|_| induced.present().clone())
                    .collect(),
                blend: induced.present().clone(),
                kept: Field::zero(mesh, *degree),
            }),
        };
        let (flow, is_zero_on_walls) = (*equation.flow(), equation.is_zero_on_walls());
        let (forced, split) = match equation.motion() {
            Motion::Given(given) => (Forced::new(numerics, terms, given, &flow).map(Box::new), None),
            Motion::Induced(induced) => {
                let split = Split::new(numerics, terms, is_zero_on_walls);
                (None, split.map(|split| Box::new((split, induced.present().clone()))))
            }
        };
        Self { transport: Transport::new(mesh, *degree, *method), stages, forced, split }
    }

    /// Storage for trying out an upstream mesh between steps.
    pub(crate) fn upstream(&mut self) -> &mut Upstream {
        &mut self.transport.upstream
    }

    /// Fills `to` with the solution at `time + size`. The equation must have observed `from`.
    pub(crate) fn advance(
        &mut self,
        numerics: &Numerics,
        equation: &mut dyn Equation,
        from: &Field,
        [time, size]: [f64; 2],
        to: &mut Field,
    ) -> Result<Exchange, Failure> {
        let Self { transport, stages, forced, split } = self;
        let mut carry = |velocity: &dyn Velocity, share: f64, from: &Field, to: &mut Field| {
            let step = numerics.linear_step(velocity, time, share * size);
            transport.advance(&numerics.mesh, &step, from, to)?;
            Ok(transport.crossed(&numerics.mesh, &step, from))
        };
        match equation.motion() {
            Motion::Given(given) => match forced {
                Some(forced) => forced.advance(given, [time, size], from, to),
                None => Ok(Exchange::crossing(carry(given, 1.0, from, to)?)),
            },
            Motion::Induced(induced) => {
                let stages = stages.as_mut().expect("a model that induces its velocity takes an integrator");
                let Some((split, first)) = split.as_deref_mut() else {
                    return Ok(Exchange::crossing(stages.advance(induced, None, &mut carry, from, to)?));
                };
                let mut transport = |from: &Field, to: &mut Field| {
                    induced.induce(from, first);
                    Ok(Exchange::crossing(stages.advance(induced, Some(first), &mut carry, from, to)?))
                };
                // These models have no open sides.
                split.advance(&mut transport, &|_, _| Vec::new(), [time, size], from, to)
            }
        }
    }
}

impl Stages {
    /// Gives the mass that came in. `first` is the velocity of `start`, unless that is the present solution.
    fn advance(
        &mut self,
        induced: &mut dyn InducedVelocity,
        first: Option<&FieldVelocity>,
        carry: &mut Carry,
        start: &Field,
        result: &mut Field,
    ) -> Result<f64, Tangled> {
        let Self { exponentials, velocities, blend, kept } = self;
        let (mut solved, mut crossed, mut crossed_to_kept) = (0, 0.0, 0.0);
        for exponential in *exponentials {
            let known = std::iter::once(first.unwrap_or(induced.present())).chain(&*velocities);
            let terms = exponential.weights.iter().copied().zip(known).filter(|term| term.0 != 0.0);
            let (from, to) = match exponential.route {
                Route::FromStart => (start, &mut *result),
                Route::FromStartAndKeep => (start, &mut *kept),
                Route::FromKept => (&*kept, &mut *result),
            };
            crossed = carry(blend.combination(terms), exponential.share, from, to)?;
            match exponential.route {
                Route::FromStart => {}
                Route::FromStartAndKeep => crossed_to_kept = crossed,
                Route::FromKept => crossed += crossed_to_kept,
            }
            if exponential.is_stage {
                induced.induce(to, &mut velocities[solved]);
                solved += 1;
            }
        }
        Ok(crossed)
    }
}
