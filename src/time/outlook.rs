//! How far a step may go before a velocity, source or boundary value switches, or changes more than the step's few samples can follow.

use super::Numerics;
use crate::equation::Equation;
use crate::flow::{Drivers, Flow, Timing};
use crate::scenario::Cfl;

/// By degree: how far the sampling in time may misplace the solution in an automatic step, as a share of the
/// distance that the run's largest speed covers in it.
const MISPLACEMENT: [f64; 4] = [2e-3, 6e-4, 6e-5, 2e-5];
/// A fixed CFL number is obeyed unless the step would be plainly wrong.
const FIXED_MISPLACEMENT: f64 = 2e-3;
/// A step counts as covering at least this many cells, so that one short enough passes whatever happens in it.
const LEAST_DISTANCE: f64 = 0.01;

pub(crate) struct Outlook {
    /// No step should be longer.
    pub(crate) longest: f64,
    /// The velocity's scales until then.
    pub(crate) flow: Flow,
    /// The time of a switch, which the step must land on rather than pass.
    pub(crate) switch: Option<f64>,
    /// The times between which the velocity is to be taken, which keep it on this side of a switch.
    pub(crate) window: [f64; 2],
    /// The latest time at which the source and the boundary value may be taken.
    pub(crate) last_driven: f64,
    /// A pulse or a wiggle has shortened the step, or a source has just switched.
    pub(crate) is_eventful: bool,
}

impl Outlook {
    /// From `time`, with `remaining` left. `timing` is that of the equation's given velocity, if it changes.
    pub(crate) fn new(
        numerics: &Numerics,
        equation: &dyn Equation,
        (timing, mut drivers): (Option<&mut Timing>, Option<&mut Drivers>),
        [time, remaining]: [f64; 2],
        last_size: f64,
    ) -> Self {
        let mut outlook = Self::of_velocity(numerics, equation, timing, [time, remaining], last_size);
        if numerics.cfl == Cfl::Auto && numerics.layer_steps.first.is_finite() {
            let nominal = numerics.nominal_step(&outlook.flow);
            let horizon = if numerics.layer_steps.starts_with_jump { nominal.min(time) } else { nominal };
            let calm = drivers.as_mut().map_or(horizon, |drivers| drivers.time_without_switch(time, horizon));
            if calm < nominal {
                outlook.longest = outlook.longest.min(calm.max(numerics.layer_steps.first));
            }
        }
        let Some(drivers) = drivers else { return outlook };
        let (margin, stop) = (drivers.margin, outlook.switch.unwrap_or(time + remaining));
        let mut size = (stop - time).min(outlook.longest).min(numerics.nominal_step(&outlook.flow));
        if let Some(switch) = drivers.first_switch(time + margin, time + 1.001 * size + 2.0 * margin) {
            outlook.last_driven = switch - margin;
            outlook.switch = Some(switch).filter(|&switch| switch < stop - margin).or(outlook.switch);
            size = size.min(switch - time);
        }
        if numerics.cfl == Cfl::Auto && numerics.has_right_side {
            let in_phase = drivers.longest_in_phase(time, size);
            if in_phase < size {
                (outlook.longest, size) = (in_phase, in_phase);
            }
        }
        // What was known of the error before a source switched says nothing of it after.
        outlook.is_eventful |=
            numerics.has_source && drivers.first_switch(time - 2.0 * margin, time + margin).is_some();
        let seeing = drivers.longest_seeing(time, size);
        if seeing < size {
            (outlook.longest, outlook.is_eventful) = (seeing, true);
        }
        outlook
    }

    fn of_velocity(
        numerics: &Numerics,
        equation: &dyn Equation,
        timing: Option<&mut Timing>,
        [time, remaining]: [f64; 2],
        last_size: f64,
    ) -> Self {
        let whole_run = *equation.flow();
        let window = [f64::NEG_INFINITY, f64::INFINITY];
        let mut outlook = Self {
            longest: f64::INFINITY,
            flow: whole_run,
            switch: None,
            window,
            last_driven: f64::INFINITY,
            is_eventful: false,
        };
        let (Some(timing), Some(given)) = (timing, equation.given()) else { return outlook };
        let (is_automatic, margin) = (numerics.cfl == Cfl::Auto, timing.margin);
        // A step grows by stages in a lull, which keeps this search short.
        outlook.longest = numerics.nominal_step(&Flow { frequency: 0.0, ..whole_run });
        if is_automatic {
            outlook.longest = outlook.longest.max(2.0 * last_size);
        }
        let mut size = remaining.min(outlook.longest);
        if timing.has_switches {
            outlook.window[0] = time + 2.0 * margin;
        }
        if let Some(switch) = timing.first_switch(time + margin, time + 1.001 * size + 2.0 * margin) {
            outlook.window[1] = switch - margin;
            outlook.switch = Some(switch).filter(|&switch| switch < time + remaining - margin);
            size = size.min(switch - time);
        }
        let cells = |speeds: [f64; 2], size: f64| size * numerics.cell_rate(&Flow { speeds, ..whole_run });
        loop {
            let spell = timing.spell(given, time, time + size);
            let share = if is_automatic { MISPLACEMENT[numerics.degree] } else { FIXED_MISPLACEMENT };
            let tolerance = share
                * cells(whole_run.speeds, size)
                    .clamp(LEAST_DISTANCE, if is_automatic { 5.0 } else { f64::INFINITY });
            let mut allowed = f64::INFINITY;
            if is_automatic {
                let speeds = spell.speeds(whole_run.speeds);
                let (change, most) =
                    (cells(spell.change, size), cells(whole_run.speeds, size).max(cells(speeds, size)));
                let frequency = if change > tolerance { change / most / size } else { 0.0 };
                outlook.flow = Flow { speeds, frequency, ..whole_run };
                allowed = numerics.nominal_step(&outlook.flow);
            }
            let is_followed = cells(spell.wobble, size) + cells(spell.unseen, size) <= tolerance;
            if (is_followed && size <= 1.01 * allowed) || size < 16.0 * margin {
                return outlook;
            }
            outlook.is_eventful = size <= allowed;
            size = if is_followed { allowed.max(size / 2.0) } else { size / 2.0 };
            outlook.longest = size;
        }
    }
}
