//! Characteristics from points outside the domain, traced forward until they enter it:
//!
//! ```text
//! dx/dt = a(x, t)        dG/dt = ∇·a
//! ```
//!
//! RK4 takes the steps, and cubic Hermite interpolation finds the point of entry.

use eldg_kernels::transport::Points;

use super::{Extended, PaddedGrid};

/// x and y in the domain's grid units, and G.
pub(crate) type PathState = [f64; 3];

/// Part of a path, by its states and their rates at both ends.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) states: [PathState; 2],
    rates: [PathState; 2],
    pub(crate) duration: f64,
}

impl Segment {
    /// The state at a fraction `s` of the duration, and its rate.
    pub(crate) fn at(&self, s: f64) -> (PathState, PathState) {
        let (mut state, mut rate) = ([0.0; 3], [0.0; 3]);
        for c in 0..3 {
            let change = self.states[1][c] - self.states[0][c];
            let [first, last] = self.rates.map(|rate| rate[c] * self.duration);
            let (square, cube) = (3.0 * change - 2.0 * first - last, first + last - 2.0 * change);
            state[c] = self.states[0][c] + s * (first + s * (square + s * cube));
            rate[c] = (first + s * (2.0 * square + 3.0 * s * cube)) / self.duration;
        }
        (state, rate)
    }
}

pub(crate) struct Tracer<'a> {
    pub(crate) padding: &'a PaddedGrid,
    pub(crate) velocity: &'a Extended<'a>,
    /// Whether to integrate G, which otherwise stays zero.
    pub(crate) compresses: bool,
}

/// The step of central differences, in cells.
const DIFFERENCE: f64 = 1e-4;

impl Tracer<'_> {
    /// For each start, its whole path from `time` until it enters the domain. `None` if it does not within these
    /// `steps`.
    pub(crate) fn trace(&self, starts: &[PathState], mut time: f64, steps: &[f64]) -> Vec<Option<Segment>> {
        let (first_time, first_rates) = (time, self.rates(time, starts));
        let (mut segments, mut remaining) = (vec![None; starts.len()], steps.iter().sum::<f64>());
        let mut paths: Vec<_> = (0..starts.len()).collect();
        let (mut states, mut rates) = (starts.to_vec(), first_rates.clone());
        for &step in steps {
            if paths.is_empty() {
                break;
            }
            let ends = self.step(&states, &rates, time, step);
            let end_rates = self.rates(time + step, &ends);
            remaining -= step;
            let mut kept = 0;
            for n in 0..paths.len() {
                let (path, start) = (paths[n], starts[paths[n]]);
                let segment =
                    Segment { states: [states[n], ends[n]], rates: [rates[n], end_rates[n]], duration: step };
                let [before, after] = segment.states.map(|state| self.distance(start, state));
                if after <= 0.0 {
                    let fraction = root(&|s| self.distance(start, segment.at(s).0), [before, after]);
                    let ((entry, rate), duration) =
                        (segment.at(fraction), time - first_time + fraction * step);
                    let states = [start, self.onto_side(start, entry)];
                    segments[path] = Some(Segment { states, rates: [first_rates[path], rate], duration });
                } else if after < 2.0 * (before - after) / step * remaining {
                    (paths[kept], states[kept], rates[kept]) = (path, ends[n], end_rates[n]);
                    kept += 1;
                }
            }
            paths.truncate(kept);
            states.truncate(kept);
            rates.truncate(kept);
            time += step;
        }
        segments
    }

    fn step(&self, states: &[PathState], first: &[PathState], time: f64, step: f64) -> Vec<PathState> {
        let moved = |from: &[PathState], rates: &[PathState], by: f64| -> Vec<PathState> {
            from.iter().zip(rates).map(|(state, rate)| [0, 1, 2].map(|c| state[c] + by * rate[c])).collect()
        };
        let (mut ends, mut rates) = (moved(states, first, step / 6.0), first.to_vec());
        for (fraction, weight) in [(0.5, 1.0 / 3.0), (0.5, 1.0 / 3.0), (1.0, 1.0 / 6.0)] {
            rates = self.rates(time + fraction * step, &moved(states, &rates, fraction * step));
            ends = moved(&ends, &rates, weight * step);
        }
        ends
    }

    /// How far `state` is beyond the sides that `start` is beyond, in each direction.
    fn distances(&self, start: PathState, state: PathState) -> [f64; 2] {
        [0, 1].map(|c| match self.padding.domain.axis(c).cells as f64 {
            _ if start[c] < 0.0 => -state[c],
            end if start[c] > end => state[c] - end,
            _ => f64::NEG_INFINITY,
        })
    }

    fn distance(&self, start: PathState, state: PathState) -> f64 {
        let [in_x, in_y] = self.distances(start, state);
        // A state that is not a number has not entered.
        if state[0].is_finite() && state[1].is_finite() { in_x.max(in_y) } else { f64::NAN }
    }

    fn onto_side(&self, start: PathState, mut entry: PathState) -> PathState {
        let [in_x, in_y] = self.distances(start, entry);
        let c = usize::from(in_y > in_x);
        entry[c] = start[c].clamp(0.0, self.padding.domain.axis(c).cells as f64);
        entry
    }

    pub(crate) fn rates(&self, time: f64, states: &[PathState]) -> Vec<PathState> {
        let (mut rates, domain) = (vec![[0.0; 3]; states.len()], &self.padding.domain);
        if states.is_empty() {
            return rates;
        }
        let mut points = Points::new(states.len());
        let mut add = |shift: [f64; 2], terms: &[(usize, usize, f64)]| {
            for (n, state) in states.iter().enumerate() {
                [points.x[n], points.y[n]] = [0, 1].map(|c| state[c] + shift[c] + self.padding.origin[c]);
            }
            points.evaluate(self.velocity, time, states.len(), false);
            for &(entry, component, factor) in terms {
                let (values, factor) =
                    ([&points.a, &points.b][component], factor / domain.axis(component).spacing());
                rates.iter_mut().zip(&**values).for_each(|(rate, value)| rate[entry] += factor * value);
            }
        };
        add([0.0; 2], &[(0, 0, 1.0), (1, 1, 1.0)][..domain.dimensions]);
        for c in 0..if self.compresses { domain.dimensions } else { 0 } {
            for by in [-DIFFERENCE, DIFFERENCE] {
                add(if c == 0 { [by, 0.0] } else { [0.0, by] }, &[(2, c, 0.5 / by)]);
            }
        }
        rates
    }
}

/// The root in [0, 1] of a function with these `values` at 0 and 1, by the Illinois method.
fn root(function: &dyn Fn(f64) -> f64, values: [f64; 2]) -> f64 {
    const CLOSE: f64 = 1e-10;
    let (mut kept, mut last) = ((0.0, values[0]), (1.0, values[1]));
    for _ in 0..20 {
        if last.1.abs() < CLOSE {
            break;
        }
        let place = last.0 - last.1 * (last.0 - kept.0) / (last.1 - kept.1);
        let value = function(place);
        kept = if value * last.1 < 0.0 { last } else { (kept.0, kept.1 / 2.0) };
        last = (place, value);
    }
    last.0
}
