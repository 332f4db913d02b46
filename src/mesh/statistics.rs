//! Ranges and sizes of a field, most of them from its cell means alone.

use super::Field;
use crate::element::right_value;
use crate::lanes::WIDEST;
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

    /// The largest difference between the means of neighbouring cells, or of a cell and what lies outside it.
    pub(crate) fn steepest_step(&self) -> f64 {
        let continued = |i: isize, j: isize| self.x.cell(i).map_or(0.0, |i| self.continued_row(j).line(0)[i]);
        let cells =
            (-1..self.y.cells as isize).flat_map(|j| (-1..self.x.cells as isize).map(move |i| (i, j)));
        let step = |(i, j)| {
            (continued(i + 1, j) - continued(i, j)).abs().max((continued(i, j + 1) - continued(i, j)).abs())
        };
        cells.map(step).fold(0.0, f64::max)
    }

    /// The two neighbouring cells of the domain whose means differ most: the first one, and both means.
    pub(crate) fn steepest_face(&self) -> Option<([usize; 2], [f64; 2])> {
        let (mut steepest, mut most) = (None, 0.0);
        for (j, line) in self.lines_of_means().enumerate() {
            let above = self.row((j + 1).min(self.y.cells - 1)).line(0);
            for (i, &mean) in line.iter().enumerate() {
                for next in [line[(i + 1).min(line.len() - 1)], above[i]] {
                    if (next - mean).abs() > most {
                        (steepest, most) = (Some(([i, j], [mean, next])), (next - mean).abs());
                    }
                }
            }
        }
        steepest
    }

    pub(crate) fn median_mean(&self) -> f64 {
        let mut means = self.lines_of_means().collect::<Vec<_>>().concat();
        sort(&mut means);
        means[means.len() / 2]
    }

    /// The root mean square of the cell means: about their own mean, and about zero.
    pub(crate) fn mean_statistics(&self) -> [f64; 2] {
        let count = (self.x.cells * self.y.cells) as f64;
        let mean = self.fold_means(0.0, |sum, mean| sum + mean) / count;
        let spread = (self.fold_means(0.0, |sum, value| sum + (value - mean).powi(2)) / count).sqrt();
        [spread, spread.hypot(mean)]
    }

    /// The cells `(i, j)` whose polynomial may leave a range, to judge by each mode's value at a corner.
    pub(crate) fn cells_reaching_beyond(
        &self,
        [low, high]: [f64; 2],
    ) -> impl Iterator<Item = (usize, usize)> {
        let starts = (0..self.y.cells).flat_map(|j| (0..self.x.cells).step_by(WIDEST).map(move |i| (i, j)));
        starts.flat_map(move |(first, j)| {
            let (row, mut reach) = (self.row(j), [0.0; WIDEST]);
            for (m, &[p, q]) in self.modes.iter().enumerate().skip(1) {
                let values = reach.iter_mut().zip(&row.line(m)[first..][..WIDEST]);
                values.for_each(|(reach, u)| *reach += u.abs() * (right_value(p) * right_value(q)));
            }
            let cells = (first..self.x.cells).zip(&row.line(0)[first..]).zip(reach);
            cells
                .filter(move |&((_, mean), reach)| mean - reach < low || mean + reach > high)
                .map(move |((i, _), _)| (i, j))
        })
    }

    /// ∫ u², on a mesh that is not graded.
    pub(crate) fn square_integral(&self) -> f64 {
        let lines = (0..self.y.cells).flat_map(|j| (0..self.modes.len()).map(move |m| self.row(j).line(m)));
        let sum: f64 = lines.map(|line| line[..self.x.cells].iter().map(|u| u * u).sum::<f64>()).sum();
        sum * self.x.spacing() * self.y.spacing()
    }
}
