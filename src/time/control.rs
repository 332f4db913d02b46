//! The step controller (Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, section II.4). It holds
//! the only loop that retries a step.
//!
//! A step's *error ratio* r is its estimated time error over the allowed error. It is accepted if r ≤ 1, and for a
//! stepper of order p the next size is
//!
//! ```text
//! Δt · clamp((TARGET_RATIO / r)^(1/p), MIN_FACTOR, MAX_FACTOR)
//! ```
//!
//! That size is then cut to the limits that an estimate cannot detect: the next event, and stability. At a fixed CFL
//! number nothing is estimated, and only a step that fails is shortened.

use eldg_mesh::State;

use super::estimate::{Estimate, Estimator, Trial};
use super::events::{Events, Lookahead};
use super::step_size::{Criteria, SAFETY, StepSearch, Surveys};
use super::{Clock, StepHistory, Stepper};
use crate::discretisation::{Context, Exchanges, Failure, Numerics, Outcome, Span, StepLimits};
use crate::problem::equation::System;
use crate::problem::flow::Flow;
use crate::problem::scenario::Cfl;

/// The error ratio that a new size aims at, low enough that few steps are rejected. The factors bound the change of
/// size, so that one freak estimate does little harm.
const TARGET_RATIO: f64 = 0.5;
const MIN_FACTOR: f64 = 0.1;
const MAX_FACTOR: f64 = 2.0;
/// A solution may count as settled after this many lifetimes of a disturbance.
const SETTLING: f64 = 5.0;
/// A settled solution's step shrinks by at least this factor if it must shrink, so that it need do so only a few times.
const DECISIVE_FACTOR: f64 = 0.9;
/// An estimate costs two more steps, so while the size is steady, only one step in this many has one.
const ESTIMATE_INTERVAL: f64 = 16.0;
/// The fewest estimates in a run with implicit terms, whose error changes even in a steady flow.
const MIN_ESTIMATES: f64 = 4.0;
/// However short, a step may use 1 / `MAX_PARTS` of the tolerance. Otherwise no step would pass where the data jump.
const MAX_PARTS: f64 = 300.0;
/// The default tolerance is this many times the space error, since the steps' errors partly cancel.
const BALANCE: f64 = 3.5;
/// A step with explicit reactions is at least this many times cheaper, so a size is cut that much to allow them.
const EXPLICIT_GAIN: f64 = 3.0;
/// They also err several times more. So their balance is lower, and they may take this many steps to match the space
/// error, however few the cells.
const EXPLICIT_BALANCE: f64 = 0.5;
const EXPLICIT_STEPS: usize = 200;
/// Caps the default tolerance, so that a coarse mesh does not excuse a visible time error.
const MAX_TOLERANCE: f64 = 0.01;
/// A step grows by up to this fraction to reach its stop, rather than leave a tiny step after it.
const MAX_STRETCH: f64 = 1e-7;
/// A step cut by more than this factor to reach its stop says nothing about the error of longer ones.
const TOO_SHORT: f64 = 4.0;
/// Fractions of the run. No step is shorter than the first. Steps shorter than the second would never end the run, so
/// only [`MAX_TINY_STEPS`] of them may get past a solve that stalls, as in the layer that follows a jump in the data.
const SHORTEST_STEP: f64 = 1e-11;
const TINY_STEP: f64 = 1e-5;
const MAX_TINY_STEPS: u32 = 200;

#[derive(Clone)]
pub(crate) struct Controller {
    pub(crate) stepper: Box<dyn Stepper>,
    /// See [`Context::refinement`].
    pub(crate) refinement: f64,
    /// No step is longer. With it, a twin follows the steps of another run.
    pub(crate) longest: f64,
    events: Events,
    /// Whether steps have a time error to control.
    is_estimating: bool,
    /// Storage, made when it is first needed.
    estimator: Option<Estimator>,
    surveys: Surveys,
    /// The tiny steps that followed a stalled solve, since the start or the last switch of a formula.
    tiny_steps: u32,
    /// The field with the largest error ratio in the last estimate.
    least_accurate: usize,
    /// The run has implicit terms and has had time to settle, and its last estimated step changed no field by more
    /// than its space error.
    is_settled: bool,
}

/// A step that is being tried, or has been taken.
#[derive(Clone, Copy)]
pub(crate) struct Attempt {
    pub(crate) size: f64,
    /// The elapsed time at its end.
    pub(crate) end: f64,
    /// The velocity's scales during it.
    pub(crate) flow: Flow,
    /// Why a longer one failed.
    pub(crate) failure: Option<Failure>,
    /// What last made it shorter.
    pub(crate) limit: Limit,
}

#[derive(Clone, Copy)]
pub(crate) enum Limit {
    /// The CFL number, the distortion of the upstream cells, or a quick change of a formula in time.
    Flow,
    /// The estimated time error of the field with this index.
    Error(usize),
    Failure(Failure),
}

/// Accepts or rejects a step's result, and may apply a limiter to it.
pub(crate) type Review<'a> = dyn FnMut(&dyn System, &Attempt, &Exchanges, &mut State) -> Outcome<()> + 'a;

impl Controller {
    pub(crate) fn new(numerics: &Numerics, stepper: Box<dyn Stepper>) -> Self {
        let system = stepper.system();
        // A conservation law's step has almost no time error, so an estimate would measure only its limiter. In most
        // textbook schemes, shorter steps give larger errors.
        let has_time_error = (!system.main().makes_shocks() && numerics.textbook.is_none())
            || numerics.has_implicit_terms
            || numerics.tolerance.is_some();
        let (events, is_estimating) =
            (Events::new(numerics, system), numerics.cfl == Cfl::Auto && has_time_error);
        Self {
            stepper,
            refinement: 1.0,
            longest: f64::INFINITY,
            events,
            is_estimating,
            estimator: None,
            surveys: Surveys::default(),
            tiny_steps: 0,
            least_accurate: 0,
            is_settled: false,
        }
    }

    /// Fills `to` by one step from the clock's time towards `stop`. If none succeeds, returns the last attempt.
    #[expect(clippy::too_many_arguments)]
    pub(crate) fn step(
        &mut self,
        context: &Context,
        clock: &Clock,
        stop: f64,
        history: &mut StepHistory,
        from: &State,
        to: &mut State,
        review: &mut Review,
    ) -> Result<Attempt, Box<Attempt>> {
        let (numerics, time) = (context.numerics, clock.solution_time());
        let ahead =
            self.look_ahead(numerics, Span { time: clock.elapsed, size: stop - clock.elapsed }, history);
        self.stepper.system_mut().clamp_time(ahead.window);
        let stop = ahead.switch.unwrap_or(stop);
        let (remaining, mut failure) = (stop - clock.elapsed, None);
        let longest = ahead.longest.min(self.stepper.limits().longest_step).min(self.longest);
        let whole = longest.min(remaining / history.fraction);
        let mut size = self.stable_size(context, clock, whole * history.fraction, history.fraction < 1.0);

        let is_proposed = history.proposal.is_some_and(|proposal| proposal <= size);
        let mut limit = if is_proposed { Limit::Error(self.least_accurate) } else { Limit::Flow };
        let attempt = loop {
            let reaches_stop = size * (1.0 + MAX_STRETCH) >= remaining;
            size = if reaches_stop { remaining } else { numerics.reusable_step(size) };
            let end = if reaches_stop { stop } else { clock.elapsed + size };
            let attempt = Attempt { size, end, flow: ahead.flow, failure, limit };
            if !reaches_stop && size < self.shortest_step(failure) * numerics.end_time {
                return Err(attempt.into());
            }
            // The step stops just short of a switch in the source.
            let span = Span {
                time,
                size: clock.direction() * size.min((ahead.last_forcing_time - time).max(size / 2.0)),
            };
            let is_estimated = self.is_estimating && history.steps_to_estimate == 0;
            let outcome = self.stepper.advance(context, span, from, to).and_then(|exchanges| {
                let trial = Trial { context, span, from, whole: to };
                let ratio =
                    if is_estimated { self.error_ratio(trial, &attempt, history.steps)? } else { 0.0 };
                if ratio <= 1.0 {
                    review(self.stepper.system(), &attempt, &exchanges, to)?;
                }
                Ok(ratio)
            });
            let factor =
                |ratio: f64| (TARGET_RATIO / ratio).powf(self.stepper.limits().order.recip()).max(MIN_FACTOR);
            match outcome {
                Ok(ratio) if ratio <= 1.0 => {
                    let (wanted, is_too_short) =
                        (ahead.longest, reaches_stop && size < ahead.longest / TOO_SHORT);
                    if !is_estimated {
                        history.steps_to_estimate = history.steps_to_estimate.saturating_sub(1);
                        history.proposal = history.proposal.map(|own| self.within_explicit_limit(own));
                    } else if !is_too_short {
                        // Do not grow straight back to a size that has just failed.
                        let factor = if failure.is_some() { factor(ratio).min(1.0) } else { factor(ratio) };
                        let next = self.within_explicit_limit(size * self.steadied(factor));
                        propose(numerics, history, if reaches_stop { wanted } else { size }, next);
                    }
                    break attempt;
                }
                Ok(ratio) => (size, limit) = (size * factor(ratio), Limit::Error(self.least_accurate)),
                Err(cause) if cause.is_final(numerics.cfl) => {
                    return Err(
                        Attempt { failure: Some(cause), limit: Limit::Failure(cause), ..attempt }.into()
                    );
                }
                Err(cause) => (size, failure, limit) = (size / 2.0, Some(cause), Limit::Failure(cause)),
            }
            self.stepper.system_mut().observe(from);
            (history.proposal, history.steps_to_estimate) = (self.is_estimating.then_some(size), 0);
            size = self.stable_size(context, clock, size, true);
        };
        let has_stalled =
            matches!(failure, Some(Failure::Stalled(..))) && size < TINY_STEP * numerics.end_time;
        self.tiny_steps =
            if ahead.switch == Some(attempt.end) { 0 } else { self.tiny_steps + u32::from(has_stalled) };
        let is_cut = numerics.cfl != Cfl::Auto && (history.fraction < 1.0 || failure.is_some());
        let cfl = attempt.size * numerics.cell_rate(&attempt.flow);
        history.record(attempt.size, cfl, if is_cut { size / whole } else { 1.0 });
        Ok(attempt)
    }

    /// Each change of size disturbs a steady state (see `steady`), so a settled solution's size is not fine-tuned.
    fn steadied(&self, factor: f64) -> f64 {
        match self.is_settled {
            true if factor < 1.0 => factor.min(DECISIVE_FACTOR),
            true if factor <= MAX_FACTOR => 1.0,
            _ => factor,
        }
    }

    /// Cuts a size so that the reactions can be explicit, where that saves work.
    fn within_explicit_limit(&mut self, size: f64) -> f64 {
        let longest = self.stepper.implicit_terms().and_then(|(terms, _)| terms.explicit.longest);
        let limit = longest.map(|longest| SAFETY * longest).filter(|&limit| size < EXPLICIT_GAIN * limit);
        limit.map_or(size, |limit| limit.min(size))
    }

    /// The elapsed time up to which a step that changed nothing counts as repeated (see `steady`). That is at most twice
    /// the present one, so that a picture of the run still moves on by degrees.
    pub(crate) fn skip_repeats(&mut self, numerics: &Numerics, clock: &Clock, size: f64, stop: f64) -> f64 {
        let room = (stop - clock.elapsed).min(clock.elapsed);
        let mut repeats = if numerics.cfl == Cfl::Auto { (room / size + MAX_STRETCH).floor() } else { 0.0 };
        let start = clock.solution_time() - size;
        while repeats > 0.0 && !self.events.are_constant(Span { time: start, size: (repeats + 1.0) * size }) {
            repeats = (repeats / 2.0).floor();
        }
        let end = clock.elapsed + repeats * size;
        if repeats > 0.0 && stop - end <= MAX_STRETCH * size { stop } else { end }
    }

    /// The fraction of the run below which a step is not worth trying, after a longer one failed like this.
    fn shortest_step(&self, failure: Option<Failure>) -> f64 {
        match failure {
            Some(Failure::Unstable) => TINY_STEP,
            Some(Failure::Stalled(..)) if self.tiny_steps >= MAX_TINY_STEPS => TINY_STEP,
            _ => SHORTEST_STEP,
        }
    }

    /// The limits that the proposed size and the events put on the next step.
    fn look_ahead(&mut self, numerics: &Numerics, remaining: Span, history: &mut StepHistory) -> Lookahead {
        let system = self.stepper.system();
        if !self.is_estimating {
            return self.events.look_ahead(numerics, system, remaining, f64::INFINITY);
        }
        let mut proposal = history.proposal.unwrap_or(f64::INFINITY);
        if history.proposal.is_none() || self.events.switches_at(remaining.time) {
            (proposal, history.steps_to_estimate) = (proposal.min(self.stepper.limits().first_step), 0);
        }
        let ahead = self.events.look_ahead(numerics, system, remaining, proposal);
        if ahead.is_shortened {
            (proposal, history.steps_to_estimate) = (ahead.longest, 0);
        }
        history.proposal = Some(proposal).filter(|size| size.is_finite());
        ahead
    }

    /// A stable step of at most `size`. A fixed CFL number is obeyed as it is, unless a step has had to be cut.
    fn stable_size(&mut self, context: &Context, clock: &Clock, size: f64, is_cut: bool) -> f64 {
        let criteria = match context.numerics.cfl {
            Cfl::Auto => Criteria::automatic(context.max_deviation),
            Cfl::Fixed(_) if is_cut => Criteria::AFTER_CUT,
            Cfl::Fixed(_) => return size,
        };
        let (numerics, system, surveys) = (context.numerics, self.stepper.system(), &mut self.surveys);
        self.stepper.longest_stable(&mut StepSearch { numerics, system, clock, criteria, surveys }, size)
    }

    /// The largest error ratio of any field.
    fn error_ratio(&mut self, trial: Trial, attempt: &Attempt, steps: u64) -> Outcome<f64> {
        let (Trial { context, from, .. }, &Attempt { size, flow, .. }) = (trial, attempt);
        let (numerics, stepper) = (context.numerics, &mut *self.stepper);
        let estimator = self.estimator.get_or_insert_with(|| Estimator::new(stepper.system(), from));
        let is_explicit = stepper.implicit_terms().is_some_and(|(terms, _)| terms.explicit.has_succeeded);
        let (balance, min_steps) =
            if is_explicit { (EXPLICIT_BALANCE, EXPLICIT_STEPS) } else { (BALANCE, 0) };
        let field_error = estimator.take_halves(stepper, trial)?;
        // Over a long run, equal parts of the user's tolerance would add up to far more than it, so the parts shrink.
        let parts = MAX_PARTS + numerics.tolerance.map_or(0.0, |_| steps as f64);
        let mut largest = 0.0_f64;
        // A field that starts from zero as a fractional power of time has the same relative error in any first step.
        let is_starting = |n: usize| size < TINY_STEP * numerics.end_time && from[n].largest_mean() == 0.0;
        self.is_settled = numerics.has_implicit_terms;
        for n in (0..from.len()).filter(|&n| !is_starting(n)) {
            let Estimate { error, change, noise, scale, space_error, lifetime } =
                estimator.estimate(stepper, trial, n);
            self.is_settled &= attempt.end > SETTLING * lifetime && change <= space_error * scale;
            let fraction = (size / lifetime).clamp(parts.recip(), 1.0);
            let ratio = |tolerance: f64| {
                if error == 0.0 { 0.0 } else { error / (fraction * tolerance * scale + noise) }
            };
            let by_default = || {
                let matching = ratio(balance * space_error).max(field_error / (fraction * MAX_TOLERANCE));
                // A space error that happens to be tiny is not worth steps much shorter than RKDG's.
                let StepLimits { min_matching_cfl, order, .. } = stepper.limits();
                let shortest = numerics.shortest_matching_step(&flow, min_matching_cfl, min_steps);
                let at_most = TARGET_RATIO * (size / shortest).powf(order);
                ratio(MAX_TOLERANCE).max(matching.min(at_most))
            };
            let ratio = numerics.tolerance.map_or_else(by_default, ratio);
            // This skips a NaN, which the review then reports with its cause.
            if ratio > largest {
                (largest, self.least_accurate) = (ratio, n);
            }
        }
        Ok(largest)
    }

    /// The size that the next step would try, if the run did not end.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn next_size(
        &self,
        numerics: &Numerics,
        clock: &Clock,
        history: &StepHistory,
        max_deviation: f64,
    ) -> f64 {
        let system = self.stepper.system();
        let (criteria, time) = (Criteria::automatic(max_deviation), clock.solution_time());
        let proposal = history.proposal.unwrap_or(numerics.end_time).min(numerics.end_time);
        let remaining = Span { time, size: numerics.end_time };
        let ahead = self.events.clone().look_ahead(numerics, system, remaining, proposal);
        let size = ahead.switch.map_or(ahead.longest, |switch| ahead.longest.min(switch - time));
        let mut search = StepSearch { numerics, system, clock, criteria, surveys: &mut None };
        if numerics.cfl == Cfl::Auto { self.stepper.longest_stable(&mut search, size) } else { size }
    }

    /// Turns error control off. Later steps are shortened only by events, stability or failure.
    pub(crate) fn stop_estimating(&mut self) {
        self.is_estimating = false;
    }
}

/// Records the `estimated` size after a step of `size`, and schedules the next estimate.
fn propose(numerics: &Numerics, history: &mut StepHistory, size: f64, estimated: f64) {
    let is_growing = estimated > MAX_FACTOR * size && history.proposal.is_some_and(|last| last <= size);
    let steps = if numerics.has_implicit_terms {
        (numerics.end_time / size / MIN_ESTIMATES).min(ESTIMATE_INTERVAL)
    } else {
        ESTIMATE_INTERVAL
    };
    history.proposal = Some(estimated.min(MAX_FACTOR * size));
    history.steps_to_estimate = if is_growing { 0 } else { (steps - 1.0) as u32 };
}
