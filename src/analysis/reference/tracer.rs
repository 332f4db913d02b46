//! Traces characteristics dx/dt = a(x, t), optionally with one more quantity carried along each.
//!
//! The method is Gragg–Bulirsch–Stoer extrapolation (Hairer, Nørsett and Wanner, section II.9). Each path takes its
//! own steps, so a kink, a jump or a side slows only the paths that meet it.

use std::iter::zip;

use eldg_mesh::Grid;
use eldg_mesh::lanes::*;

/// The columns of the extrapolation table. The order is twice this, and so is the number of substeps in the last.
const COLUMNS: usize = 5;
/// The error of one step, as a fraction of the domain or of the carried quantity.
pub(super) const TOLERANCE: f64 = 1e-11;
/// The same where a rate comes from a table. A spline's derivatives jump at each knot, which defeats a high order.
pub(super) const TABLE_TOLERANCE: f64 = 1e-8;
/// A path is abandoned after this many steps that cross no cell and reach no stop, as under a very stiff source.
const MAX_SHORT_STEPS: usize = 10_000;
/// The paths that are stepped together, few enough to stay in cache.
const BATCH: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct PathPoint {
    /// x and y in grid units, not wrapped into the domain, and the carried quantity.
    pub(super) state: [f64; 3],
    pub(super) time: f64,
}

impl PathPoint {
    /// From physical coordinates. The carried quantity is zero.
    pub(super) fn new(mesh: &Grid, [x, y]: [f64; 2], time: f64) -> Self {
        Self { state: [mesh.x.grid(x), mesh.y.grid(y), 0.0], time }
    }
}

/// `rates(times, states, out)`. `states` holds all x, then all y, then any carried quantities, and `out` their rates in
/// the same order. The velocity is in physical units.
pub(super) type Rates<'a> = dyn FnMut(&[f64], &[f64], &mut [f64]) + 'a;

pub(super) struct Tracer<'a> {
    pub(super) mesh: &'a Grid,
    /// The times that no step may pass, in order.
    pub(super) stops: &'a [f64],
    pub(super) tolerance: f64,
    /// A step this short is accepted, whatever its error.
    pub(super) shortest: f64,
    /// The floor of the magnitude that the carried quantity's error is relative to. `None` if nothing is carried.
    pub(super) scale: Option<f64>,
    /// Whether a path ends on leaving through a side that takes the boundary value.
    pub(super) ends_at_sides: bool,
    /// The most cells that a step may cross.
    pub(super) stride: f64,
}

struct ActivePath {
    index: usize,
    /// The step size that its error allows.
    size: f64,
    short_steps: usize,
}

impl Tracer<'_> {
    /// Moves each point along its path until the time `until`, or a side. `None` if one cannot be followed.
    pub(super) fn follow(&self, points: &mut [PathPoint], until: f64, rates: &mut Rates) -> Option<()> {
        let lines = 2 + usize::from(self.scale.is_some());
        let units = [self.mesh.x.spacing(), self.mesh.y.spacing(), 1.0];
        let mut waiting =
            (0..points.len()).map(|index| ActivePath { index, size: f64::INFINITY, short_steps: 0 });
        let mut paths: Vec<ActivePath> = Vec::new();
        loop {
            let is_active = |path: &ActivePath| !self.has_ended(&points[path.index], until);
            paths.retain(is_active);
            paths.extend(waiting.by_ref().filter(is_active).take(BATCH - paths.len()));
            if paths.is_empty() {
                return Some(());
            }
            let count = paths.len();
            let of_path = |all: &[f64], n: usize| [0, 1, 2].map(|c| *all.get(c * count + n).unwrap_or(&0.0));
            let times: Vec<_> = paths.iter().map(|path| points[path.index].time).collect();
            let mut starts = Vec::with_capacity(lines * count);
            (0..lines).for_each(|c| starts.extend(paths.iter().map(|path| points[path.index].state[c])));
            let mut first_rates = vec![0.0; starts.len()];
            rates(&times, &starts, &mut first_rates);

            let stops: Vec<_> = times.iter().map(|&time| self.next_stop(time, until)).collect();
            let step = |(n, path): (usize, &ActivePath)| {
                let (left, rate) = (stops[n] - times[n], of_path(&first_rates, n));
                let velocity = [0, 1].map(|c| left.signum() * rate[c] / units[c]);
                let size = path.size.min(self.longest_step(points[path.index].state, velocity));
                size.max(self.shortest).min(left.abs()).copysign(left)
            };
            let steps: Vec<_> = paths.iter().enumerate().map(step).collect();
            let [ends, lower_order] = extrapolate(rates, [&times, &steps], [&starts, &first_rates], units);

            for (n, path) in paths.iter_mut().enumerate() {
                let (point, end, size) = (&mut points[path.index], of_path(&ends, n), steps[n].abs());
                let (is_accepted, factor) = self.judge(point.state, end, of_path(&lower_order, n));
                let has_landed = steps[n] == stops[n] - times[n];
                path.short_steps += usize::from(
                    !(is_accepted && (has_landed || stride(point.state, end) >= self.stride / MAX_STRIDE)),
                );
                // A step that was shortened for a stop does not shorten the next.
                path.size = if is_accepted && has_landed && factor >= 1.0 {
                    path.size.max(factor * size)
                } else {
                    factor * size
                };
                if is_accepted || size <= self.shortest {
                    let time = if has_landed { stops[n] } else { times[n] + steps[n] };
                    *point = PathPoint { state: end, time };
                }
                if path.short_steps > MAX_SHORT_STEPS || !point.state.iter().all(|value| value.is_finite()) {
                    return None;
                }
            }
        }
    }

    fn has_ended(&self, point: &PathPoint, until: f64) -> bool {
        point.time == until || self.beyond_sides(point.state).any(|beyond| beyond >= -TOLERANCE)
    }

    /// How far a state is beyond each side at which paths end, as a fraction of the domain. Each side is moved out by
    /// twice the tolerance, so that a path which runs along it or tends to it does not end.
    fn beyond_sides(&self, state: [f64; 3]) -> impl Iterator<Item = f64> {
        let sides = self.mesh.sides().filter(|side| self.ends_at_sides && side.1.takes_boundary_value());
        sides.map(move |(side, _)| {
            let cells = self.mesh.axis(side.direction).cells as f64;
            side.outward() * (state[side.direction] - self.mesh.grid_line(side)) / cells - 2.0 * TOLERANCE
        })
    }

    fn next_stop(&self, time: f64, until: f64) -> f64 {
        if until > time {
            let later = &self.stops[self.stops.partition_point(|&stop| stop <= time)..];
            later.first().map_or(until, |stop| stop.min(until))
        } else {
            let earlier = &self.stops[..self.stops.partition_point(|&stop| stop < time)];
            earlier.last().map_or(until, |stop| stop.max(until))
        }
    }

    /// For a velocity in grid units, the step that makes a full stride or ends on a side. Repeating the latter is
    /// Newton's method for the time of crossing.
    fn longest_step(&self, state: [f64; 3], [a, b]: [f64; 2]) -> f64 {
        let full_stride = SAFETY * self.stride / a.abs().max(b.abs());
        let ahead = [state[0] + a * full_stride, state[1] + b * full_stride, 0.0];
        full_stride * self.fraction_inside(state, ahead)
    }

    /// How much of the straight line from `start` to `end` comes before a side that it overshoots.
    fn fraction_inside(&self, start: [f64; 3], end: [f64; 3]) -> f64 {
        let crossed = zip(self.beyond_sides(start), self.beyond_sides(end)).filter(|pair| pair.1 > TOLERANCE);
        crossed.map(|(before, after)| before / (before - after)).fold(1.0, f64::min)
    }

    /// Whether a step is accepted, and the ratio of the next step to it.
    fn judge(&self, start: [f64; 3], end: [f64; 3], lower_order: [f64; 3]) -> (bool, f64) {
        let carried = self.scale.unwrap_or(1.0).max(end[2].abs()).max(f64::MIN_POSITIVE);
        let scales = [self.mesh.x.cells as f64, self.mesh.y.cells as f64, carried];
        let error_ratio =
            (0..3).map(|c| (end[c] - lower_order[c]).abs() / scales[c]).sum::<f64>() / self.tolerance;
        let (stride_ratio, inside) = (stride(start, end) / self.stride, self.fraction_inside(start, end));
        let by_error = SAFETY * error_ratio.powf(-1.0 / (2 * COLUMNS - 1) as f64);
        // In this order, an error that is NaN gives the smallest factor.
        let factor = MIN_FACTOR.max(by_error).min(MAX_FACTOR).min(SAFETY / stride_ratio);
        if inside < 1.0 {
            (false, factor.min(inside.max(MIN_FACTOR)))
        } else {
            (error_ratio <= 1.0 && stride_ratio <= 1.0, factor)
        }
    }
}

/// The usual safety factor, and the usual bounds on the ratio of one step to the last.
const SAFETY: f64 = 0.8;
const MIN_FACTOR: f64 = 0.2;
const MAX_FACTOR: f64 = 4.0;
/// The most cells that a step may cross. No substep then crosses more than one, so none skips a resolved feature.
pub(super) const MAX_STRIDE: f64 = 2.0 * COLUMNS as f64;

fn stride(start: [f64; 3], end: [f64; 3]) -> f64 {
    (end[0] - start[0]).abs().max((end[1] - start[1]).abs())
}

/// One step of each path. Returns the last two entries of the table, the more accurate first. `units` converts each
/// line of rates to the units of its states.
fn extrapolate(
    rates: &mut Rates,
    [times, steps]: [&[f64]; 2],
    [starts, first_rates]: [&[f64]; 2],
    units: [f64; 3],
) -> [Vec<f64>; 2] {
    let mut spans = Vec::with_capacity(starts.len());
    for unit in &units[..starts.len() / times.len()] {
        spans.extend(steps.iter().map(|step| step / unit));
    }
    let add = |sums: &mut [f64], rates: &[f64], fraction: f64| {
        with_lanes!(|_simd| {
            zip(sums, zip(rates, &spans)).for_each(|(sum, (rate, span))| *sum += fraction * span * rate)
        })
    };
    let (mut table, mut rate, mut then) = (Vec::<Vec<f64>>::new(), first_rates.to_vec(), times.to_vec());
    for column in 1..=COLUMNS {
        // The midpoint rule, whose error has only even powers of the substep.
        let substeps = 2 * column;
        let (mut before, mut now) = (starts.to_vec(), starts.to_vec());
        add(&mut now, first_rates, 1.0 / substeps as f64);
        for index in 1..=substeps {
            let fraction = index as f64 / substeps as f64;
            zip(&mut then, zip(times, steps)).for_each(|(then, (time, step))| *then = time + fraction * step);
            rates(&then, &now, &mut rate);
            add(&mut before, &rate, if index < substeps { 2.0 } else { 1.0 } / substeps as f64);
            std::mem::swap(&mut before, &mut now);
        }
        // Gragg's smoothing. Without it, a jump near either end of the step would go unseen.
        zip(&mut now, &before).for_each(|(now, before)| *now = (*now + before) / 2.0);
        for (order, coarser) in table.iter_mut().enumerate() {
            let factor = 1.0 / ((column as f64 / (column - order - 1) as f64).powi(2) - 1.0);
            for (finer, coarser) in zip(&mut now, coarser) {
                (*coarser, *finer) = (*finer, *finer + (*finer - *coarser) * factor);
            }
        }
        table.push(now);
    }
    [COLUMNS - 1, COLUMNS - 2].map(|column| std::mem::take(&mut table[column]))
}
