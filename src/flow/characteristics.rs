//! True characteristics, to about eleven digits: dx/dt = a(x, t), along which d(ln u)/dt = −∇·a.
//!
//! They are integrated by Gragg–Bulirsch–Stoer extrapolation of order 10, with one adaptive step for the batch.

use super::Flow;
use super::scales::DIFFERENCE;
use crate::formula::Interval;
use crate::mesh::Mesh;
use crate::transport::{Points, Velocity};

const LEVELS: usize = 5;
const TOLERANCE: f64 = 1e-11;
/// A step that errs by more than this share of the domain has met more than a kink.
const FRONT: f64 = 1e-7;

pub(crate) struct Paths<'a> {
    mesh: &'a Mesh,
    velocity: &'a dyn Velocity,
    /// The largest speeds on the way, which set the scale of the steps.
    pub(crate) speeds: [f64; 2],
    /// The velocity is taken at the nearest time in here.
    pub(crate) window: Interval,
    count: usize,
    /// All x, then all y, in grid units; then all ∫ ∇·a dt if the flow compresses.
    state: Vec<f64>,
    /// The path has been beyond an open boundary.
    has_left: Vec<bool>,
    points: Points,
}

impl<'a> Paths<'a> {
    /// Paths from points in the problem's own units.
    pub(crate) fn new(mesh: &'a Mesh, velocity: &'a dyn Velocity, flow: &Flow, x: &[f64], y: &[f64]) -> Self {
        let count = x.len();
        let mut state: Vec<_> =
            x.iter().map(|&x| mesh.x.grid(x)).chain(y.iter().map(|&y| mesh.y.grid(y))).collect();
        state.resize(if flow.divergence > 0.0 { 3 * count } else { 2 * count }, 0.0);
        Self {
            mesh,
            velocity,
            speeds: flow.speeds,
            window: Interval::ALL,
            count,
            state,
            has_left: vec![false; count],
            points: Points::new(count),
        }
    }

    /// Where the paths are now, in the problem's own units and not wrapped into the domain.
    pub(crate) fn positions(&self) -> impl Iterator<Item = [f64; 2]> {
        (0..self.count)
            .map(|n| [self.mesh.x.position(self.state[n]), self.mesh.y.position(self.state[self.count + n])])
    }

    /// The solution where path `n` started, over the solution where it is now.
    pub(crate) fn gain(&self, n: usize) -> f64 {
        if self.has_left[n] {
            0.0
        } else {
            self.state.get(2 * self.count + n).map_or(1.0, |integral| integral.exp())
        }
    }

    /// Follows the paths from one time to another. With `halt_outside`, those that leave the domain stop.
    pub(crate) fn follow(&mut self, from: f64, to: f64, halt_outside: bool) {
        let [a, b] = self.speeds;
        let crossing_time = 1.0 / (a / self.mesh.x.spacing() + b / self.mesh.y.spacing());
        // A kink in the velocity would otherwise shrink the step without end, once for each path.
        let shortest = crossing_time.min((to - from).abs() / 64.0);
        // A steep front is worth shorter steps than that.
        let least = |error: f64| if error > FRONT { shortest / 512.0 } else { shortest };
        let (mut time, mut size) = (from, 8.0 * shortest);
        while time != to && shortest > 0.0 {
            let is_last = size >= (to - time).abs();
            let step = if is_last { to - time } else { size.copysign(to - from) };
            let (next, has_left, error) = self.extrapolate(time, step, halt_outside);
            if error <= TOLERANCE || size <= least(error) {
                (self.state, self.has_left) = (next, has_left);
                time = if is_last { to } else { time + step };
            }
            let growth = 0.8 * (TOLERANCE / error).powf(1.0 / (2 * LEVELS - 1) as f64);
            // A calm spell must not grow the step so far that it leaps a gust.
            size = (step.abs() * growth.clamp(0.2, 3.0))
                .min(48.0 * crossing_time)
                .max(least(error).min(3.0 * size));
        }
    }

    /// One step: the new state, the paths that have left by then, and the error as a share of the domain.
    fn extrapolate(&mut self, time: f64, step: f64, halt_outside: bool) -> (Vec<f64>, Vec<bool>, f64) {
        let start = self.state.clone();
        let mut has_left = self.has_left.clone();
        let mut table: Vec<Vec<f64>> = Vec::new();
        let mut first_rate = vec![0.0; start.len()];
        self.add_rate(time, &start, step, &mut first_rate);
        for level in 1..=LEVELS {
            // The modified midpoint rule, whose error has only even powers of the substep.
            let substeps = 2 * level;
            let substep = step / substeps as f64;
            let mut before = start.clone();
            let mut now: Vec<_> =
                start.iter().zip(&first_rate).map(|(x, rate)| x + rate / substeps as f64).collect();
            for index in 1..substeps {
                if level == LEVELS && halt_outside && index % 2 == 0 {
                    self.mark_outside(&now, &mut has_left);
                }
                self.add_rate(time + index as f64 * substep, &now, 2.0 * substep, &mut before);
                std::mem::swap(&mut before, &mut now);
            }
            for (order, coarser) in table.iter_mut().enumerate() {
                let factor = 1.0 / ((level as f64 / (level - order - 1) as f64).powi(2) - 1.0);
                for (finer, coarser) in now.iter_mut().zip(coarser) {
                    (*coarser, *finer) = (*finer, *finer + (*finer - *coarser) * factor);
                }
            }
            table.push(now);
        }
        let mut next = table.swap_remove(LEVELS - 1);
        // The integral of a difference quotient cannot be as exact as the path.
        let scales = [self.mesh.x.cells as f64, self.mesh.y.cells as f64, 10.0];
        let mut error = 0.0_f64;
        for ((values, rougher), (scale, start)) in next
            .chunks_mut(self.count)
            .zip(table[LEVELS - 2].chunks(self.count))
            .zip(scales.iter().zip(start.chunks(self.count)))
        {
            for n in 0..self.count {
                if self.has_left[n] {
                    values[n] = start[n];
                } else {
                    error = error.max(((values[n] - rougher[n]).abs() / scale).min(1.0));
                }
            }
        }
        if halt_outside {
            self.mark_outside(&next, &mut has_left);
        }
        (next, has_left, error)
    }

    fn mark_outside(&self, state: &[f64], has_left: &mut [bool]) {
        for (axis, places) in
            self.mesh.axes().zip(state.chunks(self.count)).filter(|(axis, _)| !axis.is_periodic())
        {
            let inside = 0.0..=axis.cells as f64;
            has_left
                .iter_mut()
                .zip(places)
                .for_each(|(has_left, place)| *has_left |= !inside.contains(place));
        }
    }

    /// `sum += factor * d(state)/dt`
    fn add_rate(&mut self, time: f64, state: &[f64], factor: f64, sum: &mut [f64]) {
        let (mesh, count) = (self.mesh, self.count);
        let add = |sum: &mut [f64], values: &[f64], factor: f64| {
            sum[..count].iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
        };
        for (c, (axis, values)) in mesh.axes().zip(self.velocity(time, state, [0.0; 2])).enumerate() {
            add(&mut sum[c * count..], values, factor / axis.spacing());
        }
        for (c, axis) in mesh.axes().enumerate().filter(|_| state.len() > 2 * count) {
            for side in [-1.0, 1.0] {
                let mut shift = [0.0; 2];
                shift[c] = side * DIFFERENCE * axis.cells as f64;
                let weight = side * factor / (2.0 * DIFFERENCE * axis.length());
                add(&mut sum[2 * count..], self.velocity(time, state, shift)[c], weight);
            }
        }
    }

    fn velocity(&mut self, time: f64, state: &[f64], shift: [f64; 2]) -> [&[f64]; 2] {
        let points = &mut self.points;
        for ((coordinates, places), shift) in
            [&mut points.x, &mut points.y].into_iter().zip(state.chunks(self.count)).zip(shift)
        {
            coordinates.iter_mut().zip(places).for_each(|(coordinate, place)| *coordinate = place + shift);
        }
        points.evaluate(self.velocity, time.max(self.window.low).min(self.window.high), self.count, false);
        [&points.a, &points.b]
    }
}
