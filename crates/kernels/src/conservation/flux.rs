//! One direction's flux f(u) and wave speed a(u) = f′(u), over the range of values that the solution takes.
//!
//! Polynomials overshoot that range a little, and the formula may bend the other way there or have no value, as
//! `u^3` and `u^1.5` do below 0. So beyond each end of the range, f continues along its tangent.

use std::slice::from_ref;

use eldg_formula::text::significant;
use eldg_formula::{Formula, Program, Variable};

/// The intervals that sample the range. More would find finer inflections, but slow the steps that change it.
const INTERVALS: usize = 512;
/// The formula is read this fraction of the range inside its ends, so that a corner there shows its inner slope.
const INSET: f64 = 1e-13;
/// A reversal of the speed by less than this fraction of its spread is taken for rounding.
const MIN_REVERSAL: f64 = 1e-7;

#[derive(Clone)]
pub(super) struct Flux {
    value: Program,
    speed: Program,
    /// The range of the last [`Self::analyse`].
    pub(super) range: [f64; 2],
    /// Where the tangents take over, and their slopes.
    ends: [f64; 2],
    end_speeds: [f64; 2],
    /// The minimum and the maximum speed.
    pub(super) speeds: [f64; 2],
    /// The speed falls as u rises. If there are inflections, this holds above the last.
    pub(super) is_concave: bool,
    /// The values of u at the speed's extrema, to within a sample. With none, the flux is convex or concave.
    pub(super) inflections: Vec<f64>,
    /// The state of least |a|, if the flux is convex or concave.
    pub(super) sonic: f64,
    /// u, f and a at the samples.
    samples: [Vec<f64>; 3],
}

impl Flux {
    /// `formula` has u as its first variable. Call [`Self::analyse`] before anything else.
    pub(super) fn new(formula: &Formula) -> Self {
        Self {
            value: Program::compile(from_ref(formula)),
            speed: Program::compile(&[formula.derivative(Variable::X)]),
            range: [f64::NAN; 2],
            ends: [0.0; 2],
            end_speeds: [0.0; 2],
            speeds: [0.0; 2],
            is_concave: false,
            inflections: Vec::with_capacity(INTERVALS),
            sonic: 0.0,
            samples: [(); 3].map(|()| vec![0.0; INTERVALS + 1]),
        }
    }

    pub(super) fn values(&self, u: &[f64], values: &mut [f64]) {
        self.evaluate(&self.value, u, values);
        let ([low, high], [below, above]) = (self.ends, self.end_speeds);
        for (value, &u) in values.iter_mut().zip(u) {
            *value += if u < low { below * (u - low) } else { 0.0 };
            *value += if u > high { above * (u - high) } else { 0.0 };
        }
    }

    pub(super) fn speeds(&self, u: &[f64], speeds: &mut [f64]) {
        self.evaluate(&self.speed, u, speeds);
        for (speed, &u) in speeds.iter_mut().zip(u) {
            if !speed.is_finite() {
                *speed = self.chord_around(u);
            }
        }
    }

    pub(super) fn value(&self, u: f64) -> f64 {
        at_one(u, |u, value| self.values(u, value))
    }

    pub(super) fn speed(&self, u: f64) -> f64 {
        at_one(u, |u, speed| self.speeds(u, speed))
    }

    /// The formula for f itself, without the tangents beyond the range.
    pub(super) fn raw_value(&self, u: f64) -> f64 {
        at_one(u, |u, value| self.value.evaluate(0.0, u, &[], &mut [value]))
    }

    /// The same for f′.
    pub(super) fn raw_speed(&self, u: f64) -> f64 {
        at_one(u, |u, speed| self.speed.evaluate(0.0, u, &[], &mut [speed]))
    }

    fn evaluate(&self, program: &Program, u: &[f64], results: &mut [f64]) {
        const BATCH: usize = 256;
        let [low, high] = self.ends;
        let mut inside = [0.0; BATCH];
        for (u, results) in u.chunks(BATCH).zip(results.chunks_mut(BATCH)) {
            for (inside, &u) in inside.iter_mut().zip(u) {
                let raised = if u < low { low } else { u };
                *inside = if raised > high { high } else { raised };
            }
            program.evaluate(0.0, &inside[..u.len()], &[], &mut [results]);
        }
    }

    /// Stands in for a derivative that reads 0 · ∞ at one point, as that of `u*sqrt(abs(u))` does at 0.
    #[cold]
    fn chord_around(&self, u: f64) -> f64 {
        let [low, high] = self.ends;
        if low == high {
            return 0.0;
        }
        let [left, right] =
            [-1e-7, 1e-7].map(|fraction| (u.max(low).min(high) + fraction * (high - low)).max(low).min(high));
        (self.raw_value(right) - self.raw_value(left)) / (right - left)
    }

    /// Finds the speeds and the curvature over `range`. The error is a value of u at which f is not finite.
    pub(super) fn analyse(&mut self, range: [f64; 2]) -> Result<(), f64> {
        if range == self.range {
            return Ok(());
        }
        let inset = INSET * (range[1] - range[0]);
        let [low, high] = [range[0] + inset, range[1] - inset];
        (self.range, self.ends) = ([f64::NAN; 2], [low, high]);
        let [mut u, mut f, mut a] = std::mem::take(&mut self.samples);
        for (n, u) in u.iter_mut().enumerate() {
            *u = low + (high - low) * (n as f64 / INTERVALS as f64);
        }
        self.evaluate(&self.value, &u, &mut f);
        self.speeds(&u, &mut a);
        self.end_speeds = [a[0], a[INTERVALS]];
        let fault = (0..=INTERVALS).find(|&n| !(f[n].is_finite() && a[n].is_finite())).map(|n| u[n]);
        self.samples = [u, f, a];
        if let Some(u) = fault {
            return Err(u);
        }
        self.find_inflections();
        let nearest_end = range[usize::from((self.end_speeds[0] > 0.0) == self.is_concave)];
        let sonic = self.states_with_speed(0.0).next();
        self.sonic = sonic.unwrap_or(nearest_end);
        self.range = range;
        Ok(())
    }

    /// How far off a value of f may be, from its own rounding and from that of u.
    pub(super) fn rounding(&self) -> f64 {
        let [u, f, a] = &self.samples;
        64.0 * f64::EPSILON * (0..=INTERVALS).map(|n| f[n].abs() + (a[n] * u[n]).abs()).fold(0.0, f64::max)
    }

    /// Finds the extrema of the speed. The chords between samples count as speeds too, to show what those miss.
    fn find_inflections(&mut self) {
        let [u, f, a] = &self.samples;
        let spacing = (self.ends[1] - self.ends[0]) / INTERVALS as f64;
        let chord_rounding = self.rounding() / spacing;
        let speed_at = |place: usize| {
            let n = place / 2;
            if place.is_multiple_of(2) {
                return a[n];
            }
            let chord = (f[n + 1] - f[n]) / (u[n + 1] - u[n]);
            let expected = chord.max(a[n].min(a[n + 1])).min(a[n].max(a[n + 1]));
            if (chord - expected).abs() > chord_rounding { chord } else { expected }
        };
        self.speeds =
            (0..=2 * INTERVALS).map(speed_at).fold([a[0]; 2], |[min, max], a| [min.min(a), max.max(a)]);
        let [min, max] = self.speeds;
        let slight = MIN_REVERSAL * (max - min) + 64.0 * f64::EPSILON * max.max(-min);
        self.inflections.clear();
        let (mut trend, mut extreme, mut extreme_at) = (0.0, a[0], u[0]);
        for place in 1..=2 * INTERVALS {
            let change = speed_at(place) - extreme;
            if change * trend <= 0.0 {
                if change.abs() <= slight {
                    continue;
                }
                self.inflections.extend((trend != 0.0).then_some(extreme_at));
                trend = change.signum();
            }
            (extreme, extreme_at) = (speed_at(place), u[place / 2]);
        }
        self.is_concave = trend < 0.0;
    }

    /// The values of u at which the speed passes through `speed`, in rising order.
    pub(super) fn states_with_speed(&self, speed: f64) -> impl Iterator<Item = f64> {
        let [u, _, a] = &self.samples;
        let passes = move |&n: &usize| (a[n] > speed) != (a[n + 1] > speed);
        (0..INTERVALS)
            .filter(passes)
            .map(move |n| bisect([u[n], u[n + 1]], &|middle| (self.speed(middle) > speed) == (a[n] > speed)))
    }

    /// Refuses a flux whose waves have no finite speed. The error is the cause.
    pub(super) fn check_slope(&self) -> Result<(), String> {
        /// Each interval is bisected towards its steepest part, in two rounds of this many halvings.
        const HALVINGS: usize = 6;
        /// A chord that steepens this much in the second round is unbounded. That of √u grows 8 times, and a jump's 64.
        const GROWTH: f64 = 3.0;
        if self.inflections.len() > INTERVALS / 8 {
            return Err("bends back and forth too often to follow".into());
        }
        let [u, f, _] = &self.samples;
        // The largest change of f across a part, and where that is, after each round.
        let mut steepest = [(0.0, 0.0); 2];
        for n in 0..INTERVALS {
            let mut part = [(u[n], f[n]), (u[n + 1], f[n + 1])];
            for steepest in &mut steepest {
                for _ in 0..HALVINGS {
                    let middle = part[0].0.midpoint(part[1].0);
                    let value = self.raw_value(middle);
                    if !value.is_finite() {
                        return Err(format!("is not finite at u = {}", significant(middle, 4)));
                    }
                    part[usize::from((value - part[0].1).abs() > (value - part[1].1).abs())] =
                        (middle, value);
                }
                let change = (part[1].1 - part[0].1).abs();
                if change > steepest.0 {
                    *steepest = (change, part[0].0);
                }
            }
        }
        let [(coarse, _), (fine, at)] = steepest;
        if fine > GROWTH * coarse / f64::from(1 << HALVINGS) + self.rounding() {
            let at = if at.abs() < 1e-6 * (self.ends[1] - self.ends[0]) { 0.0 } else { significant(at, 4) };
            return Err(format!(
                "jumps or is infinitely steep at u = {at}, where waves would have no finite speed"
            ));
        }
        Ok(())
    }
}

fn at_one(u: f64, evaluate: impl Fn(&[f64], &mut [f64])) -> f64 {
    let mut result = [0.0];
    evaluate(&[u], &mut result);
    result[0]
}

/// The last point, going from the first end to the second, at which `holds` is true.
pub(super) fn bisect([mut yes, mut no]: [f64; 2], holds: &dyn Fn(f64) -> bool) -> f64 {
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = yes.midpoint(no);
        if holds(middle) { yes = middle } else { no = middle }
    }
    yes
}
