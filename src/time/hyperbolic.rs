//! One step of a system of conservation laws. No mesh can follow all its waves, so its steps are short.

use eldg_kernels::systems::{Galerkin, Hancock, Limits, Step};
use eldg_kernels::transport::{Method, eulerian_limit};
use eldg_mesh::State;

use super::Stepper;
use crate::discretisation::{Context, Exchange, Exchanges, Failure, Numerics, Outcome, Span, StepLimits};
use crate::problem::equation::{Hyperbolic, System};
use crate::problem::scenario::{Cfl, Limiter};

/// A step is taken again if its waves ended up this many times too fast for it, as a jump's first ones may.
const MAX_SPEED_UP: f64 = 1.25;

#[derive(Clone)]
pub(super) struct HyperbolicStepper {
    system: Hyperbolic,
    solver: Solver,
    order: f64,
}

#[derive(Clone)]
enum Solver {
    Galerkin(Box<Galerkin>),
    Hancock(Box<Hancock>),
}

impl HyperbolicStepper {
    pub(super) fn new(numerics: &Numerics, system: Hyperbolic) -> Self {
        let (problem, limiter) = (&system.problem, numerics.main().limiter);
        let limits =
            Limits { oscillations: limiter == Limiter::Shocks, admissibility: limiter != Limiter::None };
        let (solver, order) = match numerics.textbook {
            Some((scheme, _)) => (Solver::Hancock(Hancock::new(problem, scheme).into()), scheme.order()),
            None => (
                Solver::Galerkin(Galerkin::new(problem, numerics.degree, limits).into()),
                numerics.degree as f64 + 1.0,
            ),
        };
        Self { system, solver, order }
    }
}

impl Stepper for HyperbolicStepper {
    fn system(&self) -> &dyn System {
        &self.system
    }

    fn system_mut(&mut self) -> &mut dyn System {
        &mut self.system
    }

    fn limits(&self) -> StepLimits {
        StepLimits::of_order(self.order)
    }

    fn limit(&mut self, state: &mut State) {
        if let Solver::Galerkin(solver) = &mut self.solver {
            solver.limit(&self.system.problem, state);
        }
    }

    fn advance(
        &mut self,
        context: &Context,
        Span { time, size }: Span,
        from: &State,
        to: &mut State,
    ) -> Outcome {
        let (numerics, system) = (context.numerics, &self.system);
        let (mesh_speeds, speeds) = match numerics.method {
            Method::Rkdg => ([0.0; 2], system.flow.speeds),
            Method::Eldg { .. } | Method::Sldg { .. } => (system.mesh_speeds, system.flow.relative_speeds),
        };
        let step = Step { problem: &system.problem, time, size, mesh_speeds };
        let budget = match &mut self.solver {
            Solver::Galerkin(solver) => solver.advance(step, from, to),
            Solver::Hancock(solver) => solver.advance(step, from, to),
        };
        // A textbook scheme takes one direction at a time, and each is stable up to CFL 1.
        let of_limit = |[a, b]: [f64; 2]| match numerics.textbook {
            Some(_) => size * numerics.rate([a, 0.0]).max(numerics.rate([0.0, b])),
            None => size * numerics.rate([a, b]) / eulerian_limit(numerics.degree),
        };
        let is_past_limit = !numerics.is_within_cfl_limit(size, &system.flow) && numerics.cfl != Cfl::Auto;
        let ranges = system.speeds(to).map_err(|place| Failure::Inadmissible { place, is_past_limit })?;
        let reached = [0, 1].map(|c| (ranges[c][1] - mesh_speeds[c]).max(mesh_speeds[c] - ranges[c][0]));
        if !is_past_limit && of_limit(reached) > MAX_SPEED_UP * of_limit(speeds).max(1.0) {
            return Err(Failure::Outrun);
        }
        let mut exchanges = Exchanges::NONE;
        for (n, exchange) in exchanges[..to.len()].iter_mut().enumerate() {
            let crossing = Exchange::crossing(budget.crossed[n].into_iter().enumerate().collect());
            *exchange = Exchange { produced: budget.produced[n], ..crossing };
        }
        Ok(exchanges)
    }
}
