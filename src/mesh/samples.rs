//! Fields at the sample points: projection of data, and the values behind every norm and error.

use std::ops::Range;

use super::{Field, Mesh};
use crate::element::{SAMPLE_POINTS, gauss, legendre};
use crate::lanes::*;
use crate::parallel;

/// The sample points of some cells of one row, as `[point][cell]`.
pub(crate) struct Patch {
    row: usize,
    columns: Range<usize>,
    /// ξ, η and the weight of each point of the reference cell.
    reference: Vec<[f64; 3]>,
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f64>,
    /// The area that each point stands for.
    pub(crate) weight: Vec<f64>,
}

impl Mesh {
    /// The results of `work` on patches that cover the mesh, in an order that threads do not change.
    pub(crate) fn map_patches<R: Send>(&self, work: impl Fn(&Patch) -> R + Sync) -> Vec<R> {
        const CELLS: usize = 64;
        let starts = (0..self.y.cells).flat_map(|j| (0..self.x.cells).step_by(CELLS).map(move |i| (i, j)));
        let starts: Vec<_> = starts.collect();
        parallel::map(&starts, |&(i, j)| work(&Patch::new(self, j, i..self.x.cells.min(i + CELLS))))
    }

    /// The L2 projection of `data`, which gives its values on a patch.
    pub(crate) fn project<E: Send>(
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
    pub(crate) fn level(&self, values: &mut [f64]) {
        let means = self.coefficients(&[[0, 0]], values);
        values.chunks_exact_mut(means.len()).for_each(|values| values.copy_from_slice(&means));
    }

    fn new(mesh: &Mesh, row: usize, columns: Range<usize>) -> Self {
        let (along, across) =
            (gauss(SAMPLE_POINTS), gauss(if mesh.dimensions == 1 { 1 } else { SAMPLE_POINTS }));
        let reference: Vec<_> =
            across.iter().flat_map(|&(eta, v)| along.iter().map(move |&(xi, w)| [xi, eta, v * w])).collect();
        let [mut x, mut y, mut weight] =
            [(); 3].map(|()| Vec::with_capacity(reference.len() * columns.len()));
        let (low, dx, dy) = (mesh.x.low, mesh.x.spacing(), mesh.y.spacing());
        let cells =
            || mesh.edges[columns.start..=columns.end].windows(2).map(|ends| (ends[0], ends[1] - ends[0]));
        for &[xi, eta, share] in &reference {
            x.extend(cells().map(|(left, width)| low + (left + (xi + 0.5) * width) * dx));
            y.resize(x.len(), mesh.y.position(row as f64 + eta + 0.5));
            weight.extend(cells().map(|(_, width)| share * dx * dy * width));
        }
        Self { row, columns, reference, x, y, weight }
    }

    /// The integral over the patch of a function with these values.
    pub(crate) fn integral(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        values.into_iter().zip(&self.weight).map(|(value, weight)| value * weight).sum()
    }

    /// The values of a field on this mesh.
    pub(crate) fn values(&self, field: &Field) -> Vec<f64> {
        let mut values = vec![0.0; self.x.len()];
        for (sums, &[xi, eta, _]) in values.chunks_exact_mut(self.columns.len()).zip(&self.reference) {
            for (m, &[p, q]) in field.modes.iter().enumerate() {
                let line = &field.row(self.row).line(m)[self.columns.clone()];
                accumulate(sums, line, legendre(p, xi) * legendre(q, eta));
            }
        }
        values
    }

    /// The projection of values, as `[mode][cell]`.
    fn coefficients(&self, modes: &[[usize; 2]], values: &[f64]) -> Vec<f64> {
        let cells = self.columns.len();
        let mut coefficients = vec![0.0; modes.len() * cells];
        for (sums, &[p, q]) in coefficients.chunks_exact_mut(cells).zip(modes) {
            for (line, &[xi, eta, share]) in values.chunks_exact(cells).zip(&self.reference) {
                accumulate(sums, line, share * legendre(p, xi) * legendre(q, eta));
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
