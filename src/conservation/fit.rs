//! A function as cubics on intervals, which are halved until each cubic fits. That finds jumps and corners too.

use super::line::{Modes, add_scaled, basis};
use crate::element::legendre;

/// The five Gauss–Lobatto points and their weights. They include the ends, so no jump can hide beside one.
const POINTS: [(f64, f64); 5] = [
    (-0.5, 0.05),
    (-0.327_326_835_353_988_6, 49.0 / 180.0),
    (0.0, 16.0 / 45.0),
    (0.327_326_835_353_988_6, 49.0 / 180.0),
    (0.5, 0.05),
];

/// The tolerance grows by this factor at each halving, so that noise in a formula cannot be chased without end.
const EASING: f64 = 1.9;

pub(super) type Samples = [f64; 5];

pub(super) struct Fit<'a> {
    pub(super) function: &'a dyn Fn(Samples) -> Samples,
    /// The largest coefficient of degree 4 that a cubic may leave out.
    pub(super) tolerance: f64,
    /// An interval that does not fit after this many halvings is taken to be constant.
    pub(super) halvings: usize,
}

impl Fit<'_> {
    /// Starts from `count` equal intervals between `from` and `to`, and calls `accept` with each final one in turn, and
    /// with the function's samples on it.
    pub(super) fn cover(
        &self,
        [from, to]: [f64; 2],
        count: usize,
        accept: &mut dyn FnMut([f64; 2], Samples),
    ) {
        let end = |n: usize| from + (to - from) * (n as f64 / count as f64);
        (0..count).for_each(|n| self.refine([end(n), end(n + 1)], 0, accept));
    }

    fn refine(&self, [from, to]: [f64; 2], halved: usize, accept: &mut dyn FnMut([f64; 2], Samples)) {
        let samples = (self.function)(POINTS.map(|(xi, _)| from + (xi + 0.5) * (to - from)));
        let parts = POINTS.iter().zip(samples);
        let left_out: f64 = parts.map(|(&(xi, weight), u)| weight * (u - samples[2]) * legendre(4, xi)).sum();
        if left_out.abs() <= self.tolerance * EASING.powi(halved as i32) {
            accept([from, to], samples);
        } else if halved == self.halvings || samples.iter().all(|sample| !sample.is_finite()) {
            accept(
                [from, to],
                [samples.into_iter().find(|sample| sample.is_finite()).unwrap_or(f64::NAN); 5],
            );
        } else {
            self.refine([from, from.midpoint(to)], halved + 1, accept);
            self.refine([from.midpoint(to), to], halved + 1, accept);
        }
    }
}

/// The cubic nearest to these samples.
pub(super) fn cubic(samples: Samples) -> Modes {
    let mut modes = [samples[2], 0.0, 0.0, 0.0];
    for (&(xi, weight), sample) in POINTS.iter().zip(samples) {
        add_scaled(&mut modes, weight * (sample - samples[2]), &basis(xi));
    }
    modes
}
