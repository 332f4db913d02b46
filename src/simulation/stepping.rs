//! Taking steps: landing on the end and on switches, and trying again when a step tangles, errs or goes unstable.

use super::Simulation;
use crate::flow::Flow;
use crate::mesh::joined;
use crate::monitor::{AFTER_STEP, Ledger, Norms, View};
use crate::scenario::Cfl;
use crate::time::{self, Clock, Exchange, Failure, Outlook, Search, Trial, Verdict};
use crate::{Error, parallel};

/// A step grows by up to this share rather than leave a sliver for another.
const SLIVER: f64 = 1e-7;
/// A step this small a share of the run means that the run will not end.
const SHORTEST_STEP: f64 = 1e-11;
/// The same where the implicit solve does not converge. A source that jumps in u does at some length, too short to use.
const SHORTEST_STALLED_STEP: f64 = 1e-5;
/// An automatic step that goes unstable is tried this many times more, each a quarter as long.
const RETRIES: usize = 4;
/// Norms square the solution, which must not overflow.
const LARGEST_GROWTH: f64 = 1e110;
/// Where the boundary or a source adds to ∫ u², a step is suspect only if it raises its logarithm by this.
const DRIVEN_GROWTH: f64 = 0.5;

/// A step in the making.
struct Attempt {
    outlook: Outlook,
    /// The time left until the step must land.
    remaining: f64,
    size: f64,
    /// Below 1 if it was cut because cells tangled.
    share: f64,
    exchange: Exchange,
    /// Why a longer one failed.
    failure: Option<Failure>,
}

fn shortest_step(failure: Option<Failure>) -> f64 {
    if failure == Some(Failure::Stalled) { SHORTEST_STALLED_STEP } else { SHORTEST_STEP }
}

impl Attempt {
    /// The equation's time at the start, and the signed size. The step stops just short of a switch in the source.
    fn span(&self, clock: &Clock) -> [f64; 2] {
        let time = clock.solution_time();
        [time, clock.direction() * self.size.min((self.outlook.last_driven - time).max(self.size / 2.0))]
    }
}

impl Simulation {
    /// Takes one step, unless the run is finished.
    ///
    /// # Errors
    /// [`Error::Unstable`] if the step would spoil the solution, which then stays as it was.
    pub fn step(&mut self) -> Result<(), Error> {
        self.step_toward(f64::INFINITY)
    }

    /// Steps to the end time.
    ///
    /// # Errors
    /// As [`Simulation::step`].
    pub fn run(&mut self) -> Result<(), Error> {
        while !self.is_finished() {
            self.step()?;
        }
        Ok(())
    }

    /// Takes one step, shortened if need be so as not to pass `time`.
    ///
    /// # Errors
    /// As [`Simulation::step`].
    pub fn step_toward(&mut self, time: f64) -> Result<(), Error> {
        parallel::inside_pool(|| self.take_step(time))
    }

    #[inline(never)]
    fn take_step(&mut self, time: f64) -> Result<(), Error> {
        let (end_time, reverse) = (self.scenario().end_time, self.scenario().reverse);
        let clock = &mut self.progress.clock;
        if reverse && !clock.backward && clock.reading >= clock.end_of_leg(end_time) {
            clock.turn();
        }
        let (now, stop) = (clock.reading, clock.end_of_leg(end_time).min(time));
        if stop <= now {
            return Ok(());
        }
        self.setup.numerics.remember(self.progress.baseline.range, &self.progress.ledger.total);
        let (numerics, last_size) = (&self.setup.numerics, self.progress.pace.step_size);
        let outlook = Outlook::new(
            numerics,
            &*self.equation,
            (self.timing.as_mut(), self.drivers.as_mut()),
            [now, stop - now],
            last_size,
        );
        let stop = outlook.switch.unwrap_or(stop);
        let mut attempt = Attempt {
            outlook,
            remaining: stop - now,
            size: 0.0,
            share: 1.0,
            exchange: Exchange::NONE,
            failure: None,
        };

        let control = self.progress.control;
        self.equation.confine(attempt.outlook.window);
        let outcome = self.find_next(&mut attempt);
        if outcome.is_ok() {
            self.audit(attempt.span(&self.progress.clock), attempt.outlook.is_eventful);
        }
        self.equation.confine([f64::NEG_INFINITY, f64::INFINITY]);
        (self.norms, self.progress.ledger) = outcome.inspect_err(|_| self.progress.control = control)?;

        std::mem::swap(&mut self.solution, &mut self.next);
        self.equation.observe(&self.solution);
        let (Attempt { outlook, remaining, size, share, failure, .. }, progress) =
            (attempt, &mut self.progress);
        progress.clock.reading = if size == remaining { stop } else { now + size };
        progress.pace.record(size, size * self.setup.numerics.cell_rate(&outlook.flow), share);
        if self.estimator.is_some() {
            let sizes = self.equation.fields().iter().map(|field| field.mean_statistics()[1]);
            progress.control.watch(sizes, size * outlook.flow.frequency);
            self.setup.numerics.follow(progress.control.cf4_since.is_some());
        }
        self.warn_after_step(failure);
        Ok(())
    }

    /// Fills the next solution by a step that passes every test, and gives its norms and the books after it.
    fn find_next(&mut self, attempt: &mut Attempt) -> Result<(Norms, Ledger), Error> {
        let wanted = self.choose_size(attempt);
        let mut retries = 0..if self.setup.numerics.cfl == Cfl::Auto { RETRIES } else { 0 };
        let mut is_estimated = self.progress.control.is_due(attempt.size) || attempt.outlook.is_eventful;
        loop {
            self.advance(attempt)?;
            is_estimated |= attempt.failure == Some(Failure::Transient)
                || self.setup.numerics.may_hide_change(attempt.size);
            if is_estimated {
                self.control_error(attempt, wanted)?;
            }
            let mesh = &self.setup.numerics.mesh;
            if let Some(guard) = &mut self.jump_guard {
                let moment = (self.progress.clock.reading + attempt.size, attempt.outlook.flow.speeds);
                guard.apply(mesh, self.equation.velocity(), moment, &mut self.next);
            }
            self.limiting().widened(attempt.exchange.boundary_range).apply(mesh, &mut self.next);
            let baseline = &self.progress.baseline;
            let norms = Norms::of(mesh, &self.next, baseline.background, &mut self.row_norms);
            let ledger = self.progress.ledger.after(attempt.exchange, &norms);
            if ledger.total.raised > LARGEST_GROWTH {
                return Err(self.blown_up("the source has raised the solution past 1e100"));
            }
            let is_driven = self.setup.scenario.terms.is_forced();
            if self.estimator.is_some()
                && !is_estimated
                && norms.is_suspect_after(
                    &self.norms,
                    if is_driven { DRIVEN_GROWTH } else { self.equation.growth(attempt.size) },
                )
            {
                is_estimated = true;
                continue;
            }
            let Some(cause) = ledger
                .allowed(mesh, baseline)
                .instability(&norms, self.equation.growth(self.time() + attempt.size))
            else {
                return Ok((norms, ledger));
            };
            if retries.next().is_none() {
                return Err(self.unstable(attempt.size, &cause));
            }
            attempt.size /= 4.0;
            self.progress.control.back_off(attempt.size);
        }
    }

    /// Sets the size to try first, and gives the one that the rules alone would take.
    fn choose_size(&mut self, attempt: &mut Attempt) -> f64 {
        let (bend, progress) = (self.allowed_bend(), &self.progress);
        let search = Search::at(&self.setup.numerics, &*self.equation, &progress.clock);
        let (upstream, step_share) = (self.stepper.upstream(), progress.pace.step_share);
        let longest = attempt.outlook.longest.min(attempt.remaining / step_share);
        let by_rules = search.wanted_step(upstream, &attempt.outlook.flow, bend, longest);
        let wanted = progress.control.longest.map_or(by_rules, |longest| by_rules.min(longest));
        attempt.size = if step_share < 1.0 { search.cut_step(upstream, wanted * step_share) } else { wanted };
        attempt.share = attempt.size / wanted;
        by_rules
    }

    /// Fills the next solution, cutting the step for as long as its cells tangle.
    fn advance(&mut self, attempt: &mut Attempt) -> Result<(), Error> {
        loop {
            let (numerics, clock) = (&self.setup.numerics, &self.progress.clock);
            if attempt.size * (1.0 + SLIVER) >= attempt.remaining {
                attempt.size = attempt.remaining;
            } else if attempt.size < shortest_step(attempt.failure) * numerics.end_time {
                return Err(self.no_step_left(attempt.size, attempt.failure));
            }
            let span = attempt.span(clock);
            match self.stepper.advance(numerics, &mut *self.equation, &self.solution, span, &mut self.next) {
                Ok(exchange) => {
                    attempt.exchange = exchange;
                    return Ok(());
                }
                // Error control knows best how soon steps may grow again.
                Err(Failure::Transient) if self.estimator.is_some() => {
                    (attempt.size, attempt.failure) = (attempt.size / 2.0, Some(Failure::Transient));
                    self.progress.control.back_off(attempt.size);
                    continue;
                }
                Err(failure) => attempt.failure = Some(failure),
            }
            let size = Search::at(numerics, &*self.equation, clock)
                .cut_step(self.stepper.upstream(), attempt.size / 2.0);
            (attempt.size, attempt.share) = (size, attempt.share * size / attempt.size);
        }
    }

    /// Estimates the time error of an automatic step, and takes it again shorter until that is small enough.
    fn control_error(&mut self, attempt: &mut Attempt, wanted: f64) -> Result<(), Error> {
        let mut before: Option<Trial> = None;
        while let Some(estimator) = &mut self.estimator {
            let (numerics, clock, control) =
                (&self.setup.numerics, &self.progress.clock, &mut self.progress.control);
            let span = attempt.span(clock);
            let solver = (&mut self.stepper, &mut *self.equation as _);
            let Some(estimate) = estimator.estimate(numerics, solver, [&self.solution, &self.next], span)
            else {
                break;
            };
            let frequency = self.equation.flow().frequency;
            let trial =
                control.trial(numerics, &Flow { frequency, ..attempt.outlook.flow }, attempt.size, &estimate);
            let (longest, is_sliver) =
                (control.longest, before.is_none() && attempt.size == attempt.remaining);
            match control.judge(numerics, trial, before.replace(trial), wanted) {
                // A step that was only short in order to land says nothing against longer ones.
                Verdict::Accept if is_sliver => {
                    control.longest = longest.zip(control.longest).map(|(held, new)| held.max(new));
                    break;
                }
                Verdict::Accept => break,
                Verdict::Shorten(size) => attempt.size = size,
                Verdict::Revert(size) => {
                    attempt.size = size;
                    return self.advance(attempt);
                }
            }
            self.advance(attempt)?;
        }
        Ok(())
    }

    pub(super) fn allowed_bend(&self) -> f64 {
        let numerics = &self.setup.numerics;
        let allowed = self.progress.ledger.allowed(&numerics.mesh, &self.progress.baseline);
        let excess = allowed.excess(&self.norms, self.equation.growth(self.time()));
        time::allowed_bend(numerics, self.norms.roughness(numerics.degree), excess)
    }

    fn warn_after_step(&mut self, failure: Option<Failure>) {
        let progress = &mut self.progress;
        let view = View {
            numerics: &self.setup.numerics,
            equation: &*self.equation,
            clock: &progress.clock,
            pace: &progress.pace,
            coordinates: self.setup.scenario.model.coordinates(),
            solution: &self.solution,
            norms: &self.norms,
            baseline: &progress.ledger.allowed(&self.setup.numerics.mesh, &progress.baseline),
            terms: &self.setup.scenario.terms,
            boundary_range: joined(self.setup.data.boundary_range, progress.ledger.total.boundary_range),
            kept_range: Some(self.kept_range).filter(|_| !progress.altered),
            failure,
        };
        for &(topic, check) in AFTER_STEP {
            progress.warnings.raise(topic, || check(&view, self.stepper.upstream()));
        }
    }
}
