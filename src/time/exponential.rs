//! A step by a velocity that the solution induces, built from linear steps (see `tableau`).

use eldg_kernels::transport::FieldVelocity;
use eldg_mesh::State;

use super::Stepper;
use super::gravity_waves::GravityWaves;
use super::step_size::StepSearch;
use super::tableau::{Route, exponentials, order};
use crate::discretisation::{
    Advector, Context, Exchanges, Numerics, Outcome, Span, StepLimits, Transfer, background,
};
use crate::problem::equation::{Induced, System};
use crate::problem::scenario::Integrator;

#[derive(Clone)]
pub(super) struct Exponential {
    induced: Induced,
    advector: Advector,
    /// The advector for a mesh at rest, made on first use. The inner `None` means that the mesh must move.
    resting: Option<Option<Advector>>,
    all_fields: Vec<usize>,
    integrator: Integrator,
    /// P₂, P₃, …
    velocities: Vec<FieldVelocity>,
    blend: FieldVelocity,
    kept: State,
    gravity_waves: Option<GravityWaves>,
}

impl Exponential {
    pub(super) fn new(numerics: &Numerics, integrator: Integrator, induced: Induced) -> Self {
        let stages = exponentials(integrator).iter().filter(|exponential| exponential.is_stage);
        Self {
            advector: Advector::new(numerics, None, f64::INFINITY),
            resting: None,
            all_fields: (0..numerics.fields.len()).collect(),
            integrator,
            velocities: stages.map(|_| induced.velocity.clone()).collect(),
            blend: induced.velocity.clone(),
            kept: numerics.zero_state(),
            gravity_waves: GravityWaves::new(numerics),
            induced,
        }
    }
}

impl Stepper for Exponential {
    fn system(&self) -> &dyn System {
        &self.induced
    }

    fn system_mut(&mut self) -> &mut dyn System {
        &mut self.induced
    }

    fn limits(&self) -> StepLimits {
        StepLimits::of_order(order(self.integrator))
    }

    fn longest_stable(&self, search: &mut StepSearch, longest: f64) -> f64 {
        search.longest_passing(longest)
    }

    fn advance(&mut self, context: &Context, span: Span, from: &State, to: &mut State) -> Outcome {
        let (
            Self {
                induced,
                advector,
                resting,
                all_fields,
                integrator,
                velocities,
                blend,
                kept,
                gravity_waves,
            },
            numerics,
        ) = (self, context.numerics);
        let at_rest = || Some(Advector::new(&numerics.at_rest()?, None, f64::INFINITY));
        let resting = numerics
            .is_limited_by_vorticity(&induced.flow)
            .then(|| resting.get_or_insert_with(at_rest).as_mut());
        let advector = resting.flatten().unwrap_or(advector);
        let (mut solved, mut exchanges, mut backgrounds) = (0, Exchanges::NONE, context.backgrounds);
        (1..from.len()).for_each(|n| backgrounds[n] = background(&from[n]));
        for exponential in exponentials(*integrator) {
            let known = std::iter::once(&induced.velocity).chain(&*velocities);
            let terms = exponential.weights.iter().copied().zip(known).filter(|term| term.0 != 0.0);
            let (from, to) = match exponential.route {
                Route::StartToResult => (from, &mut *to),
                Route::StartToKept => (from, &mut *kept),
                Route::KeptToResult => (&*kept, &mut *to),
            };
            let part = Span { size: exponential.fraction * span.size, ..span };
            let step = numerics.linear_step(blend.combination(terms), part);
            let fields = if exponential.is_factor { &all_fields[..] } else { &all_fields[..1] };
            let transfer = Transfer { from, to, implicit_until: span.time };
            let during = advector.advect(0, fields, step, &|n, _| backgrounds[n], &mut [transfer])?;
            if exponential.is_factor {
                exchanges = exchanges.plus(1.0, &during);
            }
            if exponential.is_stage {
                induced.solver.solve(to.main(), &mut velocities[solved]);
                solved += 1;
            }
        }
        gravity_waves.iter_mut().for_each(|waves| waves.damp(numerics, span.size, to));
        Ok(exchanges)
    }
}
