//! A tensor product of B-splines through the values of a table.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::basis::{Basis, Stencil};
use super::extremes::Extremes;
use crate::Interval;

/// The zeros after the coefficients, so that a vector can be read from any of them.
pub(super) const PADDING: usize = 8;

/// It always has three axes. Those that its table lacks have one coefficient.
pub struct Spline {
    pub(super) axes: [Basis; 3],
    /// The first axis runs fastest. The [`PADDING`] follows.
    pub(super) coefficients: Vec<f64>,
    pub(super) digest: u64,
    extremes: OnceLock<Extremes>,
    derivatives: [OnceLock<Arc<Self>>; 3],
}

impl Spline {
    /// The spline of `degree` 1 or 3 through `values`. `counts` has the number of points, at least 2, along each of up to
    /// three axes, of which the first runs fastest. The points are evenly spaced, unless the first axis has `knots`.
    pub fn through(values: &[f64], counts: &[usize], knots: Option<&[f64]>, degree: usize) -> Self {
        let axes: [Basis; 3] = std::array::from_fn(|c| match counts.get(c) {
            Some(count) => {
                let knots = knots.filter(|_| c == 0).map(<[f64]>::to_vec);
                Basis { degree, cells: count - 1, knots, is_zero_outside: false }
            }
            None => Basis::CONSTANT,
        });
        let mut coefficients = along_axis(values, 1, counts[0], |line| axes[0].interpolate(line));
        for c in 1..counts.len() {
            coefficients =
                along_axis(&coefficients, stride(&axes, c), counts[c], |line| axes[c].interpolate(line));
        }
        Self::new(axes, coefficients)
    }

    fn new(axes: [Basis; 3], mut coefficients: Vec<f64>) -> Self {
        coefficients.extend([0.0; PADDING]);
        let shape = axes.iter().flat_map(|axis| [axis.degree as f64, axis.cells as f64]);
        let digest = digest(shape.chain(coefficients.iter().chain(axes[0].knots.iter().flatten()).copied()));
        Self { axes, coefficients, digest, extremes: OnceLock::new(), derivatives: Default::default() }
    }

    /// `None` where it is zero.
    pub(super) fn derivative(&self, c: usize) -> Option<&Arc<Self>> {
        let (own, degree) = (&self.axes[c], self.axes[c].degree.checked_sub(1)?);
        Some(self.derivatives[c].get_or_init(|| {
            let mut axes = self.axes.clone();
            (axes[c].degree, axes[c].is_zero_outside) = (degree, true);
            let differences =
                along_axis(self.unpadded(), stride(&axes, c), own.size(), |line| own.differentiate(line));
            Arc::new(Self::new(axes, differences))
        }))
    }

    fn unpadded(&self) -> &[f64] {
        &self.coefficients[..self.coefficients.len() - PADDING]
    }

    pub(super) fn value(&self, places: [f64; 3]) -> f64 {
        self.combine([0, 1, 2].map(|c| self.axes[c].at(places[c])))
    }

    fn combine(&self, [x, y, z]: [Stencil; 3]) -> f64 {
        let (row, plane, mut sums) = (stride(&self.axes, 1), stride(&self.axes, 2), [0.0; 4]);
        for k in 0..=self.axes[2].degree {
            for j in 0..=self.axes[1].degree {
                let line = &self.coefficients[(z.first + k) * plane + (y.first + j) * row + x.first..][..4];
                (0..4).for_each(|i| sums[i] += z.weights[k] * y.weights[j] * line[i]);
            }
        }
        (0..4).map(|i| x.weights[i] * sums[i]).sum()
    }

    fn extremes(&self) -> &Extremes {
        self.extremes.get_or_init(|| Extremes::new(self.unpadded(), self.sizes()))
    }

    fn sizes(&self) -> [usize; 3] {
        self.axes.each_ref().map(Basis::size)
    }

    /// Bounds on the values in a box. A B-spline lies in the convex hull of its coefficients.
    pub(super) fn range(&self, extent: [[f64; 2]; 3]) -> Interval {
        /// Bounds the cost of a close enclosure.
        const MAX_STENCILS: usize = 256;
        let windows: [Range<usize>; 3] = [0, 1, 2].map(|c| self.axes[c].window(extent[c]));
        let count = |c: usize| if extent[c][0] == extent[c][1] { 1 } else { windows[c].len() };
        let mut range = Interval::EMPTY;
        if count(0) * count(1) * count(2) > MAX_STENCILS {
            range = self.extremes().within(self.unpadded(), self.sizes(), windows);
        } else {
            let [xs, ys, zs] = [0, 1, 2].map(|c| self.axes[c].enclosing(extent[c]));
            for (&y, &z) in ys.iter().flat_map(|y| zs.iter().map(move |z| (y, z))) {
                xs.iter().for_each(|&x| range = range.hull(Interval::point(self.combine([x, y, z]))));
            }
        }
        let reaches_zero = |(axis, [low, high]): (&Basis, [f64; 2])| {
            axis.is_zero_outside && (low < axis.ends()[0] || high > axis.ends()[1])
        };
        if self.axes.iter().zip(extent).any(reaches_zero) { range.hull(Interval::point(0.0)) } else { range }
    }

    /// Whether a box is too small for the spline to bend much in it.
    pub(super) fn is_resolved(&self, extent: [[f64; 2]; 3]) -> bool {
        let cells = |c: usize| self.axes[c].in_cells(extent[c][1]) - self.axes[c].in_cells(extent[c][0]);
        (0..3).all(|c| cells(c) <= self.extremes().smooth_cells[c])
    }
}

/// A hash that tells tables apart by their contents.
pub fn digest(numbers: impl IntoIterator<Item = f64>) -> u64 {
    let mix = |hash: u64, number: f64| {
        (hash.rotate_left(29) ^ number.to_bits()).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    numbers.into_iter().fold(1, mix)
}

/// The distance between neighbouring coefficients along an axis.
pub(super) fn stride(axes: &[Basis; 3], axis: usize) -> usize {
    axes[..axis].iter().map(Basis::size).product()
}

/// Replaces each line of an array along the axis that has this `stride` and `count`. The new lines may have another length.
fn along_axis(array: &[f64], stride: usize, count: usize, change: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let (mut result, mut line) = (Vec::new(), vec![0.0; count]);
    for (index, block) in array.chunks_exact(stride * count).enumerate() {
        for offset in 0..stride {
            line.iter_mut()
                .zip(block[offset..].iter().step_by(stride))
                .for_each(|(own, value)| *own = *value);
            let changed = change(&line);
            if result.is_empty() {
                let length = array.len() / count * changed.len();
                result.reserve_exact(length + PADDING);
                result.resize(length, 0.0);
            }
            let places = result[index * stride * changed.len() + offset..].iter_mut().step_by(stride);
            places.zip(changed).for_each(|(own, value)| *own = value);
        }
    }
    result
}
