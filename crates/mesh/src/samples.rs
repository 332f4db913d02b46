//! Fields at the sample points: projection of data, and the values behind every norm and error.

use std::ops::Range;

use crate::element::{Element, SAMPLE_POINTS};
use crate::lanes::*;
use crate::{Field, Geometry, parallel};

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

/// Quadrature on any mesh.
pub trait Quadrature: Geometry {
    /// The results of `work` on patches that cover the mesh, in an order that threads do not change.
    fn map_patches<R: Send>(&self, work: impl Fn(&Patch) -> R + Sync) -> Vec<R> {
        /// Enough to fill a formula's batches, and few enough for a patch to stay in the cache.
        const CELLS: usize = 64;
        let layout = self.layout();
        let starts =
            (0..layout.rows).flat_map(|j| (0..layout.cells_in_row(j)).step_by(CELLS).map(move |i| (i, j)));
        let starts: Vec<_> = starts.collect();
        parallel::map(&starts, |&(i, j)| work(&Patch::new(self, j, i..layout.cells_in_row(j).min(i + CELLS))))
    }

    /// The L2 projection of `data`, which gives its values on a patch.
    fn project<E: Send>(
        &self,
        degree: usize,
        data: impl Fn(&Patch) -> Result<Vec<f64>, E> + Sync,
    ) -> Result<Field, E> {
        let mut field = Field::zero(self.layout(), degree);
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
            self.layout().close(&mut row);
        }
        Ok(field)
    }
}

impl<G: Geometry + ?Sized> Quadrature for G {}

impl Patch {
    /// Replaces each value by the mean of its cell.
    pub fn level(&self, values: &mut [f64]) {
        let means = self.coefficients(&[[0, 0]], values);
        values.chunks_exact_mut(means.len()).for_each(|values| values.copy_from_slice(&means));
    }

    fn new(mesh: &(impl Geometry + ?Sized), row: usize, columns: Range<usize>) -> Self {
        let (element, reference) = (mesh.element(), mesh.element().rule(SAMPLE_POINTS));
        let [mut x, mut y] = [(); 2].map(|()| vec![0.0; reference.len() * columns.len()]);
        let (mut weight, areas, unit) =
            (Vec::with_capacity(x.len()), &mesh.cell_areas(row)[columns.clone()], mesh.area_unit());
        let lines = x.chunks_exact_mut(columns.len()).zip(y.chunks_exact_mut(columns.len()));
        for ((x, y), &[xi, eta, fraction]) in lines.zip(&reference) {
            mesh.fill_points([columns.start, row], [xi, eta], x, y);
            weight.extend(areas.iter().map(|area| fraction * unit * area));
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
            for (line, &[xi, eta, weight]) in values.chunks_exact(cells).zip(&self.reference) {
                accumulate(sums, line, weight * self.element.mode_at(degrees, [xi, eta]));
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
