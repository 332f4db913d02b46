//! Ranges and sizes of a field, most of them from its cell means alone.

use crate::element::triangle::Modal;
use crate::sort::sort;
use crate::triangulation::BoundaryEdge;
use crate::{Field, Triangles};

/// The range `[least, most]` of no values.
pub const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// The least range that holds two others.
pub fn joined(one: [f64; 2], other: [f64; 2]) -> [f64; 2] {
    [if other[0] < one[0] { other[0] } else { one[0] }, if other[1] > one[1] { other[1] } else { one[1] }]
}

impl Field {
    fn lines_of_means(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.y.cells).map(|j| &self.row(j).line(0)[..self.cells_in_row(j)])
    }

    fn fold_means<T>(&self, start: T, add: impl Fn(T, f64) -> T) -> T {
        self.lines_of_means().fold(start, |so_far, line| line.iter().copied().fold(so_far, &add))
    }

    pub fn range_of_means(&self) -> [f64; 2] {
        self.fold_means(NO_RANGE, |range, mean| joined(range, [mean; 2]))
    }

    /// The largest magnitude of a cell's mean.
    pub fn largest_mean(&self) -> f64 {
        let [least, most] = joined([0.0; 2], self.range_of_means());
        most.max(least.abs())
    }

    /// The average over the cells of a function of one mode. Triangles are weighted by their areas.
    fn average(&self, mode: usize, function: impl Fn(f64) -> f64) -> f64 {
        let values = (0..self.y.cells).flat_map(|j| &self.row(j).line(mode)[..self.cells_in_row(j)]);
        match &self.triangles {
            Some(cells) => {
                values.zip(&cells.areas).map(|(&u, area)| area * function(u)).sum::<f64>() / cells.area
            }
            None => values.fold(0.0, |sum, &u| sum + function(u)) / self.cell_count() as f64,
        }
    }

    pub fn mean_of_means(&self) -> f64 {
        self.average(0, |mean| mean)
    }

    /// ∫ u over triangles and their slivers.
    pub fn mass_on(&self, triangles: &Triangles) -> f64 {
        let in_sliver = |(edge, integrals): (&BoundaryEdge, &Modal)| {
            self.cell(edge.cell as usize)
                .iter()
                .zip(integrals)
                .skip(1)
                .map(|(u, integral)| u * integral)
                .sum::<f64>()
        };
        triangles.area * self.mean_of_means()
            + triangles.boundary_edges.iter().zip(&triangles.slivers).map(in_sliver).sum::<f64>()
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

    /// The root mean square of the cell means: about their own mean, and about zero.
    pub fn mean_statistics(&self) -> [f64; 2] {
        let mean = self.mean_of_means();
        let spread = self.average(0, |value| (value - mean).powi(2)).sqrt();
        [spread, spread.hypot(mean)]
    }

    /// The root mean square of the field less its cell means.
    pub fn deviation_within_cells(&self) -> f64 {
        (self.squares_from(1) / self.cell_count() as f64).sqrt()
    }

    /// ∫ u², on a mesh that is not graded.
    pub fn square_integral(&self) -> f64 {
        match &self.triangles {
            Some(triangles) => self.squares_from(0) * triangles.area / triangles.count() as f64,
            None => self.squares_from(0) * self.x.spacing() * self.y.spacing(),
        }
    }

    /// A triangle counts by its area over the average one.
    fn squares_from(&self, first_mode: usize) -> f64 {
        if self.triangles.is_some() {
            let of_mode = |mode: usize| self.average(mode, |u| u * u) * self.cell_count() as f64;
            return (first_mode..self.modes.len()).map(of_mode).sum();
        }
        let lines =
            (0..self.y.cells).flat_map(|j| (first_mode..self.modes.len()).map(move |m| self.row(j).line(m)));
        lines.map(|line| line[..self.x.cells].iter().map(|u| u * u).sum::<f64>()).sum()
    }
}
