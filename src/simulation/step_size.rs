//! How long a step should be: Δt = CFL / (a/Δx + b/Δy).
//!
//! `auto` takes the longest step for which
//!
//! - the leftover velocity a − α is within RKDG's own limit, as measured on the step's upstream mesh;
//! - no upstream cell shrinks below `LEAST_AREA`;
//! - the CFL number is at most `ACCURATE_CFL`. Time and space errors have the same order, so a fixed CFL number
//!   keeps them in proportion on every mesh.
//!
//! The choice depends on the present state alone, so a resumed run makes the same one.

use std::f64::consts::TAU;

use super::Simulation;
use super::problem::Problem;
use crate::Error;
use crate::model::{Dynamics, Flow};
use crate::scenario::Cfl;
use crate::transport::{Method, Upstream, eulerian_limit};

/// By degree. Up to these, the presets' errors stay near those of much shorter steps.
const ACCURATE_CFL: [f64; 4] = [2.0, 2.5, 3.0, 2.5];
/// The share of the stability limit that `auto` uses.
const SAFETY: f64 = 0.9;
const LEAST_AREA: f64 = 0.4;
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
        let mesh = &self.mesh;
        let mean_rate = flow.speeds[0] / mesh.x.spacing() + flow.speeds[1] / mesh.y.spacing();
        // One period of the velocity deserves as many steps as one crossing of the domain.
        let time_rate = flow.frequency / TAU * mesh.x.cells.max(mesh.y.cells) as f64;
        let accurate = ACCURATE_CFL[self.scenario.degree] / mean_rate.max(time_rate);
        accurate.min(SAFETY * self.unfollowed_limit() / self.cell_rate(flow))
    }
}

/// Looks for the longest step from one time whose upstream mesh passes.
pub(super) struct Search<'a> {
    pub(super) problem: &'a Problem,
    pub(super) dynamics: &'a Dynamics,
    pub(super) upstream: &'a mut Upstream,
    pub(super) time: f64,
    pub(super) direction: f64,
}

impl Search<'_> {
    /// The step to take when at most `longest` is left.
    pub(super) fn wanted_step(&mut self, longest: f64) -> f64 {
        let nominal = self.problem.nominal_step(self.dynamics.flow()).min(longest);
        if self.problem.scenario.cfl == Cfl::Auto && self.problem.method != Method::Rkdg {
            self.longest_passing(nominal, SAFETY, LEAST_AREA, 2)
        } else {
            nominal
        }
    }

    fn longest_passing(&mut self, longest: f64, safety: f64, least_area: f64, bisections: usize) -> f64 {
        const MOST_HALVINGS: usize = 30;
        let Self { problem, dynamics, time, direction, .. } = *self;
        let mut passes = |size: f64| {
            let step = problem.step(dynamics.velocity(), time, direction * size * problem.longest_substep());
            let survey = self.upstream.survey(&problem.mesh, &step);
            survey.gap <= safety * eulerian_limit(problem.scenario.degree) && survey.least_area >= least_area
        };
        let mut size = longest;
        for _ in 0..MOST_HALVINGS {
            if passes(size) {
                break;
            }
            size /= 2.0;
        }
        let mut factor = 2.0_f64;
        for _ in 0..if size < longest { bisections } else { 0 } {
            factor = factor.sqrt();
            if passes(size * factor) {
                size *= factor;
            }
        }
        size
    }
}

impl Simulation {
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
            let mut search =
                Search { problem, dynamics: &self.dynamics, upstream: &mut upstream, time, direction: 1.0 };
            size = search.longest_passing(size, 1.0, 0.1, 6);
        }
        Some(size * rate).filter(|&cfl| cfl < 0.999 * NO_LIMIT)
    }

    /// The size of the last step, or before the first, of the step that the scenario asks for.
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
