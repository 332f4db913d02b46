//! How long a step should be: Δt = CFL / (a/Δx + b/Δy).
//!
//! These are the rules of `auto`, which error control may then shorten. They take the longest step for which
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

use super::{Clock, Numerics};
use crate::Error;
use crate::equation::Equation;
use crate::flow::Flow;
use crate::scenario::Cfl;
use crate::transport::{Method, Survey, Upstream, eulerian_limit};

/// By degree. With degree 1, ST1's stages amount to Euler's method, which amplifies waves, so it gets less.
const BEND: [f64; 4] = [0.17, 0.1, 0.32, 0.17];
/// Not a whole number, or a uniform flow would shift by whole cells and hide what the remap does.
const HIGHEST_CFL: f64 = 4.7;
/// The share of the stability limit that `auto` uses.
const SAFETY: f64 = 0.9;
/// The most that Δt times the vorticity may be. Only in flat cells does this bind before their distortion does.
const LONGEST_TURN: f64 = 1.5;
const MOST_STEPS: f64 = 1e8;

impl Numerics {
    /// The CFL number at which the share of the velocity that the mesh does not follow reaches RKDG's limit.
    pub(crate) fn unfollowed_limit(&self) -> f64 {
        let followed = match self.method {
            Method::Rkdg => 0.0,
            Method::Eldg { follow, .. } if self.mesh_velocity.is_none() => follow,
            Method::Eldg { .. } | Method::Sldg { .. } => 1.0,
        };
        eulerian_limit(self.degree) / (1.0 - followed).abs()
    }

    /// The step that the scenario asks for, before `auto` has looked at the upstream mesh. May be infinite.
    pub(crate) fn nominal_step(&self, flow: &Flow) -> f64 {
        // Where the present flow cannot set the pace, the run counts as one crossing of the domain.
        let is_still = self.has_right_side && self.cell_rate(flow) * self.end_time < 1.0;
        let cfl = if let Cfl::Fixed(cfl) = self.cfl { cfl } else { HIGHEST_CFL };
        let paced = cfl * self.end_time / self.mesh.x.cells.max(self.mesh.y.cells) as f64;
        self.flow_step(flow).min(if is_still || self.can_speed_up { paced } else { f64::INFINITY })
    }

    fn flow_step(&self, flow: &Flow) -> f64 {
        if let Cfl::Fixed(cfl) = self.cfl {
            return (cfl / self.cell_rate(flow)).min(self.safe_step(flow));
        }
        let mean_rate = flow.speeds[0] / self.mesh.x.spacing() + flow.speeds[1] / self.mesh.y.spacing();
        let highest = (HIGHEST_CFL / mean_rate.max(self.time_rate(flow))).min(LONGEST_TURN / flow.vorticity);
        highest
            .min(SAFETY * self.unfollowed_limit() / self.eulerian_rate(flow))
            .min(self.safe_step(flow))
            .min(self.layer_steps.longest)
    }

    /// The longest step for the speeds that ELDG's mesh cannot follow. Not even a fixed CFL number exceeds it.
    pub(crate) fn safe_step(&self, flow: &Flow) -> f64 {
        match self.method {
            Method::Eldg { .. } => SAFETY * eulerian_limit(self.degree) / self.rate(flow.leftover),
            Method::Rkdg | Method::Sldg { .. } => f64::INFINITY,
        }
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

    /// Whether the vorticity holds automatic steps below RKDG's limit. Moving the mesh would then gain no time,
    /// and would only add the remap's errors.
    pub(super) fn rests_mesh(&self, flow: &Flow) -> bool {
        self.cfl == Cfl::Auto && LONGEST_TURN < SAFETY * self.eulerian_step(flow) * flow.vorticity
    }

    /// The longest stable step of RKDG.
    pub(super) fn eulerian_step(&self, flow: &Flow) -> f64 {
        eulerian_limit(self.degree) / self.eulerian_rate(flow)
    }

    /// A space error that happens to be tiny need not be matched by steps shorter than this: RKDG's own, as a rule.
    pub(super) fn shortest_matching_step(&self, flow: &Flow) -> f64 {
        // Where the flow enters with diffusion, the time error is of second order, and would always ask for those.
        let is_second_order = self.layer_steps.first.is_finite();
        let step = if is_second_order { self.eulerian_rate(flow).recip() } else { self.eulerian_step(flow) };
        step.min(self.end_time / self.mesh.x.cells as f64)
    }

    /// The space error of the longest wave that fits the domain, as a share of that wave.
    pub(super) fn least_space_error(&self) -> f64 {
        self.smallest_wave_number().powi(self.degree as i32 + 1) / [3.5, 27.0, 317.0, 5040.0][self.degree]
    }

    /// In radians a cell.
    fn smallest_wave_number(&self) -> f64 {
        TAU / self.mesh.x.cells.max(self.mesh.y.cells) as f64
    }
}

/// Looks for the longest step from one time whose upstream mesh passes.
pub(crate) struct Search<'a> {
    pub(super) numerics: &'a Numerics,
    pub(super) equation: &'a dyn Equation,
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

impl<'a> Search<'a> {
    pub(crate) fn at(numerics: &'a Numerics, equation: &'a dyn Equation, clock: &Clock) -> Self {
        Self { numerics, equation, time: clock.solution_time(), direction: clock.direction() }
    }

    /// The step to take, of at most `longest`, while the velocity has the scales of `flow`.
    pub(crate) fn wanted_step(&self, upstream: &mut Upstream, flow: &Flow, bend: f64, longest: f64) -> f64 {
        let numerics = self.numerics;
        let accurate =
            if numerics.cfl == Cfl::Auto { self.equation.longest_accurate_step() } else { longest };
        let nominal = numerics.nominal_step(flow).min(longest).min(accurate);
        // Without a moving mesh there is nothing to survey.
        if numerics.cfl != Cfl::Auto || numerics.method == Method::Rkdg || numerics.has_sweeps {
            return nominal;
        }
        let survey = self.survey(upstream, nominal);
        // The bend goes as Δt². RKDG's own step is accurate enough, however the characteristics bend.
        let accurate = nominal * (bend / survey.bend).sqrt();
        let size = accurate.max(numerics.eulerian_step(self.equation.flow())).min(nominal);
        if self.meets(&survey, AUTOMATIC) { size } else { self.longest_passing(upstream, size, AUTOMATIC) }
    }

    /// A step of at most `longest`, while steps are being cut.
    pub(crate) fn cut_step(&self, upstream: &mut Upstream, longest: f64) -> f64 {
        self.longest_passing(upstream, longest, AFTER_CUT)
    }

    /// The longest step, of at most `longest`, that is predicted to be stable.
    pub(super) fn stable_step(&self, upstream: &mut Upstream, longest: f64) -> f64 {
        self.longest_passing(upstream, longest, STABLE)
    }

    pub(crate) fn is_predicted_stable(&self, upstream: &mut Upstream, size: f64) -> bool {
        self.meets(&self.survey(upstream, size), STABLE)
    }

    fn survey(&self, upstream: &mut Upstream, size: f64) -> Survey {
        let size = self.direction * size * self.numerics.longest_substep();
        upstream.survey(
            &self.numerics.mesh,
            &self.numerics.linear_step(self.equation.velocity(), self.time, size),
        )
    }

    fn meets(&self, survey: &Survey, demand: Demand) -> bool {
        survey.gap <= demand.gap * eulerian_limit(self.numerics.degree)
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

/// How many cells `auto` lets characteristics bend by in the next step. `roughness` is the solution's wave
/// number in radians a cell, and `excess` the share by which ∫ u² has outgrown the true solution's.
pub(crate) fn allowed_bend(numerics: &Numerics, roughness: f64, excess: f64) -> f64 {
    // However flat the solution is now, the flow will give it the domain's own scale.
    let roughness = roughness.max(numerics.smallest_wave_number()).min(1.0);
    // The time error amplifies waves a little at each step. Once that shows in ∫ u², steps shorten.
    let growth = excess / 1e-3;
    BEND[numerics.degree] * roughness / (1.0 + growth * growth.max(1.0))
}

pub(crate) fn check_step_count(numerics: &Numerics, equation: &dyn Equation) -> Result<(), Error> {
    let (flow, findings) =
        (equation.flow(), equation.given().map(|given| given.findings).unwrap_or_default());
    if findings.spans > MOST_STEPS {
        let message = format!(
            "the velocity would switch or swing about {:.0e} times, which is past the limit",
            findings.spans
        );
        return Err(Error::input("end_time", message));
    }
    let busy_share = if numerics.cfl == Cfl::Auto { 1.0 - findings.idle_share } else { 1.0 };
    let steps = busy_share * numerics.end_time / numerics.nominal_step(flow);
    if steps <= MOST_STEPS {
        return Ok(());
    }
    let speed = flow.speeds[0].max(flow.speeds[1]);
    let message = format!(
        "would take {steps:.1e} steps at speeds of up to {speed:.1e}, and the limit is {MOST_STEPS:e}. \
         End sooner, raise the CFL number or use fewer cells"
    );
    Err(Error::input("end_time", message))
}
