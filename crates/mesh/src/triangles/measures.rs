//! The [`Measures`] of triangles.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::element::gauss;
use crate::element::triangle::{CORNERS, Modal, modes_at, on_edge};
use crate::sort::sorted_by;
use crate::triangulation::BoundaryEdge;
use crate::triangulation::plane::{bounds, distance};
use crate::{CellEdge, Field, Measures, Quadrature, Sizes, TriangleMesh, Triangles};

/// By degree, the jumps between the cells of a smooth function's projection, over that projection's error.
const JUMPS: [f64; 4] = [2.0, 2.0, 3.0, 4.0];
/// By degree, the noise as a multiple of the space error: a few times what a uniform shift gives.
const NOISE: [f64; 4] = [0.5, 0.25, 0.15, 0.1];

impl Triangles {
    /// The average of a function of one mode, weighted by the cells' areas.
    fn average(&self, field: &Field, mode: usize, function: impl Fn(f64) -> f64) -> f64 {
        let values =
            (0..field.layout.rows).flat_map(|j| &field.row(j).line(mode)[..field.layout.cells_in_row(j)]);
        values.zip(&self.areas).map(|(&u, area)| area * function(u)).sum::<f64>() / self.area
    }

    /// The integral over each boundary edge's sliver of a field's modes from `first_mode` on.
    pub fn in_slivers(&self, field: &Field, first_mode: usize) -> impl Iterator<Item = f64> {
        let of_edge = move |(edge, integrals): (&BoundaryEdge, &Modal)| {
            let terms = field.cell(edge.cell as usize).into_iter().zip(integrals).skip(first_mode);
            terms.map(|(u, integral)| u * integral).sum::<f64>()
        };
        self.boundary_edges.iter().zip(&self.slivers).map(of_edge)
    }

    /// ∫ u over the triangles and their slivers.
    pub fn mass(&self, field: &Field) -> f64 {
        self.area * self.average(field, 0, |mean| mean) + self.in_slivers(field, 1).sum::<f64>()
    }
}

impl Measures for TriangleMesh {
    fn mean(&self, field: &Field) -> f64 {
        self.triangles.average(field, 0, |mean| mean)
    }

    fn variance_of_means(&self, field: &Field, about: f64) -> f64 {
        self.triangles.average(field, 0, |mean| (mean - about).powi(2))
    }

    fn mean_square(&self, field: &Field, first_mode: usize) -> f64 {
        (first_mode..field.modes.len()).map(|mode| self.triangles.average(field, mode, |u| u * u)).sum()
    }

    fn sliver_mass(&self, field: &Field) -> f64 {
        self.triangles.in_slivers(field, 1).sum()
    }

    fn differentiate(&self, field: &Field, direction: usize, _: Range<usize>, slope: &mut Field) {
        self.triangles.differentiate(field, direction, slope);
    }

    fn relax_jumps(&self, field: &mut Field, amounts: &[f64]) {
        self.triangles.relax_jumps(field, amounts);
    }

    fn sizes(&self, field: &Field, _: bool) -> Sizes {
        let cells = &*self.triangles;
        let degree = field.degree;
        let rule = gauss(degree + 1);
        let traces = [0, 1, 2].map(|edge| {
            rule.iter().map(|&(node, _)| modes_at(degree, on_edge(edge, node + 0.5))).collect::<Vec<_>>()
        });
        let (coefficients, modes) = (field.coefficients(), field.modes.len());
        let value = |CellEdge { cell, edge }, point: usize| {
            let pairs = coefficients[cell * modes..][..modes].iter().zip(&traces[edge][point]);
            pairs.map(|(u, mode)| u * mode).sum::<f64>()
        };
        let square_jump = |[one, other]: [CellEdge; 2]| {
            let at = |(n, &(_, weight)): (usize, &(f64, f64))| {
                weight * (value(one, n) - value(other, degree - n)).powi(2)
            };
            rule.iter().enumerate().map(at).sum::<f64>() * (cells.areas[one.cell] + cells.areas[other.cell])
                / 3.0
        };
        let space_error =
            (cells.interior_edges().map(square_jump).sum::<f64>() / cells.area).sqrt() / JUMPS[degree];
        Sizes { space_error, noise: NOISE[degree] * space_error }
    }

    fn distance(&self, field: &Field, coarse: &dyn Measures, coarse_field: &Field) -> f64 {
        let squares = self.map_patches(|patch| {
            let pairs =
                patch.values(field).into_iter().zip(coarse.values_at(coarse_field, &patch.x, &patch.y));
            patch.integral(pairs.map(|(fine, coarse)| (fine - coarse).powi(2)))
        });
        let mean_square = squares.iter().sum::<f64>() / self.triangles.area;
        if mean_square.is_finite() { mean_square.sqrt() } else { f64::INFINITY }
    }

    /// The norm of the field's averages against the hat function of each vertex.
    fn smooth_norm(&self, field: &Field) -> f64 {
        let cells = &*self.triangles;
        let at_corners = CORNERS.map(|corner| modes_at(1, corner));
        let mut sums = vec![[0.0; 2]; cells.points.len()];
        for (cell, (corners, area)) in cells.triangles.iter().zip(&cells.areas).enumerate() {
            let u = field.cell(cell);
            for (&vertex, modes) in corners.iter().zip(&at_corners) {
                // A linear function's average against a hat is its value a quarter of the way from the centroid.
                let [moment, weight] = &mut sums[vertex as usize];
                *moment += area / 3.0 * (u[0] + (u[1] * modes[1] + u[2] * modes[2]) / 4.0);
                *weight += area / 3.0;
            }
        }
        (sums.iter().map(|[moment, weight]| moment * moment / weight).sum::<f64>() / cells.area).sqrt()
    }

    fn min_error(&self, degree: usize) -> f64 {
        let cells = &*self.triangles;
        let [low, high] = bounds(cells.points.iter().copied());
        let side = (cells.area / cells.count() as f64).sqrt();
        crate::measures::wave_error(TAU * side / (high[0] - low[0]).max(high[1] - low[1]), degree)
    }

    /// Each cell fills in the points that it holds.
    fn values_on_grid(&self, field: &Field, x: &[f64], y: &[f64]) -> Vec<f64> {
        let cells = &*self.triangles;
        let mut values = vec![f64::NAN; x.len() * y.len()];
        let [columns, rows] = [x, y].map(|line| {
            let finite = line.iter().copied().enumerate().filter(|entry| entry.1.is_finite());
            sorted_by(finite.collect(), |entry| entry.1)
        });
        let (Some((left, right)), Some((bottom, top))) =
            (columns.first().zip(columns.last()), rows.first().zip(rows.last()))
        else {
            return values;
        };
        let mut found = Vec::new();
        cells.locator.cells_in([[left.1, bottom.1], [right.1, top.1]], &mut found);
        for cell in found {
            let ([low, high], polynomial) = (bounds(cells.corners(cell)), field.polynomial(cell));
            let ends = cells.boundary_edges_of(cell).map(|edge| cells.boundary_ends(edge));
            let margin = ends.map(|[a, b]| distance(a, b) / 4.0).fold(0.0, f64::max);
            let [columns, rows] = [(0, &columns), (1, &rows)].map(|(c, line)| {
                let first = line.partition_point(|entry| entry.1 < low[c] - margin);
                &line[first..line.partition_point(|entry| entry.1 <= high[c] + margin)]
            });
            for &(j, y) in rows {
                for &(i, at) in columns {
                    let place = cells.frames[cell].place([at, y]);
                    if cells.holds(cell, place) {
                        values[j * x.len() + i] = polynomial.at(place);
                    }
                }
            }
        }
        values
    }

    fn values_at(&self, field: &Field, x: &[f64], y: &[f64]) -> Vec<f64> {
        let cells = &*self.triangles;
        let mut near = 0;
        let value = |(&x, &y): (&f64, &f64)| {
            let place;
            (near, place) = cells.locate_nearest([x, y], near, 1.0);
            field.polynomial(near).at(place)
        };
        x.iter().zip(y).map(value).collect()
    }
}
