//! Ranges and sizes of a field, most of them from its cell means alone.

use crate::Field;
use crate::sort::sort;

/// The range `[min, max]` of no values.
pub const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// The smallest range that contains two others.
pub fn joined(one: [f64; 2], other: [f64; 2]) -> [f64; 2] {
    [if other[0] < one[0] { other[0] } else { one[0] }, if other[1] > one[1] { other[1] } else { one[1] }]
}

impl Field {
    fn lines_of_means(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.layout.rows).map(|j| &self.row(j).line(0)[..self.layout.cells_in_row(j)])
    }

    fn fold_means<T>(&self, start: T, add: impl Fn(T, f64) -> T) -> T {
        self.lines_of_means().fold(start, |so_far, line| line.iter().copied().fold(so_far, &add))
    }

    pub fn range_of_means(&self) -> [f64; 2] {
        self.fold_means(NO_RANGE, |range, mean| joined(range, [mean; 2]))
    }

    /// The largest magnitude of a cell's mean.
    pub fn largest_mean(&self) -> f64 {
        let [min, max] = joined([0.0; 2], self.range_of_means());
        max.max(min.abs())
    }

    /// Each cell's mean, in the order of the rows.
    pub fn means(&self) -> Vec<f64> {
        self.lines_of_means().collect::<Vec<_>>().concat()
    }

    pub fn median_mean(&self) -> f64 {
        let mut means = self.means();
        sort(&mut means);
        means[means.len() / 2]
    }

    /// The average over the cells of a function of their means, with no regard to their sizes.
    pub fn average(&self, function: impl Fn(f64) -> f64) -> f64 {
        self.fold_means(0.0, |sum, mean| sum + function(mean)) / self.layout.cells as f64
    }

    /// The same average of the mean square of the modes from `first_mode` on.
    pub fn average_square(&self, first_mode: usize) -> f64 {
        let lines = (0..self.layout.rows)
            .flat_map(|j| (first_mode..self.modes.len()).map(move |m| self.row(j).line(m)));
        let squares = lines.map(|line| line[..self.layout.columns].iter().map(|u| u * u).sum::<f64>());
        squares.sum::<f64>() / self.layout.cells as f64
    }
}
