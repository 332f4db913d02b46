//! Fits a function by cubics, on intervals that are halved until each fits. That finds jumps and corners too.

use eldg_mesh::element::legendre;

use super::line::{Modes, basis};
use crate::polynomial::add_scaled;

/// The five Gauss–Lobatto points and their weights. They include the ends, so no jump can hide beside one.
const POINTS: [(f64, f64); 5] = [
    (-0.5, 0.05),
    (-0.327_326_835_353_988_6, 49.0 / 180.0),
    (0.0, 16.0 / 45.0),
    (0.327_326_835_353_988_6, 49.0 / 180.0),
    (0.5, 0.05),
];

/// The tolerance grows by this factor at each halving, so that a formula's rounding noise cannot cause endless halving.
const TOLERANCE_GROWTH: f64 = 1.9;

/// Bounds the work on a function such as sin(1/x): the halvings of a whole fit, per initial interval.
const HALVINGS_PER_INTERVAL: usize = 128;

pub(super) type Samples = [f64; 5];

pub(super) struct Fit<'a> {
    pub(super) function: &'a dyn Fn(Samples) -> Samples,
    /// The largest coefficient of degree 4 that a cubic may leave out.
    pub(super) tolerance: f64,
    /// An interval that does not fit after this many halvings is taken to be constant.
    pub(super) halvings: usize,
}

/// Takes an interval, and the function's samples on it.
type Accept<'a> = dyn FnMut([f64; 2], Samples) + 'a;

impl Fit<'_> {
    /// Starts from `count` equal intervals between `from` and `to`, and calls `accept` with each final one in turn.
    /// Gives `false` if it had to stop halving early, as for sin(1/x), so that some intervals do not fit.
    pub(super) fn cover(&self, [from, to]: [f64; 2], count: usize, accept: &mut Accept) -> bool {
        let end = |n: usize| from + (to - from) * (n as f64 / count as f64);
        let mut allowance = HALVINGS_PER_INTERVAL * count.max(self.halvings);
        (0..count).for_each(|n| self.refine([end(n), end(n + 1)], 0, &mut allowance, accept));
        allowance > 0
    }

    fn refine(&self, [from, to]: [f64; 2], halved: usize, allowance: &mut usize, accept: &mut Accept) {
        let samples = (self.function)(POINTS.map(|(xi, _)| from + (xi + 0.5) * (to - from)));
        let parts = POINTS.iter().zip(samples);
        let left_out: f64 = parts.map(|(&(xi, weight), u)| weight * (u - samples[2]) * legendre(4, xi)).sum();
        let finite = samples.into_iter().find(|sample| sample.is_finite());
        if left_out.abs() <= self.tolerance * TOLERANCE_GROWTH.powi(halved as i32) {
            accept([from, to], samples);
        } else if halved == self.halvings || *allowance == 0 || finite.is_none() {
            accept([from, to], [finite.unwrap_or(f64::NAN); 5]);
        } else {
            *allowance -= 1;
            self.refine([from, from.midpoint(to)], halved + 1, allowance, accept);
            self.refine([from.midpoint(to), to], halved + 1, allowance, accept);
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
