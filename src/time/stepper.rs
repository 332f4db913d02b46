//! One whole step of any equation.

use super::forced::Forced;
use super::outflow::Outflow;
use super::split::Split;
use super::strang::Strang;
use super::tableau::{Route, exponentials};
use super::through_shocks::ThroughShocks;
use super::{Exchange, Failure, Numerics};
use crate::equation::{Equation, InducedVelocity, Motion, Terms};
use crate::flow::FieldVelocity;
use crate::mesh::Field;
use crate::scenario::Integrator;
use crate::transport::{Batch, Tangled, Transport, Upstream, Velocity};

/// The storage for a step, so that it allocates nothing.
#[derive(Clone)]
pub(crate) struct Stepper {
    transport: Transport,
    stages: Option<Stages>,
    /// In place of `stages` and the linear step.
    strang: Option<Strang>,
    /// A constant that is taken out of the solution for each linear step, with storage for what is left.
    background: Option<(f64, Field)>,
    forced: Option<Box<Forced>>,
    through_shocks: Option<Box<ThroughShocks>>,
    outflow: Option<Box<Outflow>>,
    /// With the velocity of the solution after the first half of the right side.
    split: Option<Box<(Split, FieldVelocity)>>,
}

/// The storage of an exponential integrator.
#[derive(Clone)]
struct Stages {
    /// P₂, P₃, …
    velocities: Vec<FieldVelocity>,
    blend: FieldVelocity,
    kept: Field,
}

/// The linear step: by a velocity, for a share of the whole step, from one field to another.
/// It gives the mass that came in.
type Carry<'a> = dyn FnMut(&dyn Velocity, f64, &Field, &mut Field) -> Result<f64, Tangled> + 'a;

struct AtRest;

impl Velocity for AtRest {
    fn evaluate(&self, _time: f64, batch: Batch) {
        batch.a.fill(0.0);
        batch.b.fill(0.0);
    }
}

impl Stepper {
    pub(crate) fn new(numerics: &Numerics, terms: &Terms, equation: &mut dyn Equation) -> Self {
        let Numerics { mesh, degree, method, .. } = numerics;
        let stages = match equation.motion() {
            Motion::Given(_) | Motion::Conserved(_) => None,
            Motion::Induced(induced) => numerics.integrator.map(|integrator| {
                let largest = if numerics.may_choose_integrator { Integrator::Cf4 } else { integrator };
                let stages = exponentials(largest).iter().filter(|exponential| exponential.is_stage);
                Stages {
                    velocities: stages.map(|_| induced.present().clone()).collect(),
                    blend: induced.present().clone(),
                    kept: Field::zero(mesh, *degree),
                }
            }),
        };
        let (flow, is_zero_on_walls) = (*equation.flow(), equation.is_zero_on_walls());
        let outflow = equation.given().and_then(|_| Outflow::new(mesh, terms, &flow)).map(Box::new);
        let (forced, split) = match equation.motion() {
            Motion::Given(_) if outflow.is_some() => (None, None),
            Motion::Given(given) => (Forced::new(numerics, terms, given, &flow).map(Box::new), None),
            Motion::Induced(induced) => {
                let split = Split::new(numerics, terms, is_zero_on_walls);
                (None, split.map(|split| Box::new((split, induced.present().clone()))))
            }
            Motion::Conserved(_) => (None, None),
        };
        let strang = numerics.has_sweeps.then(|| Strang::new(mesh, *degree));
        let through_shocks = equation.law().map(|_| Box::new(ThroughShocks::new(numerics, terms)));
        Self {
            transport: Transport::new(mesh, *degree, *method),
            stages,
            strang,
            background: None,
            forced,
            through_shocks,
            outflow,
            split,
        }
    }

    /// The linear step does not keep a constant exactly, so its error would grow with any offset in the data.
    /// Where this constant is a solution, it is therefore left out of the step.
    pub(crate) fn set_background(&mut self, numerics: &Numerics, background: f64) {
        self.background =
            (background != 0.0).then(|| (background, Field::zero(&numerics.mesh, numerics.degree)));
    }

    /// Storage for trying out an upstream mesh between steps.
    pub(crate) fn upstream(&mut self) -> &mut Upstream {
        &mut self.transport.upstream
    }

    /// The padded mesh and the solution on it, as a step over `span` would start, if there are ghost cells.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn padded(
        &self,
        span: [f64; 2],
        solution: &Field,
    ) -> Option<(&crate::boundary::Padding, Field)> {
        self.forced.as_ref()?.padded(span, solution)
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
        let Self { transport, stages, strang, background, forced, through_shocks, outflow, split } = self;
        if let Some((outflow, given)) = outflow.as_mut().zip(equation.given())
            && let Some(padded) =
                outflow.padded_step(numerics, given, &mut transport.upstream, [time, size], from)
        {
            return padded.advance(numerics, given, [time, size], from, to);
        }
        let rests_mesh = numerics.rests_mesh(equation.flow());
        let mut carry = |velocity: &dyn Velocity, share: f64, from: &Field, to: &mut Field| {
            let mut step = numerics.linear_step(velocity, time, share * size);
            step.mesh_velocity = step.mesh_velocity.or(rests_mesh.then_some(&AtRest));
            let Some((background, rest)) = background else {
                transport.advance(&numerics.mesh, &step, from, to)?;
                return Ok(transport.crossed(&numerics.mesh, &step, from));
            };
            rest.copy_from(from);
            rest.add_constant(-*background);
            transport.advance(&numerics.mesh, &step, rest, to)?;
            to.add_constant(*background);
            Ok(transport.crossed(&numerics.mesh, &step, rest))
        };
        match equation.motion() {
            Motion::Given(given) => match forced {
                Some(forced) => forced.advance(numerics, given, [time, size], from, to),
                None => Ok(Exchange::crossing(carry(given, 1.0, from, to)?)),
            },
            Motion::Induced(induced) => {
                if let Some(strang) = strang {
                    return Ok(Exchange::crossing(strang.advance(
                        &numerics.mesh,
                        induced,
                        size,
                        from,
                        to,
                    )?));
                }
                let (stages, integrator) =
                    stages.as_mut().zip(numerics.integrator).expect("an induced velocity has an integrator");
                let Some((split, first)) = split.as_deref_mut() else {
                    return Ok(Exchange::crossing(
                        stages.advance(integrator, induced, None, &mut carry, from, to)?,
                    ));
                };
                let mut transport = |from: &Field, to: &mut Field| {
                    induced.induce(from, first);
                    Ok(Exchange::crossing(stages.advance(
                        integrator,
                        induced,
                        Some(first),
                        &mut carry,
                        from,
                        to,
                    )?))
                };
                // These models have no open sides.
                split.advance(numerics, &mut transport, &|_, _| Vec::new(), [time, size], from, to)
            }
            Motion::Conserved(law) => {
                let through_shocks = through_shocks.as_mut().expect("it was made for this equation");
                through_shocks.advance(numerics, law, [time, size], from, to)
            }
        }
    }
}

impl Stages {
    /// Gives the mass that came in. `first` is the velocity of `start`, unless that is the present solution.
    fn advance(
        &mut self,
        integrator: Integrator,
        induced: &mut dyn InducedVelocity,
        first: Option<&FieldVelocity>,
        carry: &mut Carry,
        start: &Field,
        result: &mut Field,
    ) -> Result<f64, Tangled> {
        let Self { velocities, blend, kept } = self;
        let (mut solved, mut crossed, mut crossed_to_kept) = (0, 0.0, 0.0);
        for exponential in exponentials(integrator) {
            let known = std::iter::once(first.unwrap_or(induced.present())).chain(&*velocities);
            let terms = exponential.weights.iter().copied().zip(known).filter(|term| term.0 != 0.0);
            let (from, to) = match exponential.route {
                Route::StartToResult => (start, &mut *result),
                Route::StartToKept => (start, &mut *kept),
                Route::KeptToResult => (&*kept, &mut *result),
            };
            crossed = carry(blend.combination(terms), exponential.share, from, to)?;
            match exponential.route {
                Route::StartToResult => {}
                Route::StartToKept => crossed_to_kept = crossed,
                Route::KeptToResult => crossed += crossed_to_kept,
            }
            if exponential.is_stage {
                induced.induce(to, &mut velocities[solved]);
                solved += 1;
            }
        }
        Ok(crossed)
    }
}
