//! How far a step may go before a velocity, source or boundary value switches, or changes more than the step's few
//! samples can follow. No error estimate can see either, since it takes its samples in the same way.

use eldg_kernels::transport::Path;

use crate::discretisation::Numerics;
use crate::problem::equation::{Equation, System};
use crate::problem::flow::{Drivers, Flow, Given, Timing};
use crate::problem::scenario::Cfl;

/// How far the samples of a velocity may misplace the solution, as a fraction of the distance that the run's largest
/// speed covers in the step.
const MISPLACEMENT: f64 = 2e-3;
/// A step counts as covering at least this many cells, so that one short enough passes whatever happens in it.
const MIN_DISTANCE: f64 = 0.01;

#[derive(Clone)]
pub(super) struct Events {
    /// For each velocity, if it is given and changes.
    timings: Vec<Option<Timing>>,
    /// For the other formulas that change.
    drivers: Option<Drivers>,
}

#[derive(Clone, Copy)]
pub(super) struct Outlook {
    /// No step should be longer.
    pub(super) longest: f64,
    /// The velocity's scales until then.
    pub(super) flow: Flow,
    /// The time of a switch, which the step must land on rather than pass.
    pub(super) switch: Option<f64>,
    /// The times between which the velocity is to be taken, which keep it on this side of a switch.
    pub(super) window: [f64; 2],
    /// The latest time at which the source and the boundary value may be taken.
    pub(super) last_driven: f64,
    /// A pulse or a wiggle has shortened the step.
    pub(super) is_eventful: bool,
}

impl Events {
    pub(super) fn new(Numerics { mesh, fields, end_time, .. }: &Numerics, system: &System) -> Self {
        let timing = |equation: &dyn Equation| Timing::new(equation.given()?, mesh, *end_time);
        Self {
            timings: system.carriers().map(timing).collect(),
            drivers: Drivers::new(fields.iter().flat_map(|own| own.terms.drivers()), mesh, *end_time),
        }
    }

    /// Whether any formula jumps or has a corner at this time.
    pub(super) fn switches_at(&mut self, time: f64) -> bool {
        let around = |margin: f64| [time - 2.0 * margin, time + margin];
        self.timings.iter_mut().flatten().any(|timing| {
            let [from, to] = around(timing.margin);
            timing.first_switch(from, to).is_some()
        }) || self.drivers.as_mut().is_some_and(|drivers| {
            let [from, to] = around(drivers.margin);
            drivers.first_switch(from, to).is_some()
        })
    }

    /// For a step of at most `longest` from `time`, with `remaining` left.
    pub(super) fn outlook(
        &mut self,
        numerics: &Numerics,
        system: &System,
        [time, remaining]: [f64; 2],
        longest: f64,
    ) -> Outlook {
        let mut outlook = Outlook {
            longest,
            flow: Flow::STILL,
            switch: None,
            window: [f64::NEG_INFINITY, f64::INFINITY],
            last_driven: f64::INFINITY,
            is_eventful: false,
        };
        for (timing, equation) in self.timings.iter_mut().zip(system.carriers()) {
            let others = std::mem::replace(&mut outlook.flow, *equation.flow());
            if let Some((timing, given)) = timing.as_mut().zip(equation.given()) {
                outlook.follow_velocity(numerics, timing, given, [time, remaining]);
            }
            outlook.flow = outlook.flow.joined(others);
        }
        outlook.longest = outlook.longest.min(numerics.nominal_step(&outlook.flow));
        if let Some(drivers) = &mut self.drivers {
            outlook.follow_drivers(numerics, drivers, [time, remaining]);
        }
        outlook
    }
}

impl Outlook {
    /// The first switch within reach of a step from `time`, if any, is now the one to land on. Gives the size left.
    fn land(&mut self, switch: Option<f64>, margin: f64, [time, remaining]: [f64; 2]) -> f64 {
        let stop = self.switch.unwrap_or(time + remaining);
        self.switch = switch.filter(|&switch| switch < stop - margin).or(self.switch);
        (switch.map_or(stop, |switch| switch.min(stop)) - time).min(self.longest)
    }

    /// The times between which a switch concerns a step from `time`.
    fn reach(&self, margin: f64, [time, remaining]: [f64; 2]) -> [f64; 2] {
        [time + margin, time + 1.001 * remaining.min(self.longest) + 2.0 * margin]
    }

    fn follow_drivers(&mut self, numerics: &Numerics, drivers: &mut Drivers, span: [f64; 2]) {
        let [from, to] = self.reach(drivers.margin, span);
        let switch = drivers.first_switch(from, to);
        self.last_driven = switch.map_or(f64::INFINITY, |switch| switch - drivers.margin);
        let size = self.land(switch, drivers.margin, span);
        // Without a right side, the boundary value is read along each characteristic, and not at a few stages.
        let keeps_phase = numerics.cfl == Cfl::Auto && numerics.has_implicit_terms;
        let seeing = drivers.longest_following(span[0], size, keeps_phase);
        if seeing < size {
            (self.longest, self.is_eventful) = (seeing, true);
        }
    }

    fn follow_velocity(&mut self, numerics: &Numerics, timing: &mut Timing, given: &Given, span: [f64; 2]) {
        let (whole_run, is_automatic, margin) = (self.flow, numerics.cfl == Cfl::Auto, timing.margin);
        if !is_automatic {
            self.longest = self.longest.min(numerics.nominal_step(&whole_run));
        }
        let [from, to] = self.reach(margin, span);
        let switch = timing.first_switch(from, to);
        if timing.has_switches {
            self.window = [
                span[0] + 2.0 * margin,
                switch.map_or(f64::INFINITY, |switch| switch - margin).min(self.window[1]),
            ];
        }
        let mut size = self.land(switch, margin, span);
        loop {
            let cells = |speeds: [f64; 2]| size * numerics.rate(speeds);
            let spell = timing.spell(given, span[0], span[0] + size, is_automatic);
            let (mut distance, mut allowed) = (cells(whole_run.speeds).max(MIN_DISTANCE), f64::INFINITY);
            if is_automatic {
                // `auto` follows the speed of the moment, so a lull takes few steps.
                let speeds = spell.speeds(whole_run.speeds);
                let (change, most) = (cells(spell.change), cells(whole_run.speeds).max(cells(speeds)));
                distance = distance.min(cells(speeds).max(1.0));
                let frequency = if change > MISPLACEMENT * distance { change / most / size } else { 0.0 };
                self.flow = Flow { speeds, frequency, ..whole_run };
                allowed = numerics.nominal_step(&self.flow);
            }
            let is_followed = cells(spell.wobble) + cells(spell.missed) <= MISPLACEMENT * distance;
            if (is_followed && size <= 1.01 * allowed) || size < 16.0 * margin {
                return;
            }
            // A curved path follows whatever its samples can, so a pulse gives it no new error to estimate.
            self.is_eventful = size <= allowed && numerics.method.path() != Path::Curved;
            size = if is_followed { allowed.max(size / 2.0) } else { size / 2.0 };
            self.longest = size;
        }
    }
}
