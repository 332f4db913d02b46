//! One whole step of any equation.

use super::Numerics;
use super::tableau::{Exponential, Route, exponentials};
use crate::equation::{Equation, InducedVelocity, Motion};
use crate::flow::FieldVelocity;
use crate::mesh::Field;
use crate::transport::{Tangled, Transport, Upstream, Velocity};

/// The storage for a step, so that it allocates nothing.
#[derive(Clone)]
pub(crate) struct Stepper {
    transport: Transport,
    stages: Option<Stages>,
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
type Carry<'a> = dyn FnMut(&dyn Velocity, f64, &Field, &mut Field) -> Result<(), Tangled> + 'a;

impl Stepper {
    pub(crate) fn new(numerics: &Numerics, equation: &mut dyn Equation) -> Self {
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
        Self { transport: Transport::new(mesh, *degree, *method), stages }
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
    ) -> Result<(), Tangled> {
        let Self { transport, stages } = self;
        let mut carry = |velocity: &dyn Velocity, share: f64, from: &Field, to: &mut Field| {
            transport.advance(&numerics.mesh, &numerics.linear_step(velocity, time, share * size), from, to)
        };
        match equation.motion() {
            Motion::Given(given) => carry(given, 1.0, from, to),
            Motion::Induced(induced) => {
                let stages = stages.as_mut().expect("a model that induces its velocity takes an integrator");
                stages.advance(induced, &mut carry, from, to)
            }
        }
    }
}

impl Stages {
    fn advance(
        &mut self,
        induced: &mut dyn InducedVelocity,
        carry: &mut Carry,
        start: &Field,
        result: &mut Field,
    ) -> Result<(), Tangled> {
        let Self { exponentials, velocities, blend, kept } = self;
        let mut solved = 0;
        for exponential in *exponentials {
            let known = std::iter::once(induced.present()).chain(&*velocities);
            let terms = exponential.weights.iter().copied().zip(known).filter(|term| term.0 != 0.0);
            let (from, to) = match exponential.route {
                Route::FromStart => (start, &mut *result),
                Route::FromStartAndKeep => (start, &mut *kept),
                Route::FromKept => (&*kept, &mut *result),
            };
            carry(blend.combination(terms), exponential.share, from, to)?;
            if exponential.is_stage {
                induced.induce(to, &mut velocities[solved]);
                solved += 1;
            }
        }
        Ok(())
    }
}
