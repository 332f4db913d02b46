//! −ΔΦ = ρ on a periodic uniform mesh, by the local DG method of one degree more than ρ.
//!
//! The operator is block-circulant, so a Fourier transform of each mode leaves one small system for each wave
//! vector (see `symbol`). Those are solved once. A solve is then two transforms and a small product: direct,
//! and O(N log N) for any cell count. The mean of ρ is dropped, and Φ has mean zero.

mod fourier;
mod gradient;
mod symbol;

use std::sync::Arc;

pub(crate) use fourier::Fourier;

use crate::lanes::*;
use crate::mesh::{Field, Mesh};
use crate::parallel;
use fourier::halves;

/// Rows transformed together in x: one vector of them as real parts, and one as imaginary parts.
const GROUP: usize = 2 * WIDEST;

/// A *block* is [`WIDEST`] consecutive wave numbers in x, and a *part* is real or imaginary.
#[derive(Clone)]
pub(crate) struct Poisson {
    plan: Arc<Plan>,
    /// ρ transformed in x, as `[j][block][part][mode][lane]`.
    rows: Buffer,
    /// Φ transformed in x, as `[block][part][j][mode][lane]`.
    columns: Buffer,
    potential: Field,
    bands: Vec<Scratch>,
}

struct Plan {
    mesh: Mesh,
    source_modes: usize,
    potential_modes: usize,
    /// The data are real, so only these wave numbers in x are kept.
    waves: usize,
    blocks: usize,
    band_rows: usize,
    band_blocks: usize,
    in_x: Fourier,
    in_y: Fourier,
    response: symbol::Response,
}

#[derive(Clone)]
struct Scratch {
    /// `[part][i or j][mode][lane]`
    sequences: Buffer,
    transform: Buffer,
}

impl Poisson {
    /// For sources of the given degree.
    pub(crate) fn new(mesh: &Mesh, degree: usize) -> Self {
        let (nx, ny) = (mesh.x.cells, mesh.y.cells);
        let potential = Field::zero(mesh, degree + 1);
        let source_modes = potential.modes.iter().filter(|[p, q]| p + q <= degree).count();
        let blocks = (nx / 2 + 1).div_ceil(WIDEST);
        let plan = Plan {
            mesh: mesh.clone(),
            source_modes,
            potential_modes: potential.modes.len(),
            waves: nx / 2 + 1,
            blocks,
            band_rows: parallel::band_height(ny, nx).next_multiple_of(GROUP),
            band_blocks: parallel::band_height(blocks, GROUP * ny),
            in_x: Fourier::new(nx),
            in_y: Fourier::new(ny),
            response: symbol::Response::new(mesh, &potential.modes, source_modes),
        };
        let sequences = plan.potential_modes * WIDEST;
        let scratch = Scratch {
            sequences: Buffer::new(2 * nx.max(ny) * sequences),
            transform: Buffer::new(
                plan.in_x.scratch_length(sequences).max(plan.in_y.scratch_length(sequences)),
            ),
        };
        Self {
            rows: Buffer::new(ny * blocks * 2 * source_modes * WIDEST),
            columns: Buffer::new(blocks * 2 * ny * sequences),
            potential,
            bands: vec![scratch; ny.div_ceil(plan.band_rows).max(blocks.div_ceil(plan.band_blocks))],
            plan: Arc::new(plan),
        }
    }

    /// Finds Φ, for [`Self::derivative`].
    pub(crate) fn solve(&mut self, source: &Field) {
        let Self { plan, rows, columns, potential, bands } = self;
        let ny = plan.mesh.y.cells;
        let (row_size, block_size) = (rows.len() / ny, columns.len() / plan.blocks);
        let tasks = rows.chunks_mut(plan.band_rows * row_size).zip(&mut *bands).enumerate();
        parallel::for_each(tasks, |(band, (spectra, scratch))| {
            for (group, spectra) in spectra.chunks_mut(GROUP * row_size).enumerate() {
                plan.transform_rows(source, band * plan.band_rows + group * GROUP, spectra, scratch);
            }
        });
        let tasks = columns.chunks_mut(plan.band_blocks * block_size).zip(&mut *bands).enumerate();
        parallel::for_each(tasks, |(band, (columns, scratch))| {
            for (block, column) in (band * plan.band_blocks..).zip(columns.chunks_exact_mut(block_size)) {
                plan.solve_block(rows, block, column, scratch);
            }
        });
        parallel::for_each(potential.bands(plan.band_rows).zip(bands), |(rows, scratch)| {
            for (j, mut row) in rows {
                if j.is_multiple_of(GROUP) {
                    plan.restore_rows(columns, j, scratch);
                }
                let (part, stride) = (j % GROUP / WIDEST, plan.potential_modes * WIDEST);
                let values =
                    &scratch.sequences[part * plan.mesh.x.cells * stride..][..plan.mesh.x.cells * stride];
                for m in 0..plan.potential_modes {
                    let cells = row.line(m).iter_mut().zip(values.chunks_exact(stride));
                    cells.for_each(|(value, cell)| *value = cell[m * WIDEST + j % WIDEST]);
                }
                plan.mesh.x.close(&mut row);
            }
        });
    }

    /// Sets `result` to `factor` times the derivative of Φ in x (`direction` 0) or y (1).
    pub(crate) fn derivative(&self, direction: usize, factor: f64, result: &mut Field) {
        let Plan { mesh, band_rows, .. } = &*self.plan;
        parallel::for_each(result.bands(*band_rows), |rows| {
            for (j, mut row) in rows {
                gradient::derivative(mesh, &self.potential, j, direction, factor, &mut row);
                mesh.x.close(&mut row);
            }
        });
    }
}

impl Plan {
    /// Transforms a group of rows. Two real rows A and B go in as Z = A + i B, and come apart by
    /// 2 Aₖ = Zₖ + Z̄₋ₖ and 2i Bₖ = Zₖ − Z̄₋ₖ.
    fn transform_rows(&self, source: &Field, first: usize, spectra: &mut [f64], scratch: &mut Scratch) {
        let (nx, stride) = (self.mesh.x.cells, self.source_modes * WIDEST);
        let mut parts = halves(&mut scratch.sequences[..2 * nx * stride]);
        for n in 0..GROUP {
            // Rows past the last one are the field's row of zeros.
            let row = source.row(self.mesh.y.cells.min(first + n));
            for m in 0..self.source_modes {
                let cells = parts[n / WIDEST].chunks_exact_mut(stride).zip(row.line(m));
                cells.for_each(|(cell, value)| cell[m * WIDEST + n % WIDEST] = *value);
            }
        }
        let [real, imaginary] = &mut parts;
        self.in_x.transform([real, imaginary], &mut scratch.transform);
        for (n, spectrum) in spectra.chunks_exact_mut(self.blocks * 2 * stride).enumerate() {
            let (even, odd, sign) =
                if n < WIDEST { (&*real, &*imaginary, 0.5) } else { (&*imaginary, &*real, -0.5) };
            for k in 0..self.waves {
                let [own, mirror] = [k, if k == 0 { 0 } else { nx - k }].map(|k| k * stride + n % WIDEST);
                let place = k / WIDEST * 2 * stride + k % WIDEST;
                for mode in (0..stride).step_by(WIDEST) {
                    spectrum[place + mode] = 0.5 * (even[own + mode] + even[mirror + mode]);
                    spectrum[place + mode + stride] = sign * (odd[own + mode] - odd[mirror + mode]);
                }
            }
        }
    }

    fn solve_block(&self, rows: &[f64], block: usize, column: &mut [f64], scratch: &mut Scratch) {
        let stride = self.source_modes * WIDEST;
        let mut source = halves(&mut scratch.sequences[..2 * self.mesh.y.cells * stride]);
        for (j, row) in rows.chunks_exact(self.blocks * 2 * stride).enumerate() {
            for (part, source) in source.iter_mut().enumerate() {
                source[j * stride..][..stride].copy_from_slice(&row[(2 * block + part) * stride..][..stride]);
            }
        }
        let ([real, imaginary], [potential_real, potential_imaginary]) = (source, halves(column));
        self.in_y.transform([real, imaginary], &mut scratch.transform);
        with_lanes!(|simd| self.response.apply(
            simd,
            block,
            [real, imaginary],
            [potential_real, potential_imaginary]
        ));
        self.in_y.transform([potential_imaginary, potential_real], &mut scratch.transform);
    }

    /// The inverse of [`Self::transform_rows`], which leaves the rows in the scratch's sequences.
    fn restore_rows(&self, columns: &[f64], first: usize, scratch: &mut Scratch) {
        let (nx, ny, stride) = (self.mesh.x.cells, self.mesh.y.cells, self.potential_modes * WIDEST);
        let [real, imaginary] = halves(&mut scratch.sequences[..2 * nx * stride]);
        for k in 0..self.waves {
            let mirror = if k == 0 { 0 } else { nx - k };
            for lane in 0..WIDEST {
                // Rows past the last one are not read back, so any row will do for them.
                let [a, b] = [lane, lane + WIDEST]
                    .map(|n| (k / WIDEST * 2 * ny + (first + n).min(ny - 1)) * stride + k % WIDEST);
                for mode in (0..stride).step_by(WIDEST) {
                    let [a_re, a_im, b_re, b_im] =
                        [a, a + ny * stride, b, b + ny * stride].map(|at| columns[at + mode]);
                    let [own, mirror] = [k, mirror].map(|k| k * stride + mode + lane);
                    (real[mirror], imaginary[mirror]) = (a_re + b_im, b_re - a_im);
                    (real[own], imaginary[own]) = (a_re - b_im, b_re + a_im);
                }
            }
        }
        self.in_x.transform([imaginary, real], &mut scratch.transform);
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
            for coarse in [vec![13], vec![17, 23], vec![37, 16]] {
                let fine: Vec<_> = coarse.iter().map(|cells| 2 * cells).collect();
                let order = (gradient_error(&coarse, degree) / gradient_error(&fine, degree)).log2();
                assert!(order > degree as f64 + 0.9, "degree {degree} on {coarse:?}: order {order}");
            }
        }
    }
}
