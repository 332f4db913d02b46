//! The parts of a run, and how they are put together.

use std::cell::OnceCell;
use std::sync::Arc;

use super::Progress;
use super::narrow_terms::{narrow_boundary_value, narrow_source};
use super::setup::Setup;
use crate::equation::{Equation, Form, Start, Terms};
use crate::formula::Formula;
use crate::limiter::{JumpGuard, Limiting};
use crate::mesh::{Field, Mesh, NO_RANGE, joined};
use crate::monitor::{self, Baseline, Ledger, Norms, Topic};
use crate::scenario::Cfl;
use crate::source::keeps_sign;
use crate::space::State;
use crate::time::{self, Controller, Exchange};
use crate::view::View;
use crate::{Error, Scenario};

/// A scenario being solved.
///
/// Steps use the threads of the current [rayon](https://docs.rs/rayon) pool, and give the same result on any number.
#[derive(Clone)]
pub struct Simulation {
    pub(super) setup: Setup,
    pub(super) equation: Box<dyn Equation>,
    pub(super) controller: Controller,
    limiting: Limiting,
    /// The true solution is never negative, so its reaction is not shown values that are.
    #[cfg_attr(not(any(target_arch = "wasm32", test)), expect(dead_code, reason = "only painting asks"))]
    pub(super) keeps_sign: bool,
    /// For a given velocity that jumps.
    pub(super) jump_guard: Option<JumpGuard>,
    pub(super) solution: State,
    /// A step writes here, so that the solution survives a failed one.
    pub(super) next: State,
    /// Those of the solution.
    pub(super) norms: Norms,
    pub(super) row_norms: Vec<Norms>,
    pub(super) progress: Progress,
}

impl Simulation {
    /// Projects the initial data, ready for the first step.
    ///
    /// # Errors
    /// Refuses what only evaluating the formulas can show: a value that is not finite, a velocity that is not
    /// periodic on a periodic domain, a limiter that cannot apply, or a run of more than 10⁸ steps.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::start(Setup::new(scenario, None)?)
    }

    /// Like [`Simulation::new`] for the `transport` model, with `velocity([x, y], t)` in place of the scenario's.
    /// In 1D, `y` is 0 and the second component is not used. The scenario's `exact`, if any, must fit this velocity.
    ///
    /// # Errors
    /// As [`Simulation::new`], and for any other model.
    pub fn with_velocity(
        scenario: &Scenario,
        velocity: impl Fn([f64; 2], f64) -> [f64; 2] + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Self::start(Setup::new(scenario, Some(Arc::new(velocity)))?)
    }

    pub(super) fn start(setup: Setup) -> Result<Self, Error> {
        let mut progress = Progress::start();
        progress.warnings.raise(Topic::Encoding, || setup.scenario.warning.clone());
        let solution =
            setup.data.project(&setup.numerics.mesh, setup.numerics.degree, &mut progress.warnings)?;
        let mut simulation = Self::assemble(setup, solution, progress)?;
        simulation.limiting.apply(
            &simulation.setup.numerics.mesh,
            Default::default(),
            simulation.solution.main_mut(),
        );
        simulation.take_baseline();
        simulation.warn_of_source_mean();
        Ok(simulation)
    }

    pub(super) fn assemble(setup: Setup, solution: Field, mut progress: Progress) -> Result<Self, Error> {
        let Setup { scenario, closure, numerics, .. } = &setup;
        let (found, new_range) = (OnceCell::new(), progress.new_range);
        let data_range = || *found.get_or_init(|| setup.data_range(new_range));
        let (mesh, end_time, limiting) = (&numerics.mesh, scenario.end_time, setup.limiting(&data_range)?);
        let start = Start {
            terms: &scenario.terms,
            closure: closure.as_ref(),
            mesh,
            end_time,
            data_range: &data_range,
            boundary_range: setup.data.boundary_range,
            solution: &solution,
        };
        let mut equation = (scenario.model.build)(&start)?;
        limiting.check_fits(&*equation)?;
        let limiting = limiting.loosened_for(&scenario.terms, &*equation);
        progress.warnings.raise(Topic::UnusedTolerance, || {
            let message = "`tolerance` has no effect at a fixed CFL number. Set `cfl` to `auto` to use it.";
            (scenario.tolerance.is_some() && scenario.cfl != Cfl::Auto).then(|| message.into())
        });
        progress.warnings.raise(Topic::NarrowVelocity, || {
            Some(equation.given()?.findings.feature?.describe(
                "The velocity has",
                mesh,
                &scenario.model.coordinates(),
            ))
        });
        let scales = (&setup.numerics.mesh, setup.numerics.degree, end_time);
        progress.warnings.raise(Topic::NarrowSource, || narrow_source(&scenario.terms, scales));
        progress.warnings.raise(Topic::NarrowBoundaryValue, || {
            narrow_boundary_value(&scenario.terms, equation.flow(), scales)
        });
        let keeps_sign = scenario.terms.source.as_ref().is_some_and(|source| {
            let painted = progress.painted_range.unwrap_or(NO_RANGE);
            source.uses_solution()
                && keeps_sign(
                    source,
                    mesh,
                    end_time,
                    joined(joined(data_range(), painted), setup.data.boundary_range),
                )
        });
        let reflected =
            scenario.terms.source.as_ref().filter(|_| keeps_sign).map(Formula::reflected_below_zero);
        let terms = Terms { source: reflected.or(scenario.terms.source.clone()), ..scenario.terms.clone() };
        let stepper = time::compose(numerics, &terms, &mut *equation);
        let mut simulation = Self {
            controller: Controller::new(numerics, &scenario.terms, &*equation, stepper),
            jump_guard: equation.given().and_then(|given| given.findings.jump).map(|_| JumpGuard::new(mesh)),
            next: State::new(Field::zero(mesh, numerics.degree)),
            norms: Norms::measure(mesh, &solution, progress.baseline.background),
            row_norms: vec![Norms::default(); mesh.y.cells],
            setup,
            equation,
            limiting,
            keeps_sign,
            solution: State::new(solution),
            progress,
        };
        simulation.progress.ledger.open(&simulation.progress.baseline, &simulation.norms);
        simulation.note_range();
        if !simulation.is_finished() {
            time::check_step_count(&simulation.setup.numerics, &*simulation.equation)?;
        }
        Ok(simulation)
    }

    pub(super) fn warn_of_source_mean(&mut self) {
        let Progress { baseline, warnings, altered, .. } = &mut self.progress;
        let initial = Some(&self.setup.data.initial).filter(|_| !*altered);
        warnings.raise(Topic::SourceMean, || {
            monitor::source_mean(&self.setup.numerics.mesh, &*self.equation, initial, baseline)
        });
    }

    /// What errors, samples and pictures are made from.
    pub(crate) fn view(&self) -> View<'_> {
        View {
            scenario: self.scenario(),
            mesh: self.mesh(),
            equation: &*self.equation,
            progress: &self.progress,
            field: self.solution.main(),
            norms: &self.norms,
            initial: &self.setup.data.initial,
            exact: self.setup.data.exact.as_ref(),
            #[cfg(any(target_arch = "wasm32", test))]
            boundary_range: self.setup.data.boundary_range,
        }
    }

    pub(super) fn mesh(&self) -> &Mesh {
        &self.setup.numerics.mesh
    }

    /// The limiter, with room for what has been painted and what has flowed in.
    pub(super) fn limiting(&self) -> Limiting {
        let limiting = self.limiting.widened(self.progress.ledger.total.boundary_range);
        self.progress.painted_range.map_or(limiting, |range| limiting.widened(range))
    }

    /// The past no longer tells what the solution should be, so norms and mass are compared with the present ones.
    pub(super) fn restart_comparisons(&mut self) {
        self.progress.altered = true;
        self.take_baseline();
    }

    /// Takes the present solution as the one that later ones are compared with.
    pub(super) fn take_baseline(&mut self) {
        let numerics = &self.setup.numerics;
        self.equation.observe(self.solution.main());
        let keeps_constants =
            self.equation.keeps_constants(&numerics.mesh) && self.setup.scenario.terms.source.is_none();
        let baseline = Baseline::of(&numerics.mesh, self.solution.main(), keeps_constants);
        self.norms = Norms::measure(&numerics.mesh, self.solution.main(), baseline.background);
        self.progress.baseline = baseline;
        self.progress.pace = self.progress.pace.unestimated();
        let boundary_range = self.progress.ledger.total.boundary_range;
        self.progress.ledger =
            Ledger { total: Exchange { boundary_range, ..Exchange::NONE }, ..Ledger::EMPTY };
        self.note_range();
    }

    /// In the advective form, the largest value of the data may spread over the whole domain, as the boundary's may.
    fn note_range(&mut self) {
        let total = &mut self.progress.ledger.total;
        let has_data = self.progress.baseline.l1 > 0.0;
        if self.setup.scenario.terms.form == Form::Advective && total.raised == 0.0 && has_data {
            total.raised = self.solution.main().largest_mean();
        }
    }

    /// The time that has passed. It goes on rising while a reversed run unwinds.
    pub fn time(&self) -> f64 {
        self.progress.clock.reading
    }

    /// When the run ends: the scenario's end time, or twice that with `reverse`.
    pub fn end_time(&self) -> f64 {
        let (scenario, clock) = (self.scenario(), &self.progress.clock);
        let way_back = if scenario.reverse && !clock.backward { scenario.end_time } else { 0.0 };
        clock.end_of_leg(scenario.end_time) + way_back
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.progress.pace.steps
    }

    /// Whether the end time has been reached.
    pub fn is_finished(&self) -> bool {
        self.time() >= self.end_time()
    }

    /// The scenario being solved.
    pub fn scenario(&self) -> &Scenario {
        &self.setup.scenario
    }

    /// What the user should know about this run, in the order it came up.
    pub fn warnings(&self) -> &[String] {
        &self.progress.warnings.messages
    }

    /// `[low, high]` for each direction.
    pub fn domain(&self) -> Vec<[f64; 2]> {
        self.mesh().axes().map(|axis| [axis.low, axis.high]).collect()
    }

    /// The number of cells in each direction.
    pub fn cells(&self) -> Vec<usize> {
        self.mesh().axes().map(|axis| axis.cells).collect()
    }

    /// The CFL number up to which these settings are predicted to be stable, or `None` if there is no limit.
    ///
    /// It is where the leftover velocity reaches RKDG's limit, or upstream cells come close to tangling. That is
    /// a safe bound rather than a sharp one: the remap damps, so ELDG often runs at up to twice this.
    pub fn stable_cfl(&self) -> Option<f64> {
        time::stable_cfl(&self.setup.numerics, &*self.equation)
    }

    /// The order of the scheme in time.
    pub(crate) fn time_order(&self) -> f64 {
        self.controller.stepper.order()
    }

    /// The size of the last step, or before the first, of the step that the scenario asks for.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn step_size(&self) -> f64 {
        match self.steps() {
            0 => self.setup.numerics.nominal_step(self.equation.flow()).min(self.end_time()),
            _ => self.progress.pace.step_size,
        }
    }
}

impl std::fmt::Debug for Simulation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Simulation")
            .field("time", &self.time())
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}
