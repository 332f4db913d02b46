//! How long a step should be: Δt = CFL / (a/Δx + b/Δy).
//!
//! `auto` takes the longest step for which
//!
//! - the leftover velocity a − α is within RKDG's own limit, as measured on the step's upstream mesh;
//! - no upstream cell shrinks to less than 0.4 of its area;
//! - the characteristics bend, in cells, by at most `BEND` times the solution's wave number in radians a cell.
//!   The bend causes the time error and the wave number the space error, so this keeps the two in proportion:
//!   Δt falls like Δx on a smooth solution, and like √Δx on a rough one;
//! - the CFL number is at most `HIGHEST_CFL`, for the exponential integrators' error, which the bend does not show.
//!
//! The choice depends on the present state alone, so a resumed run makes the same one.

use std::f64::consts::TAU;

use super::Simulation;
use super::problem::Problem;
use crate::Error;
use crate::model::{Dynamics, Flow};
use crate::scenario::Cfl;
use crate::transport::{Method, Survey, Upstream, eulerian_limit};

/// By degree. With degree 1, ST1's stages amount to Euler's method, which amplifies waves, so it gets less.
const BEND: [f64; 4] = [0.17, 0.1, 0.17, 0.17];
/// Not a whole number, or a uniform flow would shift by whole cells and hide what the remap does.
const HIGHEST_CFL: f64 = 4.7;
/// The share of the stability limit that `auto` uses.
const SAFETY: f64 = 0.9;
const MOST_STEPS: f64 = 1e8;

impl Problem {
    /// CFL / Δt
    pub(super) fn cell_rate(&self, flow: &Flow) -> f64 {
        flow.speeds[0] / (self.mesh.x.spacing() * self.narrowest) + flow.speeds[1] / self.mesh.y.spacing()
    }

    /// The CFL number at which the share of the velocity that the mesh does not follow reaches RKDG's limit.
    fn unfollowed_limit(&self) -> f64 {
        let followed = match self.method {
            Method::Rkdg => 0.0,
            Method::Eldg { follow, .. } if self.mesh_velocity.is_none() => follow,
            _ => 1.0,
        };
        eulerian_limit(self.scenario.degree) / (1.0 - followed).abs()
    }

    /// The step that the scenario asks for, before `auto` has looked at the upstream mesh. May be infinite.
    pub(super) fn nominal_step(&self, flow: &Flow) -> f64 {
        if let Cfl::Fixed(cfl) = self.scenario.cfl {
            return cfl / self.cell_rate(flow);
        }
        let mean_rate = flow.speeds[0] / self.mesh.x.spacing() + flow.speeds[1] / self.mesh.y.spacing();
        let highest = HIGHEST_CFL / mean_rate.max(self.time_rate(flow));
        highest.min(SAFETY * self.unfollowed_limit() / self.eulerian_rate(flow))
    }

    /// The counterpart of `cell_rate` by which one period of the velocity counts as one crossing of the domain.
    fn time_rate(&self, flow: &Flow) -> f64 {
        // On the coarsest meshes too, a step stays within a radian of the period.
        flow.frequency * self.smallest_wave_number().recip().max(HIGHEST_CFL)
    }

    /// The rate that an automatic RKDG step must keep up with.
    fn eulerian_rate(&self, flow: &Flow) -> f64 {
        self.cell_rate(flow).max(self.time_rate(flow))
    }

    /// In radians a cell.
    fn smallest_wave_number(&self) -> f64 {
        TAU / self.mesh.x.cells.max(self.mesh.y.cells) as f64
    }
}

/// Looks for the longest step from one time whose upstream mesh passes.
pub(super) struct Search<'a> {
    pub(super) problem: &'a Problem,
    pub(super) dynamics: &'a Dynamics,
    pub(super) time: f64,
    pub(super) direction: f64,
}

/// What a step's upstream mesh must meet.
#[derive(Clone, Copy)]
struct Demand {
    /// The largest gap, as a multiple of RKDG's limit.
    gap: f64,
    least_area: f64,
    /// How closely the longest such step is sought.
    bisections: usize,
}

const AUTOMATIC: Demand = Demand { gap: SAFETY, least_area: 0.4, bisections: 2 };
/// Cells that tangled are in a strong flow, where a step only just short enough not to would be unstable.
const AFTER_CUT: Demand = Demand { gap: 1.5, least_area: 0.0, bisections: 2 };
const STABLE: Demand = Demand { gap: 1.0, least_area: 0.1, bisections: 6 };

impl Search<'_> {
    /// The step to take when at most `longest` is left.
    pub(super) fn wanted_step(&self, upstream: &mut Upstream, bend: f64, longest: f64) -> f64 {
        let (problem, flow) = (self.problem, self.dynamics.flow());
        let nominal = problem.nominal_step(flow).min(longest);
        if problem.scenario.cfl != Cfl::Auto || problem.method == Method::Rkdg {
            return nominal;
        }
        let degree = problem.scenario.degree;
        let survey = self.survey(upstream, nominal);
        // The bend goes as Δt². RKDG's own step is accurate enough, however the characteristics bend.
        let accurate = nominal * (bend / survey.bend).sqrt();
        let size = accurate.max(eulerian_limit(degree) / problem.eulerian_rate(flow)).min(nominal);
        if self.meets(&survey, AUTOMATIC) { size } else { self.longest_passing(upstream, size, AUTOMATIC) }
    }

    /// A step of at most `longest`, while steps are being cut.
    pub(super) fn cut_step(&self, upstream: &mut Upstream, longest: f64) -> f64 {
        self.longest_passing(upstream, longest, AFTER_CUT)
    }

    pub(super) fn is_predicted_stable(&self, upstream: &mut Upstream, size: f64) -> bool {
        self.meets(&self.survey(upstream, size), STABLE)
    }

    fn survey(&self, upstream: &mut Upstream, size: f64) -> Survey {
        let size = self.direction * size * self.problem.longest_substep();
        upstream.survey(&self.problem.mesh, &self.problem.step(self.dynamics.velocity(), self.time, size))
    }

    fn meets(&self, survey: &Survey, demand: Demand) -> bool {
        survey.gap <= demand.gap * eulerian_limit(self.problem.scenario.degree)
            && survey.least_area > demand.least_area
    }

    fn longest_passing(&self, upstream: &mut Upstream, longest: f64, demand: Demand) -> f64 {
        const MOST_HALVINGS: usize = 30;
        let mut passes = |size: f64| self.meets(&self.survey(upstream, size), demand);
        let mut size = longest;
        for _ in 0..MOST_HALVINGS {
            if passes(size) {
                break;
            }
            size /= 2.0;
        }
        let mut factor = 2.0_f64;
        for _ in 0..if size < longest { demand.bisections } else { 0 } {
            factor = factor.sqrt();
            if passes(size * factor) {
                size *= factor;
            }
        }
        size
    }
}

impl Simulation {
    /// How many cells `auto` lets characteristics bend by in the next step.
    pub(super) fn allowed_bend(&self) -> f64 {
        let degree = self.scenario().degree;
        // However flat the solution is now, the flow will give it the domain's own scale.
        let roughness = self.norms.roughness(degree).max(self.problem.smallest_wave_number()).min(1.0);
        // The time error amplifies waves a little at each step. Once that shows in ∫ u², steps shorten.
        BEND[degree] * roughness / (1.0 + self.excess() / 1e-3)
    }

    /// The CFL number up to which these settings are predicted to be stable, or `None` if there is no limit.
    ///
    /// It is where the leftover velocity reaches RKDG's limit, or upstream cells come close to tangling. That is
    /// a safe bound rather than a sharp one: the remap damps, so ELDG often runs at up to twice this.
    pub fn stable_cfl(&self) -> Option<f64> {
        const NO_LIMIT: f64 = 1000.0;
        let (problem, flow) = (&self.problem, self.dynamics.flow());
        let rate = problem.cell_rate(flow);
        match problem.method {
            Method::Sldg { .. } => return None,
            _ if rate == 0.0 => return None,
            Method::Rkdg => return Some(problem.unfollowed_limit()),
            Method::Eldg { .. } => {}
        }
        let mut upstream = Upstream::new(&problem.mesh, problem.scenario.degree, problem.method);
        // A velocity that changes is tried from several times, and never for longer than a quarter period.
        let changes = matches!(self.dynamics, Dynamics::Given(..)) && flow.frequency > 0.0;
        let mut size = problem.unfollowed_limit().min(NO_LIMIT) / rate;
        if changes {
            size = size.min(TAU / 4.0 / flow.frequency);
        }
        for start in 0..if changes { 7 } else { 1 } {
            let time = f64::from(start) / 7.0 * problem.scenario.end_time;
            let search = Search { problem, dynamics: &self.dynamics, time, direction: 1.0 };
            size = search.longest_passing(&mut upstream, size, STABLE);
        }
        Some(size * rate).filter(|&cfl| cfl < 0.999 * NO_LIMIT)
    }

    /// The size of the last step, or before the first, of the step that the scenario asks for.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn step_size(&self) -> f64 {
        match self.steps() {
            0 => self.problem.nominal_step(self.dynamics.flow()).min(self.end_time()),
            _ => self.progress.step_size,
        }
    }

    pub(super) fn check_step_count(&self) -> Result<(), Error> {
        let flow = self.dynamics.flow();
        let steps = self.scenario().end_time / self.problem.nominal_step(flow);
        if steps <= MOST_STEPS || self.is_finished() {
            return Ok(());
        }
        let speed = flow.speeds[0].max(flow.speeds[1]);
        let message = format!(
            "would take {steps:.1e} steps at speeds of up to {speed:.1e}, and the limit is {MOST_STEPS:e}. \
             End sooner, raise the CFL number or use fewer cells"
        );
        Err(Error::input("end_time", message))
    }
}
