//! One step of a conservation law: a long one along the characteristics where the scheme and the flux allow, and
//! otherwise short ones within RKDG's limit.

use eldg_kernels::conservation::{Law, Solver, Step};
use eldg_kernels::limiter::{Layers, limit_shocks};
use eldg_kernels::transport::{Method, eulerian_limit};
use eldg_mesh::{Field, SideAmounts, State};

use super::Stepper;
use crate::discretisation::{Context, Exchange, Exchanges, Numerics, Outcome, Span, StepLimits};
use crate::problem::equation::{Flux, System};
use crate::problem::scenario::Limiter;

#[derive(Clone)]
pub(super) struct ConservationLaw {
    pub(super) flux: Flux,
    pub(super) solver: Solver,
    order: f64,
}

impl ConservationLaw {
    pub(super) fn new(degree: usize, flux: Flux) -> Self {
        Self { solver: Solver::new(&flux.law.mesh, degree), order: degree as f64 + 1.0, flux }
    }
}

impl Stepper for ConservationLaw {
    fn system(&self) -> &dyn System {
        &self.flux
    }

    fn system_mut(&mut self) -> &mut dyn System {
        &mut self.flux
    }

    fn limits(&self) -> StepLimits {
        StepLimits::of_order(self.order)
    }

    fn advance(&mut self, context: &Context, span: Span, from: &State, to: &mut State) -> Outcome {
        let Span { time, size } = span;
        let (numerics, solver, field) = (context.numerics, &mut self.solver, to.main_mut());
        let boundary_range = self.flux.law.start_step(time, size, true, from.main())?;
        let law = &self.flux.law;
        let mut limit = |field: &mut Field| limit(numerics, law, Layers::default(), field);
        let step = Step { law, time, size };
        field.copy_from(from.main());
        // A scenario refuses SLDG for a conservation law.
        let crossed = match numerics.method {
            Method::Rkdg => solver.short_step(&step, false, field, &mut limit),
            Method::Eldg { .. } | Method::Sldg { .. } if law.obstacle().is_none() => {
                solver.long_step(&step, field, &mut limit)
            }
            Method::Eldg { .. } | Method::Sldg { .. } => {
                // There are several substeps only if the range of u has changed since the step's size was chosen.
                let longest = eulerian_limit(numerics.degree) / numerics.rate(law.largest_speeds(true));
                let mut crossed = SideAmounts::ZERO;
                for Span { time, size } in span.parts(longest / context.refinement) {
                    crossed.add(1.0, &solver.short_step(&Step { law, time, size }, true, field, &mut limit));
                }
                crossed
            }
        };
        Ok(Exchanges::of_main(Exchange { boundary_range, ..Exchange::crossing(crossed) }))
    }
}

/// Limits shocks after each sweep or stage. The other limiters act after the whole step.
pub(super) fn limit(numerics: &Numerics, law: &Law, layers: Layers, field: &mut Field) {
    match numerics.main().limiter {
        Limiter::Shocks => limit_shocks(&law.mesh, field, law.inflections(), layers),
        Limiter::None | Limiter::Positive | Limiter::Bounds => {}
    }
}
