//! The limits on a step that come from the flow. The CFL number is Δt (a/Δx + b/Δy), for the largest speeds a and b.

use std::f64::consts::TAU;

use eldg_kernels::transport::{Method, Path, Survey};
use eldg_mesh::Mesh;

use super::Clock;
use super::tableau::exponentials;
use crate::discretisation::{Numerics, Span, Surveyor};
use crate::problem::equation::{Equation, System};
use crate::problem::flow::{Flow, TimeDependence};
use crate::problem::scenario::{Cfl, Effect, Scenario};
use crate::{Error, discretisation};

/// The CFL number of the longest automatic step. It is not a whole number, or a uniform flow would shift by whole cells
/// and hide what the remap does.
const MAX_CFL: f64 = 4.7;
/// The same for curved paths, where the relative CFL number usually limits the step first.
const MAX_CURVED_CFL: f64 = 80.7;
/// The fraction of the stability limit that `auto` uses.
pub(super) const SAFETY: f64 = 0.9;
/// Bounds Δt times the vorticity, so that steps resolve the growth of disturbances. Except in very flat cells, the
/// distortion of upstream cells limits the step first.
pub(super) const MAX_ROTATION: f64 = 1.5;
/// By degree, how many cells a path may deviate at a wave number of one radian a cell. More would amplify that wave.
const DEVIATION: [f64; 4] = [0.17, 0.1, 0.32, 0.17];
/// No upstream cell of an automatic step is smaller than this fraction of its cell, or much larger than its inverse.
/// That keeps a margin from tangling.
const MIN_AREA: f64 = 0.6;
/// Growth of ∫ u² by this fraction suggests that waves are being amplified, and halves the allowed deviation.
const NOTICEABLE_EXCESS: f64 = 1e-3;
/// A longer run is refused, since it would never finish.
const MAX_STEPS: f64 = 1e8;

impl Numerics {
    /// The largest CFL number at which RKDG is stable.
    fn eulerian_limit(&self) -> f64 {
        discretisation::of(&self.mesh).stability(self.degree).rkdg_cfl
    }

    /// The longest linear step, as a fraction of the whole step.
    fn longest_substep(&self) -> f64 {
        let fractions = |integrator| exponentials(integrator).iter().map(|exponential| exponential.fraction);
        // The DIRK method advects over at most ⅔ of the step. Straight paths need the rest as a margin.
        let is_split = self.has_implicit_terms && self.method.path() == Path::Curved;
        self.integrator.map_or(if is_split { 2.0 / 3.0 } else { 1.0 }, |integrator| {
            fractions(integrator).fold(0.0, f64::max)
        })
    }

    /// The longest automatic step of at most `size` that is likely to find its factorisations cached.
    pub(super) fn reusable_step(&self, size: f64) -> f64 {
        let factorises = discretisation::of(&self.mesh).stability(self.degree).factorises
            && self.fields.iter().any(|own| own.terms.diffuses());
        let halvings = ((self.end_time / size).log2() - 1e-9).ceil();
        if factorises && self.cfl == Cfl::Auto { self.end_time * (-halvings).exp2() } else { size }
    }

    /// The CFL number at which the part of the velocity that the mesh does not follow reaches RKDG's limit.
    pub(crate) fn relative_cfl_limit(&self, flow: &Flow) -> f64 {
        if let Some((scheme, _)) = self.textbook {
            return scheme.stable_cfl() * self.gain_by_splitting(flow);
        }
        let followed = match self.method {
            Method::Rkdg => 0.0,
            Method::Eldg { follow, .. } if self.mesh_velocity.is_none() => follow,
            Method::Eldg { .. } | Method::Sldg { .. } => 1.0,
        };
        self.eulerian_limit() / (1.0 - followed).abs()
    }

    /// The CFL number over that of the faster direction. Only the latter limits a dimensionally split scheme.
    fn gain_by_splitting(&self, flow: &Flow) -> f64 {
        let [a, b] = flow.speeds;
        (self.cell_rate(flow) / self.rate([a, 0.0]).max(self.rate([0.0, b]))).max(1.0)
    }

    /// Whether a step of this size cannot be unstable, whatever it does to the norms.
    pub(crate) fn is_surely_stable(&self, size: f64, flow: &Flow) -> bool {
        self.textbook.is_some_and(|(scheme, _)| scheme.is_flux_limited())
            && self.is_within_cfl_limit(size, flow)
    }

    /// Allows for the rounding of a step at exactly the limit.
    pub(crate) fn is_within_cfl_limit(&self, size: f64, flow: &Flow) -> bool {
        size * self.cell_rate(flow) <= (1.0 + 1e-9) * self.relative_cfl_limit(flow)
    }

    /// The step that the scenario asks for, before `auto` has looked at the upstream mesh. May be infinite.
    pub(crate) fn nominal_step(&self, flow: &Flow) -> f64 {
        // If the present flow is no guide to the step, the run counts as one crossing of the domain.
        let is_still = self.has_implicit_terms && self.cell_rate(flow) * self.end_time < 1.0;
        let cfl = if let Cfl::Fixed(cfl) = self.cfl { cfl } else { MAX_CFL };
        let by_run = cfl * self.end_time / self.mesh.cells_across();
        self.flow_step(flow).min(if is_still || self.source_drives_flow { by_run } else { f64::INFINITY })
    }

    fn max_cfl(&self) -> f64 {
        // Ghost cells must be as deep as a step is long, and with diffusion or a source, error control keeps steps short.
        let has_inflow = self.mesh.has_side(&|kind| kind.lets_flow_through());
        let gains = self.has_varying_velocity && !(self.has_implicit_terms && has_inflow);
        if self.method.path() == Path::Curved && gains { MAX_CURVED_CFL } else { MAX_CFL }
    }

    fn flow_step(&self, flow: &Flow) -> f64 {
        if let Cfl::Fixed(cfl) = self.cfl {
            return (cfl / self.cell_rate(flow)).min(self.safe_step(flow));
        }
        let mean_rate = flow.speeds[0] / self.mesh.x.spacing() + flow.speeds[1] / self.mesh.y.spacing();
        let highest = (self.max_cfl() / mean_rate.max(self.time_rate(flow, self.max_cfl())))
            .min(MAX_ROTATION / flow.vorticity);
        // Where the flow compresses, upstream cells grow. For straight paths, the limit on their deviation covers that.
        let compression = if self.method.path() == Path::Curved { flow.divergence } else { 0.0 };
        let cfl = self.textbook.map_or(SAFETY * self.relative_cfl_limit(flow), |(scheme, _)| {
            scheme.automatic_cfl() * self.gain_by_splitting(flow)
        });
        highest
            .min(-MIN_AREA.ln() / compression)
            .min(cfl / self.eulerian_rate(flow))
            .min(self.safe_step(flow))
    }

    /// The longest step for [`Flow::relative_speeds`]. Not even a fixed CFL number exceeds it.
    pub(crate) fn safe_step(&self, flow: &Flow) -> f64 {
        match self.method {
            Method::Eldg { .. } => SAFETY * self.eulerian_limit() / self.rate(flow.relative_speeds),
            Method::Rkdg | Method::Sldg { .. } => f64::INFINITY,
        }
    }

    /// How many cells the characteristics may deviate from straight paths.
    ///
    /// The deviation amplifies waves at every step, by too little for the error estimate to detect. It must not
    /// outweigh the remap's damping. `wave_number` is the solution's, in radians a cell. `excess` is the fraction by
    /// which ∫ u² has outgrown the true solution's.
    pub(crate) fn max_deviation(&self, wave_number: f64, excess: f64) -> f64 {
        if self.method.path() == Path::Curved {
            return f64::INFINITY;
        }
        // However flat the solution is now, the flow will give it the domain's own scale.
        let wave_number = wave_number.max(TAU / self.mesh.cells_across()).min(1.0);
        DEVIATION[self.degree] * wave_number / (1.0 + (excess / NOTICEABLE_EXCESS).powi(2))
    }

    /// The counterpart of `cell_rate` for an unsteady flow. One period counts as one crossing of the domain.
    fn time_rate(&self, flow: &Flow, max_cfl: f64) -> f64 {
        // Even on the coarsest meshes, a step covers at most one radian of the period.
        flow.frequency * (self.mesh.cells_across() / TAU).max(max_cfl)
    }

    /// The rate that an automatic RKDG step must keep up with.
    fn eulerian_rate(&self, flow: &Flow) -> f64 {
        self.cell_rate(flow).max(self.time_rate(flow, MAX_CFL))
    }

    /// The longest stable step of RKDG.
    pub(super) fn eulerian_step(&self, flow: &Flow) -> f64 {
        self.eulerian_limit() / self.eulerian_rate(flow)
    }

    /// The shortest step that the default tolerance asks for in order to match the space error.
    pub(super) fn shortest_matching_step(&self, flow: &Flow, min_cfl: f64, min_steps: usize) -> f64 {
        let step = min_cfl.max(self.eulerian_limit()) / self.eulerian_rate(flow);
        step.min(self.end_time / self.mesh.x.cells.max(min_steps) as f64)
    }
}

/// Searches for the longest step from one time whose upstream mesh meets some criteria.
pub(crate) struct StepSearch<'a> {
    pub(super) numerics: &'a Numerics,
    pub(super) system: &'a dyn System,
    pub(super) clock: &'a Clock,
    pub(super) criteria: Criteria,
    pub(super) surveys: &'a mut Surveys,
}

/// Made when it is first needed, and kept from step to step.
pub(super) type Surveys = Option<Box<dyn Surveyor>>;

/// What a step's upstream mesh must meet.
#[derive(Clone, Copy)]
pub(super) struct Criteria {
    /// As a multiple of RKDG's limit.
    max_relative_cfl: f64,
    min_area: f64,
    /// Of the characteristics from the mesh's paths, in cells.
    max_deviation: f64,
    /// How many bisections refine the longest step.
    bisections: usize,
}

impl Criteria {
    /// Tangled cells mean a strong flow, in which a step that only just avoids tangling would be unstable.
    pub(super) const AFTER_CUT: Self =
        Self { max_relative_cfl: 1.5, min_area: 0.0, max_deviation: f64::INFINITY, bisections: 2 };
    pub(super) const STABLE: Self =
        Self { max_relative_cfl: 1.0, min_area: 0.1, max_deviation: f64::INFINITY, bisections: 6 };

    pub(super) fn automatic(max_deviation: f64) -> Self {
        Self { max_relative_cfl: SAFETY, min_area: MIN_AREA, max_deviation, bisections: 2 }
    }
}

impl StepSearch<'_> {
    pub(super) fn passes(&mut self, size: f64) -> bool {
        let survey = self.survey(size);
        self.meets(&survey)
    }

    fn survey(&mut self, size: f64) -> Survey {
        let Self { numerics, system, clock, .. } = *self;
        let size = clock.direction() * size * numerics.longest_substep();
        let surveyor =
            self.surveys.get_or_insert_with(|| discretisation::of(&numerics.mesh).surveyor(numerics));
        surveyor.survey(numerics, system, Span { time: clock.solution_time(), size })
    }

    fn meets(&self, survey: &Survey) -> bool {
        survey.relative_cfl <= self.criteria.max_relative_cfl * self.numerics.eulerian_limit()
            && survey.min_area > self.criteria.min_area
    }

    pub(super) fn longest_passing(&mut self, longest: f64) -> f64 {
        // Without a moving mesh there is nothing to survey.
        let is_still = self.system.flow().speeds == [0.0; 2] && self.numerics.mesh_velocity.is_none();
        if self.numerics.method == Method::Rkdg || is_still {
            return longest;
        }
        // The deviation grows as Δt². It does no harm within RKDG's own step.
        let (survey, surveyed) = (self.survey(longest), longest);
        let by_deviation = longest * (self.criteria.max_deviation / survey.cfl_change).sqrt();
        let longest = longest.min(by_deviation.max(self.numerics.eulerian_step(&self.system.flow())));
        if self.meets(&survey) {
            return longest;
        }
        let mut size = if longest < surveyed { longest } else { longest / 2.0 };
        while size * MAX_STEPS > longest && !self.passes(size) {
            size /= 2.0;
        }
        let mut factor = 2.0_f64;
        for _ in 0..if size < longest { self.criteria.bisections } else { 0 } {
            factor = factor.sqrt();
            if self.passes(size * factor) {
                size *= factor;
            }
        }
        size
    }
}

pub(crate) fn check_step_count(numerics: &Numerics, system: &dyn System) -> Result<(), Error> {
    system.by_velocity().try_for_each(|equation| check_steps_of(numerics, equation))
}

/// Refuses a source, a diffusivity or boundary data that would need too many steps to follow them in time.
pub(crate) fn check_oscillations(scenario: &Scenario, mesh: &Mesh) -> Result<(), Error> {
    for own in scenario.formulas().filter(|own| matches!(own.effect, Effect::Forcing | Effect::Diffusivity)) {
        let count = TimeDependence::of([own.formula], mesh, scenario.end_time)
            .map_or(0.0, |mut own| own.oscillations());
        if count > MAX_STEPS {
            let message = format!(
                "switches or oscillates so fast that the run would take about {count:.0e} steps, and the limit is \
                 {MAX_STEPS:e}. End sooner"
            );
            return Err(Error::input(scenario.path_of(&own), message));
        }
    }
    Ok(())
}

fn check_steps_of(numerics: &Numerics, equation: Equation) -> Result<(), Error> {
    let (flow, structure) =
        (equation.flow(), equation.given().map(|given| given.structure).unwrap_or_default());
    if structure.spans > MAX_STEPS {
        let message = format!(
            "the velocity would switch or oscillate about {:.0e} times, and the limit is {MAX_STEPS:e}. End sooner",
            structure.spans
        );
        return Err(Error::input("end_time", message));
    }
    let busy_fraction = if numerics.cfl == Cfl::Auto { 1.0 - structure.idle_fraction } else { 1.0 };
    let steps = busy_fraction * numerics.end_time / numerics.nominal_step(flow);
    if steps <= MAX_STEPS {
        return Ok(());
    }
    let speed = flow.speeds[0].max(flow.speeds[1]);
    let message = format!(
        "would take {steps:.1e} steps at speeds of up to {speed:.1e}, and the limit is {MAX_STEPS:e}. \
         End sooner, raise the CFL number or use fewer cells"
    );
    Err(Error::input("end_time", message))
}
