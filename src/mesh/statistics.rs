//! Ranges and sizes of a field, most of them from its cell means alone.

use super::Field;
use crate::order::sort;

/// The range `[least, most]` of no values.
pub(crate) const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// The least range that holds two others.
pub(crate) fn joined(one: [f64; 2], other: [f64; 2]) -> [f64; 2] {
    [if other[0] < one[0] { other[0] } else { one[0] }, if other[1] > one[1] { other[1] } else { one[1] }]
}

impl Field {
    fn lines_of_means(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.y.cells).map(|j| &self.row(j).line(0)[..self.x.cells])
    }

    fn fold_means<T>(&self, start: T, add: impl Fn(T, f64) -> T) -> T {
        self.lines_of_means().fold(start, |so_far, line| line.iter().copied().fold(so_far, &add))
    }

    pub(crate) fn range_of_means(&self) -> [f64; 2] {
        self.fold_means(NO_RANGE, |range, mean| joined(range, [mean; 2]))
    }

    /// The largest magnitude of a cell's mean.
    pub(crate) fn largest_mean(&self) -> f64 {
        let [least, most] = joined([0.0; 2], self.range_of_means());
        most.max(least.abs())
    }

    pub(crate) fn mean_of_means(&self) -> f64 {
        self.fold_means(0.0, |sum, mean| sum + mean) / (self.x.cells * self.y.cells) as f64
    }

    pub(crate) fn median_mean(&self) -> f64 {
        let mut means = self.lines_of_means().collect::<Vec<_>>().concat();
        sort(&mut means);
        means[means.len() / 2]
    }

    /// The root mean square of the cell means: about their own mean, and about zero.
    pub(crate) fn mean_statistics(&self) -> [f64; 2] {
        let count = (self.x.cells * self.y.cells) as f64;
        let mean = self.mean_of_means();
        let spread = (self.fold_means(0.0, |sum, value| sum + (value - mean).powi(2)) / count).sqrt();
        [spread, spread.hypot(mean)]
    }

    /// The root mean square of the field less its cell means.
    pub(crate) fn deviation_within_cells(&self) -> f64 {
        (self.squares_from(1) / (self.x.cells * self.y.cells) as f64).sqrt()
    }

    /// ∫ u², on a mesh that is not graded.
    pub(crate) fn square_integral(&self) -> f64 {
        self.squares_from(0) * self.x.spacing() * self.y.spacing()
    }

    fn squares_from(&self, first_mode: usize) -> f64 {
        let lines =
            (0..self.y.cells).flat_map(|j| (first_mode..self.modes.len()).map(move |m| self.row(j).line(m)));
        lines.map(|line| line[..self.x.cells].iter().map(|u| u * u).sum::<f64>()).sum()
    }
}
