//! How `auto` holds its time error, from an estimate of it now and then.
//!
//! A step of Δt may use the share Δt / T of what the whole run is allowed. A step's *strain* is its error over that
//! share, and goes as Δtᵖ for a scheme of order p. The run is allowed
//!
//! - in the solution, `BALANCE` times its least space error, and never more than `TOLERANCE` of its variation;
//! - in each field that the solution makes, `TOLERANCE` of that field's own size, however small it is.
//!
//! Where shorter steps do not lower the strain, it is space error, and is tolerated from then on. But a step that is
//! far too long for a source behaves so too, and is known by an error well above the space error.

use super::strang;
use super::tableau::{exponentials, order};
use super::{Estimate, Numerics};
use crate::flow::Flow;
use crate::scenario::Integrator;

/// More trades accuracy for steps. It is above 1 because steps' errors are added up, though they partly cancel.
const BALANCE: f64 = 8.0;
const TOLERANCE: f64 = 0.01;
/// A source can make most of its change in a moment, so a step may also err by this share of its own change.
const OF_CHANGE: f64 = 1e-4;
/// Where it would last, a plain time error of this share of the variation is never put down to space error.
const VISIBLE: f64 = 1e-3;
/// The strain that a new step size aims at, so that it holds for a while.
const AIM: f64 = 0.5;
/// A step that fails is shortened by at least this, so that the second estimate tells time error from space error.
const LEAST_CUT: f64 = 0.7;
/// While the velocity swings, one estimate lengthens the step by no more than the first, unless it allows the second.
const CAUTIOUS_GROWTH: f64 = 1.1;
const PLAINLY_SHORT: f64 = 16.0;
/// Once the space error has grown this many times, the cheaper integrator may do again.
const COARSENING: f64 = 4.0;
/// A vortex's field gets this share of the solution's noise, each against its own size.
const FIELD_NOISE: f64 = 0.2;
/// Differences below this share of what they are differences of are rounding.
const ROUNDING: f64 = 1e-13;
/// A field that oscillates is measured against its recent peak, which is forgotten at this rate a radian.
const FORGETTING: f64 = 0.1;

/// What the estimates so far have shown.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Control {
    /// The longest step that they allow.
    pub(crate) longest: Option<f64>,
    /// The steps until the next estimate, and the size of the last one estimated.
    pub(crate) wait: u32,
    pub(crate) estimated_size: f64,
    /// Each field's recent peak.
    pub(crate) field_peaks: [f64; 2],
    /// The strain, in the solution and in the fields, that is put down to space error.
    pub(crate) tolerated: [f64; 2],
    /// While CF4 stands in for the default integrator: the space error that the solution had when it took over.
    pub(crate) cf4_since: Option<f64>,
}

/// One try at a step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trial {
    size: f64,
    strains: [f64; 2],
    space_error: f64,
    /// The velocity swings, so one estimate may catch it at a moment when the error does not show.
    is_swinging: bool,
    /// Its error cannot be space error.
    is_plainly_long: bool,
}

pub(crate) enum Verdict {
    Accept,
    /// Try this size, and estimate its error too.
    Shorten(f64),
    /// Shortening did not help, so take this size after all.
    Revert(f64),
}

impl Control {
    pub(crate) const START: Self = Self {
        longest: None,
        wait: 0,
        estimated_size: 0.0,
        field_peaks: [0.0; 2],
        tolerated: [1.0; 2],
        cf4_since: None,
    };

    pub(crate) fn is_valid(&self) -> bool {
        let sizes = self.field_peaks.into_iter().chain([self.estimated_size]);
        self.longest.is_none_or(|longest| longest > 0.0)
            && self.tolerated.iter().all(|&strain| strain >= 1.0)
            && sizes.into_iter().all(|size| size >= 0.0)
    }

    pub(crate) fn is_due(&self, size: f64) -> bool {
        self.wait == 0 || size > 2.0 * self.estimated_size
    }

    /// Holds later steps to `size`, after a longer one failed.
    pub(crate) fn back_off(&mut self, size: f64) {
        (self.longest, self.wait) = (Some(size), 0);
    }

    pub(crate) fn trial(&self, numerics: &Numerics, flow: &Flow, size: f64, estimate: &Estimate) -> Trial {
        let order = time_order(numerics);
        // Two halves leave 2⁻ᵖ of the whole step's error.
        let (error, share) = (1.0 / (1.0 - 0.5_f64.powf(order)), size / numerics.end_time);
        let strain = |difference: f64, allowed: f64, floor: f64| match difference {
            0.0 => 0.0,
            _ => (error * difference / (share * allowed + floor)).min(1e12),
        };
        let floor = estimate.noise + ROUNDING * estimate.magnitude;
        let space_error = estimate.space_error.max(estimate.variation * numerics.least_space_error());
        let shortest = numerics.shortest_matching_step(flow);
        let balanced = strain(estimate.difference, BALANCE * space_error, floor)
            .min(AIM * (size / shortest).powf(order));
        let of_field = |c: usize| {
            let scale = estimate.field_sizes[c].max(self.field_peaks[c]);
            let noise = if flow.vorticity > 0.0 {
                FIELD_NOISE * scale * estimate.noise / estimate.variation
            } else {
                0.0
            };
            let rounding = ROUNDING * flow.speeds[0].max(flow.speeds[1]);
            strain(estimate.field_differences[c], TOLERANCE * scale, noise + rounding)
        };
        let earned = if numerics.has_source { OF_CHANGE * estimate.change } else { 0.0 };
        let of_solution =
            balanced.max(strain(estimate.difference, TOLERANCE * estimate.variation, floor + earned));
        Trial {
            size,
            strains: [of_solution, of_field(0).max(of_field(1))],
            space_error,
            is_swinging: flow.frequency > 0.0,
            is_plainly_long: numerics.keeps_error_of(size) && estimate.plain_time_error(numerics) > VISIBLE,
        }
    }

    /// Keeps up with the fields after a step in which they may turn through `phase` radians.
    pub(crate) fn watch(&mut self, sizes: impl Iterator<Item = f64>, phase: f64) {
        self.wait = self.wait.saturating_sub(1);
        for (peak, size) in self.field_peaks.iter_mut().zip(sizes) {
            *peak = size.max(*peak * (-FORGETTING * phase).exp());
        }
    }

    /// `before` is the try that this one is shorter than, if any. `wanted` is the size before any estimate.
    pub(crate) fn judge(
        &mut self,
        numerics: &Numerics,
        trial: Trial,
        before: Option<Trial>,
        wanted: f64,
    ) -> Verdict {
        let order = time_order(numerics);
        let excess = |trial: &Trial, watched: usize| trial.strains[watched] / self.tolerated[watched];
        let worst = |trial: &Trial| usize::from(excess(trial, 1) > excess(trial, 0));
        if let Some(before) = before.filter(|before| !before.is_plainly_long && !trial.is_plainly_long)
            && let watched = worst(&before)
            && trial.strains[watched] > before.strains[watched] * (trial.size / before.size).powf(order / 2.0)
        {
            self.tolerated[watched] = 3.0 * before.strains[watched].max(trial.strains[watched]);
            let strain =
                (0..2).map(|watched| before.strains[watched] / self.tolerated[watched]).fold(0.0, f64::max);
            if strain <= 1.0 {
                self.settle(&before, strain, order);
            }
            return if strain <= 1.0 {
                Verdict::Revert(before.size)
            } else {
                self.judge(numerics, trial, None, wanted)
            };
        }
        let strain = excess(&trial, worst(&trial));
        if strain > 1.0 {
            return Verdict::Shorten(trial.size * (AIM / strain).powf(order.recip()).clamp(0.1, LEAST_CUT));
        }
        self.tolerated =
            [0, 1].map(|watched| self.tolerated[watched].min(30.0 * trial.strains[watched]).max(1.0));
        self.settle(&trial, strain, order);
        if numerics.may_choose_integrator {
            self.choose_integrator(numerics, &trial, wanted);
        }
        Verdict::Accept
    }

    /// Takes up CF4 where its longer steps would pay for its extra stages.
    fn choose_integrator(&mut self, numerics: &Numerics, trial: &Trial, wanted: f64) {
        let cost = |integrator: Integrator| exponentials(integrator).len() as f64;
        // A wave keeps its error for the whole run. In other flows it passes, so CF4 must promise more.
        let gain = if trial.is_swinging { 1.0 } else { 0.5 };
        let cf4_since = match (self.cf4_since, numerics.integrator, self.longest) {
            (Some(then), ..) if trial.space_error > COARSENING * then => None,
            (None, Some(integrator), Some(longest))
                if longest / cost(integrator) < gain * wanted / cost(Integrator::Cf4) =>
            {
                Some(trial.space_error)
            }
            _ => return,
        };
        *self = Self { cf4_since, longest: None, wait: 0, ..*self };
    }

    fn settle(&mut self, trial: &Trial, strain: f64, order: f64) {
        let growth = (AIM / strain).powf(order.recip()).max(1.0);
        let is_plain = !trial.is_swinging || growth > PLAINLY_SHORT;
        let longest = match self.longest {
            // A step that was held back grows by stages, each of them estimated.
            Some(held) if trial.size > 0.99 * held && is_plain => held * growth.min(2.0),
            Some(held) if trial.size > 0.99 * held && self.wait == 0 => held * growth.min(CAUTIOUS_GROWTH),
            Some(held) if !is_plain => held.min(trial.size * growth),
            Some(_) | None => trial.size * growth,
        };
        self.longest = Some(longest).filter(|longest| longest.is_finite());
        self.estimated_size = trial.size;
        if growth > PLAINLY_SHORT && longest <= 2.0 * trial.size {
            self.wait = 0;
        } else if self.wait == 0 {
            self.wait = if strain < 0.25 { 24 } else { 12 };
        }
    }
}

pub(crate) fn time_order(numerics: &Numerics) -> f64 {
    let without_integrator = if numerics.has_sweeps { strang::ORDER } else { numerics.degree as f64 + 1.0 };
    numerics.integrator.map_or(without_integrator, order)
}
