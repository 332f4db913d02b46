//! How far a step may go before a velocity, source or boundary value switches, or varies faster than the step's stages
//! can resolve. The error estimate misses both, since it samples the formulas in the same way.

use eldg_kernels::transport::Path;

use crate::discretisation::{Numerics, Span};
use crate::problem::equation::{Equation, System};
use crate::problem::flow::{Flow, Given, TimeDependence, Timing};
use crate::problem::scenario::Cfl;

/// The error in position that undersampling a velocity may cause, as a fraction of the distance covered in the step at
/// the run's largest speed.
const MAX_POSITION_ERROR: f64 = 2e-3;
/// A step counts as covering at least this many cells, so that a short enough one always passes.
const MIN_DISTANCE: f64 = 0.01;
/// Switches are sought a little beyond the step, since it may be stretched.
const SEARCH_SLACK: f64 = 1.001;
/// A step may exceed the size that its own speeds allow by this factor, so that the search for it ends.
const STEP_SLACK: f64 = 1.01;

#[derive(Clone)]
pub(super) struct Events {
    /// For each distinct velocity, if it is given and unsteady.
    timings: Vec<Option<Timing>>,
    /// For the other formulas that depend on time.
    forcing: Option<TimeDependence>,
}

#[derive(Clone, Copy)]
pub(super) struct Lookahead {
    /// No step should be longer.
    pub(super) longest: f64,
    /// The velocity's scales until then.
    pub(super) flow: Flow,
    /// The time of a switch, which the step must land on rather than pass.
    pub(super) switch: Option<f64>,
    /// The velocity's time is clamped to this window, which keeps it on this side of a switch.
    pub(super) window: [f64; 2],
    /// The latest time at which the source and the boundary value may be evaluated.
    pub(super) last_forcing_time: f64,
    /// A pulse or an oscillation has shortened the step, so its error should be estimated afresh.
    pub(super) is_shortened: bool,
}

impl Events {
    pub(super) fn new(Numerics { mesh, fields, end_time, .. }: &Numerics, system: &dyn System) -> Self {
        let timing = |equation: Equation| Timing::new(equation.given()?, mesh, *end_time);
        Self {
            timings: system.by_velocity().map(timing).collect(),
            forcing: TimeDependence::of(fields.iter().flat_map(|own| own.terms.forcing()), mesh, *end_time),
        }
    }

    /// Whether any formula jumps or has a corner at this time.
    pub(super) fn switches_at(&mut self, time: f64) -> bool {
        let mut all =
            self.timings.iter_mut().flatten().map(|timing| &mut timing.dependence).chain(&mut self.forcing);
        all.any(|own| own.first_switch(time - 2.0 * own.margin, time + own.margin).is_some())
    }

    /// Whether every formula stays as it is during a span.
    pub(super) fn are_constant(&mut self, span: Span) -> bool {
        self.timings.iter_mut().flatten().all(|timing| timing.is_constant(span.time, span.size))
            && self.forcing.iter_mut().all(|forcing| forcing.is_constant(span.time, span.size))
    }

    /// Looks over a step of at most `longest` from the start of `remaining`.
    pub(super) fn look_ahead(
        &mut self,
        numerics: &Numerics,
        system: &dyn System,
        remaining: Span,
        longest: f64,
    ) -> Lookahead {
        let mut ahead = Lookahead {
            longest,
            flow: Flow::STILL,
            switch: None,
            window: [f64::NEG_INFINITY, f64::INFINITY],
            last_forcing_time: f64::INFINITY,
            is_shortened: false,
        };
        for (timing, equation) in self.timings.iter_mut().zip(system.by_velocity()) {
            let others = std::mem::replace(&mut ahead.flow, *equation.flow());
            if let Some((timing, given)) = timing.as_mut().zip(equation.given()) {
                ahead.resolve_velocity(numerics, timing, given, remaining);
            }
            ahead.flow = ahead.flow.joined(others);
        }
        ahead.longest = ahead.longest.min(numerics.nominal_step(&ahead.flow));
        if let Some(forcing) = &mut self.forcing {
            ahead.resolve_forcing(numerics, forcing, remaining);
        }
        ahead
    }
}

impl Lookahead {
    /// Records the first switch within reach of the step. Returns the latest time before it at which formulas may be
    /// evaluated, and the longest step that does not pass it.
    fn find_switch(
        &mut self,
        dependence: &mut TimeDependence,
        Span { time, size: remaining }: Span,
    ) -> (f64, f64) {
        let (margin, stop) = (dependence.margin, self.switch.unwrap_or(time + remaining));
        let switch = dependence
            .first_switch(time + margin, time + SEARCH_SLACK * remaining.min(self.longest) + 2.0 * margin);
        let switch = switch.unwrap_or(f64::INFINITY);
        if switch < stop - margin {
            self.switch = Some(switch);
        }
        (switch - margin, (switch.min(stop) - time).min(self.longest))
    }

    fn resolve_forcing(&mut self, numerics: &Numerics, forcing: &mut TimeDependence, span: Span) {
        let size;
        (self.last_forcing_time, size) = self.find_switch(forcing, span);
        // Without implicit terms there is no aliasing, since each characteristic has its own boundary value.
        let keeps_phase = numerics.cfl == Cfl::Auto && numerics.has_implicit_terms;
        let resolving = forcing.longest_resolving(span.time, size, keeps_phase);
        if resolving < size {
            (self.longest, self.is_shortened) = (resolving, true);
        }
    }

    fn resolve_velocity(&mut self, numerics: &Numerics, timing: &mut Timing, given: &Given, span: Span) {
        let (whole_run, is_automatic, margin) =
            (self.flow, numerics.cfl == Cfl::Auto, timing.dependence.margin);
        if !is_automatic {
            self.longest = self.longest.min(numerics.nominal_step(&whole_run));
        }
        let (latest, mut size) = self.find_switch(&mut timing.dependence, span);
        if timing.has_switches {
            self.window = [span.time + 2.0 * margin, latest.min(self.window[1])];
        }

        loop {
            let cells = |speeds: [f64; 2]| size * numerics.rate(speeds);
            let variation = timing.variation(given, span.time, span.time + size, is_automatic);
            let (mut distance, mut allowed) = (cells(whole_run.speeds).max(MIN_DISTANCE), f64::INFINITY);
            if is_automatic {
                // `auto` goes by the present speed, so a slow phase takes few steps.
                let speeds = variation.speeds(whole_run.speeds);
                let (change, max) = (cells(variation.change), cells(whole_run.speeds).max(cells(speeds)));
                distance = distance.min(cells(speeds).max(1.0));
                let frequency =
                    if change > MAX_POSITION_ERROR * distance { change / max / size } else { 0.0 };
                self.flow = Flow { speeds, frequency, ..whole_run };
                allowed = numerics.nominal_step(&self.flow);
            }
            let is_resolved =
                cells(variation.simpson_error) + cells(variation.missed) <= MAX_POSITION_ERROR * distance;
            if (is_resolved && size <= STEP_SLACK * allowed) || size < timing.dependence.shortest_span() {
                return;
            }
            // A curved path is accurate for any pulse that its samples resolve, so it needs no new estimate.
            self.is_shortened = size <= allowed && numerics.method.path() != Path::Curved;
            size = if is_resolved { allowed.max(size / 2.0) } else { size / 2.0 };
            self.longest = size;
        }
    }
}
