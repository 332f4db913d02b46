//! The true solution with inflow and a source, one characteristic at a time. Each is followed back to the initial
//! data or to the boundary, and then, if there is a source, forward again with
//!
//! ```text
//! du/dt = s(x, t, u) − u ∇·a
//! ```
//!
//! Every path takes its own steps, by the method of Dormand and Prince (1980). One that cannot be followed gives NaN.

use super::Flow;
use super::scales::DIFFERENCE;
use crate::mesh::Mesh;

/// A function of places `[x, y, t]`.
type Function<'a, T> = &'a (dyn Fn(&[[f64; 3]]) -> T + Sync);
/// The same, with a value of u for each place.
type Source<'a> = &'a (dyn Fn(&[[f64; 3]], &[f64]) -> Vec<f64> + Sync);

pub(crate) struct History<'a> {
    pub(crate) mesh: &'a Mesh,
    pub(crate) flow: &'a Flow,
    pub(crate) velocity: Function<'a, [Vec<f64>; 2]>,
    /// Whether the velocity's divergence changes u.
    pub(crate) compresses: bool,
    pub(crate) initial: Function<'a, Vec<f64>>,
    pub(crate) boundary_value: Function<'a, Vec<f64>>,
    pub(crate) source: Option<Source<'a>>,
    /// The times, in order, that no step may pass: those around each switch, and enough inside each pulse.
    pub(crate) stops: &'a [f64],
    /// The size of the solution, against which errors in u are measured.
    pub(crate) scale: f64,
}

/// x, y, t, and last ∫ ∇·a dt going back, or u going forward.
type State = [f64; 4];

/// The error of one step, as a share of the domain or of the solution.
const TOLERANCE: f64 = 1e-10;
/// A longer step, in cells at the largest speed, could leap a narrow source.
const LONGEST_STEP: f64 = 4.0;
/// A stiffer source is given up on.
const MOST_STEPS: usize = 20_000;
/// A path that ends further than this share of the domain from its point has been lost to rounding.
const LARGEST_MISS: f64 = 1e-6;
/// A divergence this many times the speed over the domain's width is a jump, which differences get wrong.
const JUMP: f64 = 1e4;

/// Each stage's weights of the rates before it. The last stage is the result.
const STAGES: [&[f64]; 6] = [
    &[1.0 / 5.0],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
const ERROR: [f64; 7] =
    [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];

struct Path {
    index: usize,
    state: State,
    rate: State,
    /// Negative going back.
    step: f64,
}

impl History<'_> {
    /// u at some points, at a time.
    pub(crate) fn values(&self, x: &[f64], y: &[f64], time: f64) -> Vec<f64> {
        let ends: Vec<_> = x.iter().zip(y).map(|(&x, &y)| [x, y, time, 0.0]).collect();
        let mut feet = self.follow(&ends, 0.0, time, false);
        let places = self.places(&feet);
        let (initial, entering) = ((self.initial)(&places), (self.boundary_value)(&places));
        let at_foot = |n: usize| if places[n][2] > 0.0 { entering[n] } else { initial[n] };
        if self.source.is_none() {
            return (0..feet.len()).map(|n| at_foot(n) * feet[n][3].exp()).collect();
        }
        feet.iter_mut().enumerate().for_each(|(n, foot)| foot[3] = at_foot(n));
        let value = |(state, end): (State, &State)| {
            let mut axes = self.mesh.axes().enumerate();
            let is_back = axes.all(|(c, axis)| (state[c] - end[c]).abs() < LARGEST_MISS * axis.length());
            if is_back { state[3] } else { f64::NAN }
        };
        self.follow(&feet, time, time, true).into_iter().zip(&ends).map(value).collect()
    }

    /// The states at the time `until`, or going back, where the paths came in. The run has lasted `duration`.
    fn follow(&self, starts: &[State], until: f64, duration: f64, is_forward: bool) -> Vec<State> {
        let [a, b] = self.flow.speeds;
        let longest =
            (LONGEST_STEP / (a / self.mesh.x.spacing() + b / self.mesh.y.spacing())).min(duration / 32.0);
        let step = if is_forward { longest } else { -longest };
        let starts_and_rates = starts.iter().zip(self.rates(starts, is_forward)).enumerate();
        let mut paths: Vec<_> =
            starts_and_rates.map(|(index, (&state, rate))| Path { index, state, rate, step }).collect();
        let mut ends = vec![[f64::NAN; 4]; starts.len()];
        for _ in 0..MOST_STEPS + (2.0 * duration / longest) as usize + 8 * self.stops.len() {
            paths.retain_mut(|path| {
                let remaining = self.next_stop(path.state[2], until) - path.state[2];
                path.step = path.step.abs().min(longest).min(remaining.abs()).copysign(remaining);
                let has_ended = path.step == 0.0;
                if has_ended {
                    ends[path.index] = path.state;
                }
                !has_ended
            });
            if paths.is_empty() {
                break;
            }
            let (states, rates) = self.try_steps(&paths, is_forward);
            for (n, path) in paths.iter_mut().enumerate() {
                let (stop, mut state) = (self.next_stop(path.state[2], until), states[n]);
                let has_landed = path.step == stop - path.state[2];
                if has_landed {
                    state[2] = stop;
                }
                let error = self.error(path, &state, rates.iter().map(|rates| rates[n]), is_forward);
                if error.is_nan() && path.step.abs() < TOLERANCE * duration {
                    return vec![[f64::NAN; 4]; starts.len()];
                }
                let exit = if is_forward { None } else { self.exit(path, &state) };
                match exit {
                    Some(Exit::Sooner(step)) => path.step = step,
                    Some(Exit::Here(state)) if error <= 1.0 => (path.state, path.step) = (state, 0.0),
                    Some(Exit::Here(_)) | None => {
                        if error <= 1.0 {
                            (path.state, path.rate) = (state, rates[STAGES.len()][n]);
                        }
                        let growth =
                            if error.is_nan() { 0.2 } else { (0.9 * error.powf(-0.2)).clamp(0.2, 4.0) };
                        path.step = if has_landed && error <= 1.0 { longest } else { path.step * growth };
                    }
                }
            }
        }
        ends
    }

    fn next_stop(&self, time: f64, until: f64) -> f64 {
        if until > time {
            self.stops
                .get(self.stops.partition_point(|&stop| stop <= time))
                .map_or(until, |stop| stop.min(until))
        } else {
            self.stops[..self.stops.partition_point(|&stop| stop < time)]
                .last()
                .map_or(until, |stop| stop.max(until))
        }
    }

    /// Where each path's step would end, and the rates of all the stages.
    fn try_steps(&self, paths: &[Path], is_forward: bool) -> (Vec<State>, Vec<Vec<State>>) {
        let (mut states, mut rates) =
            (Vec::new(), vec![paths.iter().map(|path| path.rate).collect::<Vec<_>>()]);
        for weights in STAGES {
            states = paths.iter().map(|path| path.state).collect();
            for (weight, rates) in weights.iter().zip(&rates) {
                for ((state, rate), path) in states.iter_mut().zip(rates).zip(paths) {
                    (0..4).for_each(|c| state[c] += weight * path.step * rate[c]);
                }
            }
            rates.push(self.rates(&states, is_forward));
        }
        (states, rates)
    }

    /// A step's error, over the tolerance.
    fn error(&self, path: &Path, end: &State, rates: impl Iterator<Item = State>, is_forward: bool) -> f64 {
        let mut error = [0.0; 4];
        rates
            .zip(ERROR)
            .for_each(|(rate, weight)| (0..4).for_each(|c| error[c] += weight * path.step * rate[c]));
        // The integral of a difference quotient cannot be as exact as the path.
        let scale = 10.0 * if is_forward { self.scale.max(end[3].abs()).max(f64::MIN_POSITIVE) } else { 1.0 };
        (error[0].abs() / self.mesh.x.length()
            + error[1].abs() / self.mesh.y.length()
            + error[3].abs() / scale)
            / TOLERANCE
    }

    /// Whether a step back that ends at `state` has left through a side where the flow can enter.
    fn exit(&self, path: &Path, state: &State) -> Option<Exit> {
        self.mesh.sides().filter(|side| side.1.takes_boundary_value()).find_map(|(side, _)| {
            let (c, axis) = (side.direction, self.mesh.axis(side.direction));
            let line = if side.is_high { axis.high } else { axis.low };
            let beyond = side.outward() * (state[c] - line);
            if beyond > TOLERANCE * axis.length() {
                // Newton's guess, or the secant's if that is no shorter.
                let [by_rate, by_ends] = [path.rate[c] * path.step, state[c] - path.state[c]]
                    .map(|by| (line - path.state[c]) / by);
                return Some(Exit::Sooner(
                    path.step * if 0.0 < by_rate && by_rate < 0.999 { by_rate } else { by_ends },
                ));
            }
            let mut state = *state;
            state[c] = line;
            (beyond > 0.0).then_some(Exit::Here(state))
        })
    }

    /// Where the formulas are read: always in the domain.
    fn places(&self, states: &[State]) -> Vec<[f64; 3]> {
        let Mesh { x, y, .. } = self.mesh;
        let place = |state: &State| {
            [x.wrap(state[0]).clamp(x.low, x.high), y.wrap(state[1]).clamp(y.low, y.high), state[2]]
        };
        states.iter().map(place).collect()
    }

    fn rates(&self, states: &[State], is_forward: bool) -> Vec<State> {
        let places = self.places(states);
        let [a, b] = (self.velocity)(&places);
        let mut rates: Vec<_> = a.into_iter().zip(b).map(|(a, b)| [a, b, 1.0, 0.0]).collect();
        let needs_divergence = self.compresses && is_forward == self.source.is_some();
        for (c, axis) in self.mesh.axes().enumerate().filter(|_| needs_divergence) {
            let [before, after] = [-1.0, 1.0].map(|by| {
                let mut moved = places.clone();
                let step = by * DIFFERENCE * axis.length();
                moved.iter_mut().for_each(|place| place[c] = (place[c] + step).clamp(axis.low, axis.high));
                (std::mem::take(&mut (self.velocity)(&moved)[c]), moved)
            });
            for (n, rate) in rates.iter_mut().enumerate() {
                let slope = (after.0[n] - before.0[n]) / (after.1[n][c] - before.1[n][c]);
                rate[3] +=
                    if slope.abs() * axis.length() > JUMP * self.flow.speeds[c] { f64::NAN } else { slope };
            }
        }
        if let Some(source) = self.source.filter(|_| is_forward) {
            let u: Vec<_> = states.iter().map(|state| state[3]).collect();
            for ((rate, made), u) in rates.iter_mut().zip(source(&places, &u)).zip(&u) {
                rate[3] = made - u * rate[3];
            }
        }
        rates
    }
}

enum Exit {
    Here(State),
    /// A step of about this size would end on the side.
    Sooner(f64),
}
