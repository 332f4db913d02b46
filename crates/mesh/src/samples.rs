//! Fields at the sample points: projection of data, and the values behind every norm and error.

use std::ops::Range;

use crate::element::{Element, SAMPLE_POINTS};
use crate::lanes::*;
use crate::{Field, Mesh, parallel};

/// The sample points of some cells of one row, as `[point][cell]`.
pub struct Patch {
    row: usize,
    columns: Range<usize>,
    element: Element,
    /// ξ, η and the weight of each point of the reference cell.
    reference: Vec<[f64; 3]>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The area that each point stands for.
    pub weight: Vec<f64>,
}

impl Mesh {
    /// The results of `work` on patches that cover the mesh, in an order that threads do not change.
    pub fn map_patches<R: Send>(&self, work: impl Fn(&Patch) -> R + Sync) -> Vec<R> {
        const CELLS: usize = 64;
        let starts =
            (0..self.y.cells).flat_map(|j| (0..self.cells_in_row(j)).step_by(CELLS).map(move |i| (i, j)));
        let starts: Vec<_> = starts.collect();
        parallel::map(&starts, |&(i, j)| work(&Patch::new(self, j, i..self.cells_in_row(j).min(i + CELLS))))
    }

    /// The L2 projection of `data`, which gives its values on a patch.
    pub fn project<E: Send>(
        &self,
        degree: usize,
        data: impl Fn(&Patch) -> Result<Vec<f64>, E> + Sync,
    ) -> Result<Field, E> {
        let mut field = Field::zero(self, degree);
        let modes = field.modes.clone();
        let projected = self.map_patches(|patch| {
            Ok((patch.row, patch.columns.clone(), patch.coefficients(&modes, &data(patch)?)))
        });
        for patch in projected {
            let (j, columns, coefficients) = patch?;
            let mut row = field.row_mut(j);
            for (m, line) in coefficients.chunks_exact(columns.len()).enumerate() {
                row.line(m)[columns.clone()].copy_from_slice(line);
            }
            self.x.close(&mut row);
        }
        Ok(field)
    }
}

impl Patch {
    /// Replaces each value by the mean of its cell.
    pub fn level(&self, values: &mut [f64]) {
        let means = self.coefficients(&[[0, 0]], values);
        values.chunks_exact_mut(means.len()).for_each(|values| values.copy_from_slice(&means));
    }

    fn new(mesh: &Mesh, row: usize, columns: Range<usize>) -> Self {
        let (element, reference) = (mesh.element(), mesh.element().rule(SAMPLE_POINTS));
        let [mut x, mut y, mut weight] =
            [(); 3].map(|()| Vec::with_capacity(reference.len() * columns.len()));
        let (low, dx, dy) = (mesh.x.low, mesh.x.spacing(), mesh.y.spacing());
        let cells =
            || mesh.edges[columns.start..=columns.end].windows(2).map(|ends| (ends[0], ends[1] - ends[0]));
        for &[xi, eta, share] in &reference {
            if let Some(triangles) = &mesh.triangles {
                let cells = row * mesh.x.cells + columns.start..row * mesh.x.cells + columns.end;
                let points = triangles.frames[cells.clone()].iter().map(|frame| frame.point([xi, eta]));
                x.extend(points.clone().map(|point| point[0]));
                y.extend(points.map(|point| point[1]));
                weight.extend(triangles.areas[cells].iter().map(|area| share * area));
                continue;
            }
            x.extend(cells().map(|(left, width)| low + (left + (xi + 0.5) * width) * dx));
            y.resize(x.len(), mesh.y.position(row as f64 + eta + 0.5));
            weight.extend(cells().map(|(_, width)| share * dx * dy * width));
        }
        Self { row, columns, element, reference, x, y, weight }
    }

    /// The integral over the patch of a function with these values.
    pub fn integral(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        values.into_iter().zip(&self.weight).map(|(value, weight)| value * weight).sum()
    }

    /// The values of a field on this mesh.
    pub fn values(&self, field: &Field) -> Vec<f64> {
        let mut values = vec![0.0; self.x.len()];
        for (sums, &[xi, eta, _]) in values.chunks_exact_mut(self.columns.len()).zip(&self.reference) {
            for (m, &degrees) in field.modes.iter().enumerate() {
                let line = &field.row(self.row).line(m)[self.columns.clone()];
                accumulate(sums, line, self.element.mode_at(degrees, [xi, eta]));
            }
        }
        values
    }

    /// The projection of values, as `[mode][cell]`.
    fn coefficients(&self, modes: &[[usize; 2]], values: &[f64]) -> Vec<f64> {
        let cells = self.columns.len();
        let mut coefficients = vec![0.0; modes.len() * cells];
        for (sums, &degrees) in coefficients.chunks_exact_mut(cells).zip(modes) {
            for (line, &[xi, eta, share]) in values.chunks_exact(cells).zip(&self.reference) {
                accumulate(sums, line, share * self.element.mode_at(degrees, [xi, eta]));
            }
        }
        coefficients
    }
}

fn accumulate(sums: &mut [f64], line: &[f64], factor: f64) {
    with_lanes!(|_simd| {
        for (sum, value) in sums.iter_mut().zip(line) {
            *sum += factor * value;
        }
    });
}
