//! −ΔΦ = ρ on a periodic uniform mesh, by the local DG method of one degree more than ρ.
//!
//! The operator is block-circulant, so a Fourier transform of each mode leaves one small system for each wave
//! vector (see `symbol`). Those are solved once. A solve is then two transforms and a small product: direct,
//! and O(N log N) for any cell count. The mean of ρ is dropped, and Φ has mean zero.

mod gradient;
mod symbol;

use std::sync::Arc;

use num_complex::Complex64 as Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftPlanner};

use crate::lanes::*;
use crate::mesh::{Field, Mesh};
use crate::parallel;

#[derive(Clone)]
pub(crate) struct Poisson {
    plan: Arc<Plan>,
    /// ρ transformed in x, as `[j][mode][kx]`.
    rows: Vec<Complex>,
    /// Φ transformed in x, as `[kx][mode][j]`.
    columns: Vec<Complex>,
    potential: Field,
    bands: Vec<Scratch>,
}

struct Plan {
    mesh: Mesh,
    source_modes: usize,
    potential_modes: usize,
    /// The wave numbers in x that a real transform keeps.
    waves: usize,
    row_height: usize,
    wave_height: usize,
    forward_x: Arc<dyn RealToComplex<f64>>,
    inverse_x: Arc<dyn ComplexToReal<f64>>,
    forward_y: Arc<dyn Fft<f64>>,
    inverse_y: Arc<dyn Fft<f64>>,
    response: symbol::Response,
}

#[derive(Clone)]
struct Scratch {
    real: Vec<f64>,
    spectrum: Vec<Complex>,
    transform: Vec<Complex>,
}

const CONSISTENT: &str = "the buffers were sized by the plans";

impl Poisson {
    /// For sources of the given degree.
    pub(crate) fn new(mesh: &Mesh, degree: usize) -> Self {
        let (nx, ny) = (mesh.x.cells, mesh.y.cells);
        let potential = Field::zero(mesh, degree + 1);
        let source_modes = potential.modes.iter().filter(|[p, q]| p + q <= degree).count();
        let (mut real, mut complex) = (RealFftPlanner::new(), FftPlanner::new());
        let waves = nx / 2 + 1;
        let plan = Plan {
            mesh: mesh.clone(),
            source_modes,
            potential_modes: potential.modes.len(),
            waves,
            row_height: parallel::band_height(ny, nx),
            wave_height: parallel::band_height(waves, 2 * ny),
            forward_x: real.plan_fft_forward(nx),
            inverse_x: real.plan_fft_inverse(nx),
            forward_y: complex.plan_fft_forward(ny),
            inverse_y: complex.plan_fft_inverse(ny),
            response: symbol::Response::new(mesh, &potential.modes, source_modes),
        };
        let in_x = plan.forward_x.get_scratch_len().max(plan.inverse_x.get_scratch_len());
        let in_y = plan.forward_y.get_inplace_scratch_len().max(plan.inverse_y.get_inplace_scratch_len());
        let zeros = |length: usize| vec![Complex::ZERO; length];
        let scratch =
            Scratch { real: vec![0.0; nx], spectrum: zeros(waves), transform: zeros(in_x.max(in_y)) };
        Self {
            rows: zeros(ny * source_modes * waves),
            columns: zeros(waves * plan.potential_modes * ny),
            potential,
            bands: vec![scratch; ny.div_ceil(plan.row_height).max(waves.div_ceil(plan.wave_height))],
            plan: Arc::new(plan),
        }
    }

    /// Finds Φ, for [`Self::derivative`].
    pub(crate) fn solve(&mut self, source: &Field) {
        self.transform_rows(source);
        self.solve_columns();
        self.restore_rows();
    }

    /// Sets `result` to `factor` times the derivative of Φ in x (`direction` 0) or y (1).
    pub(crate) fn derivative(&self, direction: usize, factor: f64, result: &mut Field) {
        let Plan { mesh, row_height, .. } = &*self.plan;
        parallel::for_each(result.bands(*row_height), |rows| {
            for (j, mut row) in rows {
                gradient::derivative(mesh, &self.potential, j, direction, factor, &mut row);
                mesh.x.close(&mut row);
            }
        });
    }

    fn transform_rows(&mut self, source: &Field) {
        let plan = &*self.plan;
        let lines = plan.row_height * plan.source_modes;
        let bands = self.rows.chunks_mut(lines * plan.waves).zip(&mut self.bands).enumerate();
        parallel::for_each(bands, |(band, (spectra, scratch))| {
            for (line, spectrum) in (band * lines..).zip(spectra.chunks_exact_mut(plan.waves)) {
                let values = source.row(line / plan.source_modes).line(line % plan.source_modes);
                scratch.real.copy_from_slice(&values[..plan.mesh.x.cells]);
                let real = &mut scratch.real;
                plan.forward_x
                    .process_with_scratch(real, spectrum, &mut scratch.transform)
                    .expect(CONSISTENT);
            }
        });
    }

    fn solve_columns(&mut self) {
        let (plan, rows) = (&*self.plan, &self.rows);
        let ny = plan.mesh.y.cells;
        let size = plan.potential_modes * ny;
        let bands = self.columns.chunks_mut(plan.wave_height * size).zip(&mut self.bands).enumerate();
        parallel::for_each(bands, |(band, (columns, scratch))| {
            for (kx, column) in (band * plan.wave_height..).zip(columns.chunks_exact_mut(size)) {
                let source = &mut column[..plan.source_modes * ny];
                for (m, line) in source.chunks_exact_mut(ny).enumerate() {
                    copy_strided(line, &rows[m * plan.waves + kx..], plan.source_modes * plan.waves);
                }
                plan.forward_y.process_with_scratch(source, &mut scratch.transform);
                with_lanes!(|simd| plan.response.apply(simd, kx, column));
                plan.inverse_y.process_with_scratch(column, &mut scratch.transform);
            }
        });
    }

    fn restore_rows(&mut self) {
        let (plan, columns) = (&*self.plan, &self.columns);
        let (nx, ny) = (plan.mesh.x.cells, plan.mesh.y.cells);
        parallel::for_each(self.potential.bands(plan.row_height).zip(&mut self.bands), |(rows, scratch)| {
            let Scratch { spectrum, transform, .. } = scratch;
            for (j, mut row) in rows {
                for m in 0..plan.potential_modes {
                    copy_strided(spectrum, &columns[m * ny + j..], plan.potential_modes * ny);
                    // These are real but for rounding, which the transform would refuse.
                    spectrum[0].im = 0.0;
                    if nx.is_multiple_of(2) {
                        spectrum[nx / 2].im = 0.0;
                    }
                    plan.inverse_x
                        .process_with_scratch(spectrum, &mut row.line(m)[..nx], transform)
                        .expect(CONSISTENT);
                }
                plan.mesh.x.close(&mut row);
            }
        });
    }
}

fn copy_strided(line: &mut [Complex], from: &[Complex], stride: usize) {
    for (index, value) in line.iter_mut().enumerate() {
        *value = from[index * stride];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::{Axis, Boundary};

    /// The root-mean-square error of ∇Φ for Φ = sin(x + 1) cos(2y), with a constant added to the source.
    fn gradient_error(cells: &[usize], degree: usize) -> f64 {
        let axis = |&cells: &usize| Axis {
            low: 0.0,
            high: std::f64::consts::TAU,
            cells,
            boundary: Boundary::Periodic,
        };
        let mesh = Mesh::uniform(&cells.iter().map(axis).collect::<Vec<_>>());
        let k = if cells.len() == 2 { 2.0 } else { 0.0 };
        let source = |(x, y): (&f64, &f64)| (1.0 + k * k) * (x + 1.0).sin() * (k * y).cos() + 3.0;
        let source =
            mesh.project::<()>(degree, |patch| Ok(patch.x.iter().zip(&patch.y).map(source).collect()));
        let mut poisson = Poisson::new(&mesh, degree);
        poisson.solve(&source.unwrap());
        let mut derivative = Field::zero(&mesh, degree + 1);
        let mut square = 0.0;
        for direction in 0..cells.len() {
            poisson.derivative(direction, 1.0, &mut derivative);
            let exact = |x: f64, y: f64| {
                [(x + 1.0).cos() * (k * y).cos(), -k * (x + 1.0).sin() * (k * y).sin()][direction]
            };
            let sums = mesh.map_patches(|patch| {
                let errors = patch.values(&derivative).into_iter().enumerate();
                errors
                    .map(|(n, value)| patch.weight[n] * (value - exact(patch.x[n], patch.y[n])).powi(2))
                    .sum::<f64>()
            });
            square += sums.iter().sum::<f64>();
        }
        (square / mesh.area()).sqrt()
    }

    #[test]
    fn the_gradient_converges_for_odd_even_and_prime_cell_counts() {
        for degree in 0..4 {
            for coarse in [vec![13], vec![17, 23]] {
                let fine: Vec<_> = coarse.iter().map(|cells| 2 * cells).collect();
                let order = (gradient_error(&coarse, degree) / gradient_error(&fine, degree)).log2();
                assert!(order > degree as f64 + 0.9, "degree {degree} on {coarse:?}: order {order}");
            }
        }
    }
}
