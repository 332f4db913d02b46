//! A step by prescribed velocities: one linear step, or with implicit terms, the stages of `dirk`.

use eldg_mesh::State;

use super::Stepper;
use super::dirk::Dirk;
use super::implicit_terms::{ImplicitTerms, StageContext};
use super::step_size::StepSearch;
use crate::discretisation::{Advector, Context, Numerics, Outcome, Span, StepLimits, Transfer};
use crate::problem::equation::{PrescribedFlows, System};

#[derive(Clone)]
pub(super) struct AlongCharacteristics {
    flows: PrescribedFlows,
    advector: Advector,
    dirk: Option<Dirk>,
    /// The ghost cells carry inflow, and are not only there to hold what has left.
    #[cfg(any(target_arch = "wasm32", test))]
    has_inflow: bool,
}

impl AlongCharacteristics {
    pub(super) fn new(numerics: &Numerics, flows: PrescribedFlows) -> Self {
        let system: &dyn System = &flows;
        let advector = Advector::new(numerics, Some(&flows), numerics.nominal_step(&system.flow()));
        let dirk = numerics.has_implicit_terms.then(|| Dirk::new(numerics, system, advector.paddings()));
        Self {
            #[cfg(any(target_arch = "wasm32", test))]
            has_inflow: !advector.paddings()[0].is_empty(),
            flows,
            advector,
            dirk,
        }
    }
}

impl Stepper for AlongCharacteristics {
    fn system(&self) -> &dyn System {
        &self.flows
    }

    fn system_mut(&mut self) -> &mut dyn System {
        &mut self.flows
    }

    fn limits(&self) -> StepLimits {
        self.advector.limits()
    }

    fn advance(&mut self, context: &Context, span: Span, from: &State, to: &mut State) -> Outcome {
        let (Self { flows, advector, dirk, .. }, &Context { past_sizes, refinement, .. }) = (self, context);
        advector.step(context, flows, span, from, to, &mut |advect, fraction_outside, span, from, to| {
            let Some(dirk) = dirk else {
                return advect(span, &mut [Transfer { from, to, implicit_until: span.time }]);
            };
            let enters = &|n, grid: &_, side, time| flows.of(n).enters(grid, side, &from[n], time);
            dirk.advance(
                &StageContext { enters, fraction_outside, past_sizes, refinement },
                advect,
                span,
                from,
                to,
            )
        })
    }

    fn longest_stable(&self, search: &mut StepSearch, longest: f64) -> f64 {
        search.longest_passing(longest)
    }

    fn implicit_terms(&mut self) -> Option<(&mut ImplicitTerms, &dyn System)> {
        Some((&mut self.dirk.as_mut()?.implicit_terms, &self.flows))
    }

    #[cfg(any(target_arch = "wasm32", test))]
    fn padded(&self, span: Span, solution: &State) -> Option<(&[crate::discretisation::Padding], State)> {
        let padded =
            self.has_inflow.then(|| self.advector.with_ghost_cells(&self.flows, span, solution))??;
        Some((self.advector.paddings(), padded))
    }
}
