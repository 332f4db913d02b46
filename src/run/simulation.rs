//! The parts of a run, and how they are put together.

use std::sync::{Arc, OnceLock};

use eldg_mesh::{Field, Mesh, State};

use super::monitor::{Baseline, MassBudget, Norms, Topic};
use super::setup::Setup;
use super::{FieldHistory, Progress, View, assembly, derived, monitor};
use crate::discretisation::{Exchange, Limiting};
use crate::problem::equation::{Form, System};
use crate::time::Controller;
use crate::{Error, Scenario, discretisation, time};

/// A scenario being solved.
///
/// Steps use the threads of the current [rayon](https://docs.rs/rayon) pool, and give the same result on any number.
#[derive(Clone)]
pub struct Simulation {
    pub(super) setup: Setup,
    pub(super) controller: Controller,
    /// One for each field.
    limiters: Vec<Limiting>,

    pub(super) solution: State,
    /// A step writes here, so that a failed step leaves the solution intact. After a step it holds the solution before.
    pub(super) next: State,
    /// One for each field.
    pub(super) norms: Vec<Norms>,
    pub(super) row_norms: Vec<Norms>,
    pub(super) progress: Progress,
    /// Each derived field of the present solution with its norms, once it has been asked for.
    pub(super) derived: Vec<OnceLock<(Field, Norms)>>,
}

impl Simulation {
    /// Projects the initial data, ready for the first step.
    ///
    /// # Errors
    /// Refuses what only shows when the formulas are evaluated: a value that is not finite, a velocity that is not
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

    #[cfg(test)]
    pub(crate) fn of_link(link: &str) -> Self {
        Self::new(&Scenario::from_link(link).unwrap()).unwrap()
    }

    pub(super) fn start(setup: Setup) -> Result<Self, Error> {
        let (Setup { scenario, numerics, data, .. }, mut progress) =
            (&setup, Progress::start(setup.data.len()));
        let project = |n: usize| {
            let field = data[n].project(&numerics.mesh, numerics.degree, &mut progress.warnings);
            field.map_err(|error| scenario.error_in_field(n, error))
        };
        let mut solution = (0..data.len()).map(project).collect::<Result<_, _>>()?;
        scenario.fluid().iter().for_each(|fluid| fluid.fit_to_bed(&numerics.mesh, &mut solution));
        let mut simulation = Self::assemble(setup, solution, progress)?;
        simulation.controller.stepper.limit(&mut simulation.solution);
        for (limiting, field) in simulation.limiters.iter().zip(simulation.solution.iter_mut()) {
            discretisation::of(&simulation.setup.numerics.mesh).limit(*limiting, None, field);
        }
        simulation.take_baseline();
        simulation.warn_of_source_mean();
        Ok(simulation)
    }

    pub(super) fn assemble(mut setup: Setup, solution: State, mut progress: Progress) -> Result<Self, Error> {
        let (dynamics, limiters) = assembly::equations(&mut setup, &solution, &mut progress)?;
        let numerics = &setup.numerics;

        let mut simulation = Self {
            controller: Controller::new(numerics, time::compose(numerics, dynamics)),

            next: numerics.zero_state(),
            norms: Vec::new(),
            row_norms: vec![Norms::default(); numerics.mesh.layout().rows],
            derived: setup.scenario.derived().map(|_| OnceLock::new()).collect(),
            setup,
            limiters,
            solution,
            progress,
        };
        simulation.measure();
        for (history, norms) in simulation.progress.histories.iter_mut().zip(&simulation.norms) {
            history.budget.complete(&history.baseline, norms);
        }
        simulation.allow_advective_growth();
        if !simulation.is_finished() {
            time::check_oscillations(&simulation.setup.scenario, simulation.mesh())?;
            time::check_step_count(&simulation.setup.numerics, simulation.system())?;
        }
        Ok(simulation)
    }

    pub(super) fn forget_derived(&mut self) {
        self.derived.iter_mut().for_each(|own| drop(own.take()));
    }

    pub(super) fn measure(&mut self) {
        self.forget_derived();
        let fields = self.solution.iter().zip(&self.progress.histories);
        self.norms = fields
            .map(|(field, history)| Norms::measure(self.mesh(), field, history.baseline.background))
            .collect();
    }

    pub(super) fn warn_of_source_mean(&mut self) {
        let Progress { histories, warnings, altered, .. } = &mut self.progress;
        let initial = Some(&self.setup.data[0].initial).filter(|_| !*altered);
        let (mesh, equation) = (&self.setup.numerics.mesh, self.controller.stepper.system().main());
        let baseline = &histories[0].baseline;
        warnings.raise(Topic::SourceMean, || monitor::source_mean(mesh, equation, initial, baseline));
    }

    /// The view of the main field.
    pub(crate) fn view(&self) -> View<'_> {
        self.view_of(0)
    }

    /// The derived fields are counted on from the scenario's own.
    pub(crate) fn view_of(&self, index: usize) -> View<'_> {
        if let Some(place) = index.checked_sub(self.solution.len()) {
            let (main, (name, kind)) =
                (self.view(), self.scenario().derived().nth(place).expect("it is a field"));
            let (field, norms) = self.derived[place].get_or_init(|| {
                let field = derived::compute(&main, kind);
                let norms = Norms::measure(main.mesh, &field, 0.0);
                (field, norms)
            });
            return View { name, is_derived: true, field, norms, exact: None, ..main };
        }
        let (spec, data) = (&self.setup.numerics.fields[index], &self.setup.data[index]);
        View {
            scenario: self.scenario(),
            name: &spec.terms.name,
            index,
            is_derived: false,
            spec,
            mesh: &spec.mesh,
            equation: self.system().of(index),
            progress: &self.progress,
            history: &self.progress.histories[index],
            state: &self.solution,
            field: &self.solution[index],
            norms: &self.norms[index],
            initial: &data.initial,
            exact: data.exact.as_ref(),
        }
    }

    /// The value of each of the scenario's `integrals`.
    pub(crate) fn integrals(&self) -> Vec<f64> {
        let fields: Vec<_> = (0..self.solution.len()).map(|n| self.view_of(n)).collect();
        self.setup.integrands.iter().map(|own| own.integral(&fields)).collect()
    }

    pub(super) fn system(&self) -> &dyn System {
        self.controller.stepper.system()
    }

    pub(super) fn mesh(&self) -> &Mesh {
        &self.setup.numerics.mesh
    }

    /// A field's limiter, with its bounds widened to include painted values and inflow.
    pub(super) fn limiting(&self, field: usize) -> Limiting {
        let history = &self.progress.histories[field];
        let limiting = self.limiters[field].widened(history.budget.total.boundary_range);
        history.painted_range.map_or(limiting, |range| limiting.widened(range))
    }

    /// Marks the true solution as unknown, and compares later norms and mass with the present ones.
    pub(super) fn restart_comparisons(&mut self) {
        self.progress.altered = true;
        self.controller.stepper.limit(&mut self.solution);
        self.take_baseline();
    }

    /// Takes the present solution as the one that later ones are compared with.
    pub(super) fn take_baseline(&mut self) {
        self.controller.stepper.system_mut().observe(&self.solution);
        for (n, (FieldHistory { baseline, budget, .. }, own)) in
            self.progress.histories.iter_mut().zip(&self.setup.numerics.fields).enumerate()
        {
            let keeps_constants =
                self.controller.stepper.system().of(n).keeps_constants() && !own.terms.has_source_or_flux();
            *baseline = Baseline::of(&own.mesh, &self.solution[n], keeps_constants);
            let total = Exchange { boundary_range: budget.total.boundary_range, ..Exchange::NONE };
            *budget = MassBudget { total, ..MassBudget::EMPTY };
        }
        // A fluid at rest has no momentum to compare the rounding of its budget with.
        for n in 0..self.solution.len() {
            self.progress.histories[n].budget.largest_l1 = self.momentum_scale(n) * self.mesh().area();
        }
        self.measure();
        self.progress.step_history = self.progress.step_history.without_estimate();
        self.allow_advective_growth();
    }

    /// For a fluid's momentum, its largest density times its fastest wave's speed. Zero for any other field.
    pub(super) fn momentum_scale(&self, field: usize) -> f64 {
        let axis = self.scenario().fluid().and(self.scenario().fields[field].terms.component);
        axis.map_or(0.0, |axis| self.solution.main().largest_mean() * self.system().flow().speeds[axis])
    }

    /// The advective form does not conserve mass, so the data's largest value may spread over the whole domain. This
    /// allows for that growth of the norms.
    fn allow_advective_growth(&mut self) {
        let is_advective = self.scenario().main().terms.form == Form::Advective;
        for (FieldHistory { baseline, budget, .. }, field) in
            self.progress.histories.iter_mut().zip(self.solution.iter())
        {
            if is_advective && budget.total.rms_increase == 0.0 && baseline.l1 > 0.0 {
                budget.total.rms_increase = field.largest_mean();
            }
        }
    }

    /// The elapsed time. It goes on rising while a reversed run goes backward.
    pub fn time(&self) -> f64 {
        self.progress.clock.elapsed
    }

    /// When the run ends: the scenario's end time, or twice that with `reverse`.
    pub fn end_time(&self) -> f64 {
        let (scenario, clock) = (self.scenario(), &self.progress.clock);
        let way_back = if scenario.reverse && !clock.backward { scenario.end_time } else { 0.0 };
        clock.end_of_leg(scenario.end_time) + way_back
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.progress.step_history.steps
    }

    /// Whether the end time has been reached.
    pub fn is_finished(&self) -> bool {
        self.time() >= self.end_time()
    }

    /// The scenario being solved.
    pub fn scenario(&self) -> &Scenario {
        &self.setup.scenario
    }

    /// The warnings about this run, oldest first.
    pub fn warnings(&self) -> &[String] {
        &self.progress.warnings.messages
    }

    /// `[low, high]` for each direction.
    pub fn domain(&self) -> Vec<[f64; 2]> {
        self.mesh().axes().map(|axis| [axis.low, axis.high]).collect()
    }

    /// The number of cells in each direction, or the number of triangles.
    pub fn cells(&self) -> Vec<usize> {
        self.mesh().cell_counts()
    }

    /// Whether the cells are triangles.
    #[doc(hidden)]
    pub fn has_triangles(&self) -> bool {
        self.setup.triangles.is_some()
    }

    /// The CFL number up to which these settings are predicted to be stable, or `None` if there is no limit.
    ///
    /// There the velocity relative to the mesh reaches RKDG's limit, or upstream cells come close to tangling. The
    /// bound is safe rather than sharp: the remap damps, so ELDG often runs at up to twice this.
    pub fn stable_cfl(&self) -> Option<f64> {
        time::stable_cfl(&self.setup.numerics, self.system())
    }

    /// The order of the scheme in time.
    pub(crate) fn time_order(&self) -> f64 {
        self.controller.stepper.limits().order
    }

    /// The size of the last step, or before the first, of the step that the scenario asks for.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn step_size(&self) -> f64 {
        match self.steps() {
            0 => self.setup.numerics.nominal_step(&self.system().flow()).min(self.end_time()),
            _ => self.progress.step_history.step_size,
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
