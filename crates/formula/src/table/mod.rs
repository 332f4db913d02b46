//! A function that is given by its values at some points.

mod basis;
mod batch;
mod extremes;
mod spline;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

pub use spline::{Spline, digest};

use crate::Interval;

/// A spline, with the ranges of the arguments that it covers. Beyond them it keeps its nearest value.
#[derive(Clone)]
pub struct Table {
    pub(crate) name: Arc<str>,
    /// For messages: where its values come from, and their shape.
    pub(crate) origin: Arc<str>,
    /// The number of its arguments.
    pub(crate) rank: usize,
    spline: Arc<Spline>,
    /// For each argument, its low end and the spline's units in one of its own.
    scales: [[f64; 2]; 3],
    /// It is 1 except in a derivative.
    factor: f64,
}

impl Table {
    /// `ranges` has the two ends of each argument. A spline with its own knots does not use it.
    pub fn new(name: &str, origin: &str, spline: Arc<Spline>, ranges: &[[f64; 2]]) -> Self {
        let scales = std::array::from_fn(|c| match (ranges.get(c), &spline.axes[c]) {
            (Some(_), axis) if axis.knots.is_some() => [0.0, 1.0],
            (Some(&[low, high]), axis) if low != high => [low, axis.cells as f64 / (high - low)],
            _ => [0.0; 2],
        });
        Self { name: name.into(), origin: origin.into(), rank: ranges.len(), spline, scales, factor: 1.0 }
    }

    #[inline(always)]
    fn place(&self, axis: usize, argument: f64) -> f64 {
        (argument - self.scales[axis][0]) * self.scales[axis][1]
    }

    /// Arguments beyond its rank are ignored.
    pub fn value(&self, arguments: [f64; 3]) -> f64 {
        let places = [0, 1, 2].map(|c| if c < self.rank { self.place(c, arguments[c]) } else { 0.0 });
        self.factor * self.spline.value(places)
    }

    /// The derivative with respect to one argument, or `None` where it is zero.
    pub(crate) fn derivative(&self, axis: usize) -> Option<Self> {
        let spline = self.spline.derivative(axis)?.clone();
        Some(Self { spline, factor: self.factor * self.scales[axis][1], ..self.clone() })
    }

    /// Whether it has a corner at each of its points.
    pub(crate) fn has_corners(&self) -> bool {
        self.spline.axes[..self.rank].iter().any(|axis| axis.degree < 2)
    }

    /// Bounds on its values over a box, and whether it is smooth on the scale of that box.
    pub(crate) fn enclose(&self, arguments: [Interval; 3]) -> (Interval, bool) {
        let extent = [0, 1, 2].map(|c| {
            let [low, high] = [arguments[c].low, arguments[c].high].map(|end| self.place(c, end));
            match c < self.rank {
                true if (low + high).is_nan() => [f64::NEG_INFINITY, f64::INFINITY],
                true => [low.min(high), low.max(high)],
                false => [0.0; 2],
            }
        });
        let Interval { low, high } = self.spline.range(extent);
        (Interval::new(self.factor * low, self.factor * high), self.spline.is_resolved(extent))
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        (self.spline.digest, self.scales, self.factor) == (other.spline.digest, other.scales, other.factor)
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}
