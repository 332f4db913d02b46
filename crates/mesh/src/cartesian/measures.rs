//! The [`Measures`] of a grid.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::element::{gauss, legendre};
use crate::measures::wave_error;
use crate::{Axis, Field, Grid, Measures, Sizes, parallel};

/// By degree, the noise as a multiple of high differences between cells: a few times what a uniform shift gives.
const NOISE: [f64; 4] = [0.5, 0.06, 6e-3, 6e-3];

impl Measures for Grid {
    fn mean(&self, field: &Field) -> f64 {
        field.average(|mean| mean)
    }

    fn variance_of_means(&self, field: &Field, about: f64) -> f64 {
        field.average(|mean| (mean - about).powi(2))
    }

    fn mean_square(&self, field: &Field, first_mode: usize) -> f64 {
        field.average_square(first_mode)
    }

    fn differentiate(&self, field: &Field, direction: usize, within: Range<usize>, slope: &mut Field) {
        self.central_derivative(field, direction, within, slope);
    }

    fn relax_jumps(&self, field: &mut Field, amounts: &[f64]) {
        (0..self.dimensions).for_each(|direction| self.relax_jumps_along(direction, field, amounts));
    }

    fn sizes(&self, field: &Field, is_limited: bool) -> Sizes {
        let k = field.degree;
        let next_mode = 0.5 / f64::sqrt(((2 * k + 1) * (2 * k + 3)) as f64);
        // A limiter empties the highest modes at a jump, which then shows only in the means.
        let roughness = differences(self, field, k, k.min(2) + 2)
            .max(differences(self, field, 0, 2 * k + 2) / f64::from(1 << (2 * k)));
        // In 1D a shock meets a new cell only now and then. In 2D it always does somewhere.
        let noise = NOISE[if is_limited && self.dimensions == 2 { k.min(1) } else { k }] * roughness;
        Sizes { space_error: next_mode * differences(self, field, k, 1), noise }
    }

    fn distance(&self, field: &Field, coarse: &dyn Measures, coarse_field: &Field) -> f64 {
        let squares = |x: &[f64], y: &[f64]| {
            let pairs =
                self.values_on_grid(field, x, y).into_iter().zip(coarse.values_on_grid(coarse_field, x, y));
            pairs.map(|(fine, coarse)| (fine - coarse).powi(2)).collect()
        };
        gauss_average(self, field.degree + 1, squares).sqrt()
    }

    /// The norm of the field's averages against quadratic B-splines three cells wide.
    fn smooth_norm(&self, field: &Field) -> f64 {
        // ∫ B φₚ on each of the spline's three cells.
        let (slope, curve) = (0.5 / f64::sqrt(12.0), f64::sqrt(5.0) / 60.0);
        let weights = [[1.0 / 6.0, slope, curve], [2.0 / 3.0, 0.0, -2.0 * curve], [1.0 / 6.0, -slope, curve]];
        let (columns, rows) = (stencils(self.x, 2).max(1), stencils(self.y, 2).max(1));
        let of_row = |j: usize| {
            let modes = field.modes.iter().enumerate().filter(|(_, [p, q])| *p < 3 && *q < 3);
            let terms = modes.flat_map(|(m, &[p, q])| {
                (0..9).map(|n| (n % 3, n / 3)).map(move |(a, b)| {
                    (weights[a][p] * weights[b][q], &field.continued_row((j + b) as isize).line(m)[a..])
                })
            });
            square_of_sum(columns, terms)
        };
        // The splines overlap, so every other row of them sees the whole field.
        ((0..rows).step_by(2).map(of_row).sum::<f64>() / (columns * rows.div_ceil(2)) as f64).sqrt()
    }

    fn min_error(&self, degree: usize) -> f64 {
        wave_error(TAU / self.cells_across(), degree)
    }

    fn values_on_grid(&self, field: &Field, x: &[f64], y: &[f64]) -> Vec<f64> {
        let basis = |(cell, place): (usize, f64)| (cell, [0, 1, 2, 3].map(|p| legendre(p, place)));
        let columns: Vec<_> =
            x.iter().map(|&x| self.x.grid_inside(x).map(|x| basis(self.locate_x(x)))).collect();
        let y = if self.dimensions == 1 { &[0.5] } else { y };
        let mut values = Vec::with_capacity(x.len() * y.len());
        // Each cell's polynomial in ξ along the present line, made when the line first meets the cell.
        let (mut cell, mut along) = (None, [0.0; 4]);
        for &y in y {
            let Some((j, of_eta)) = self.y.grid_inside(y).map(|y| basis(self.locate_y(y))) else {
                values.resize(values.len() + x.len(), 0.0);
                continue;
            };
            let row = field.row(j);
            values.extend(columns.iter().map(|column| {
                let Some((i, of_xi)) = *column else { return 0.0 };
                if cell.replace(i) != Some(i) {
                    along = [0.0; 4];
                    for (m, &[p, q]) in field.modes.iter().enumerate() {
                        along[p] += row.line(m)[i] * of_eta[q];
                    }
                }
                (0..4).map(|p| along[p] * of_xi[p]).sum()
            }));
            cell = None;
        }
        values
    }

    fn values_at(&self, field: &Field, x: &[f64], y: &[f64]) -> Vec<f64> {
        let value = |(&x, &y)| field.value(self.locate_x(self.x.grid(x)), self.locate_y(self.y.grid(y)));
        x.iter().zip(y).map(value).collect()
    }
}

/// How many stencils that reach this many cells further fit along an axis.
fn stencils(axis: Axis, reach: usize) -> usize {
    if axis.is_periodic() { axis.cells } else { axis.cells.saturating_sub(reach) }
}

/// The sum of squares of the first `count` entries of a weighted sum of lines.
fn square_of_sum<'a>(count: usize, terms: impl Iterator<Item = (f64, &'a [f64])> + Clone) -> f64 {
    let (mut storage, mut square) = ([0.0; 128], 0.0);
    for first in (0..count).step_by(storage.len()) {
        let length = storage.len().min(count - first);
        let sums = &mut storage[..length];
        sums.fill(0.0);
        for (weight, line) in terms.clone() {
            sums.iter_mut().zip(&line[first..]).for_each(|(sum, value)| *sum += weight * value);
        }
        square += sums.iter().map(|sum| sum * sum).sum::<f64>();
    }
    square
}

/// The root mean square of the differences of this `order` between cells, in the modes of one total `degree`.
fn differences(mesh: &Grid, field: &Field, degree: usize, order: usize) -> f64 {
    let mut square = 0.0;
    for [right, up] in [[1, 0], [0, 1]].into_iter().take(mesh.dimensions) {
        for m in (0..field.modes.len()).filter(|&m| field.modes[m][0] + field.modes[m][1] == degree) {
            for j in 0..stencils(mesh.y, up * order) {
                let terms = (0..=order).scan(1.0, |weight: &mut f64, n| {
                    let term = (*weight, &field.continued_row((j + up * n) as isize).line(m)[right * n..]);
                    *weight *= (n as f64 - order as f64) / (n + 1) as f64;
                    Some(term)
                });
                square += square_of_sum(stencils(mesh.x, right * order), terms);
            }
        }
    }
    (square / (mesh.x.cells * mesh.y.cells) as f64).sqrt()
}

/// The average over the domain, by Gauss's rule in each cell, of a function that gives its values on a grid.
fn gauss_average(mesh: &Grid, points: usize, values: impl Fn(&[f64], &[f64]) -> Vec<f64> + Sync) -> f64 {
    let (along, across) = (gauss(points), gauss(if mesh.dimensions == 1 { 1 } else { points }));
    let nodes = (0..mesh.x.cells).flat_map(|i| {
        let (left, width) = (mesh.edges()[i], mesh.width(i));
        along.iter().map(move |&(xi, weight)| (mesh.x.position(left + (xi + 0.5) * width), weight * width))
    });
    let (x, weights): (Vec<_>, Vec<_>) = nodes.unzip();
    // Sampling locates the columns anew at each call, so a call takes several rows.
    let rows: Vec<_> = (0..mesh.y.cells).collect();
    let sums = parallel::map(&rows.chunks(8).collect::<Vec<_>>(), |band| {
        let nodes = band.iter().flat_map(|&j| across.iter().map(move |&(eta, weight)| (j, eta, weight)));
        let y: Vec<_> = nodes.clone().map(|(j, eta, _)| mesh.y.position(j as f64 + 0.5 + eta)).collect();
        let along_line = |line: &[f64]| line.iter().zip(&weights).map(|(u, weight)| u * weight).sum::<f64>();
        let values = values(&x, &y);
        values.chunks(x.len()).zip(nodes).map(|(line, (.., weight))| weight * along_line(line)).sum::<f64>()
    });
    sums.iter().sum::<f64>() / (mesh.x.cells * mesh.y.cells) as f64
}
