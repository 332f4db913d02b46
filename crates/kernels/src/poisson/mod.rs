//! −ΔΦ = ρ on a periodic uniform mesh, by the local DG method of one degree more than ρ.
//!
//! The operator is block-circulant, so a Fourier transform of each mode leaves one small system for each wave
//! vector (see `symbol`). Those are solved once. A solve is then two transforms and a small product: direct,
//! and O(N log N) for any cell count. The mean of ρ is dropped, and Φ has mean zero.

mod fourier;
mod gradient;
mod response;
mod rows;
mod symbol;

use std::sync::Arc;

use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Grid, parallel};

pub use fourier::Fourier;

use fourier::halves;
use response::Response;

/// Rows transformed together in x: one vector of them as real parts, and one as imaginary parts.
const GROUP: usize = 2 * WIDEST;

/// In the layouts below, a *block* is [`WIDEST`] consecutive wave numbers in x, and a *part* is real or imaginary.
#[derive(Clone)]
pub struct Poisson {
    plan: Arc<Plan>,
    /// ρ transformed in x, as `[j][block][part][mode][lane]`.
    rows: Buffer,
    /// Φ transformed in x, as `[block][part][j][mode][lane]`.
    columns: Buffer,
    potential: Field,
    bands: Vec<Scratch>,
}

struct Plan {
    mesh: Grid,
    source_modes: usize,
    potential_modes: usize,
    /// The data are real, so only the wave numbers up to half the cell count are kept.
    blocks: usize,
    band_rows: usize,
    band_blocks: usize,
    in_x: Fourier,
    in_y: Fourier,
    response: Response,
}

#[derive(Clone)]
struct Scratch {
    /// `[part][i or j][mode][lane]`
    sequences: Buffer,
    transform: Buffer,
    /// One block of a group of rows, as `[part][row][mode][lane]`.
    staging: Buffer,
}

impl Poisson {
    /// For sources of the given degree.
    pub fn new(mesh: &Grid, degree: usize) -> Self {
        let (nx, ny) = (mesh.x.cells, mesh.y.cells);
        let potential = Field::zero(mesh.layout(), degree + 1);
        let source_modes = potential.modes.iter().filter(|[p, q]| p + q <= degree).count();
        let blocks = (nx / 2 + 1).div_ceil(WIDEST);
        let plan = Plan {
            mesh: mesh.clone(),
            source_modes,
            potential_modes: potential.modes.len(),
            blocks,
            band_rows: parallel::band_height(ny, nx).next_multiple_of(GROUP),
            band_blocks: parallel::band_height(blocks, GROUP * ny),
            in_x: Fourier::new(nx),
            in_y: Fourier::new(ny),
            response: Response::new(mesh, &potential.modes, source_modes),
        };
        let sequences = plan.potential_modes * WIDEST;
        let longer = plan.in_x.scratch_length(sequences).max(plan.in_y.scratch_length(sequences));
        let scratch = Scratch {
            sequences: Buffer::new(2 * nx.next_multiple_of(WIDEST).max(ny) * sequences),
            staging: Buffer::new(2 * GROUP * sequences),
            transform: Buffer::new(longer),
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
    pub fn solve(&mut self, source: &Field) {
        let Self { plan, rows, columns, potential, bands } = self;
        let ny = plan.mesh.y.cells;
        let (row_size, block_size) = (rows.len() / ny, columns.len() / plan.blocks);
        let tasks = rows.chunks_mut(plan.band_rows * row_size).zip(&mut *bands).enumerate();
        parallel::for_each(tasks, |(band, (spectra, scratch))| {
            for (group, spectra) in spectra.chunks_mut(GROUP * row_size).enumerate() {
                let first = band * plan.band_rows + group * GROUP;
                with_lanes!(|simd| plan.transform_rows(simd, source, first, spectra, scratch));
            }
        });
        let tasks = columns.chunks_mut(plan.band_blocks * block_size).zip(&mut *bands).enumerate();
        parallel::for_each(tasks, |(band, (columns, scratch))| {
            for (block, column) in (band * plan.band_blocks..).zip(columns.chunks_exact_mut(block_size)) {
                plan.solve_block(rows, block, column, scratch);
            }
        });
        parallel::for_each(potential.bands(plan.band_rows).zip(bands), |(rows, scratch)| {
            let mut rows = rows.peekable();
            while let Some(&(first, _)) = rows.peek() {
                if first.is_multiple_of(GROUP) {
                    with_lanes!(|simd| plan.restore_rows(simd, columns, first, scratch));
                }
                let mut half = std::array::from_fn(|_| rows.next().map(|(_, row)| row));
                with_lanes!(|simd| plan.write_rows(simd, scratch, first, &mut half));
                half.iter_mut().flatten().for_each(|row| plan.mesh.x.close(row));
            }
        });
    }

    /// Φ as it was found last.
    pub fn potential(&self) -> &Field {
        &self.potential
    }

    /// Sets `result` to `factor` times the derivative of Φ in x (`direction` 0) or y (1).
    pub fn derivative(&self, direction: usize, factor: f64, result: &mut Field) {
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
    fn solve_block(&self, rows: &[f64], block: usize, column: &mut [f64], scratch: &mut Scratch) {
        let stride = self.source_modes * WIDEST;
        let mut source = halves(&mut scratch.sequences[..2 * self.mesh.y.cells * stride]);
        for (j, row) in rows.chunks_exact(self.blocks * 2 * stride).enumerate() {
            for (part, source) in source.iter_mut().enumerate() {
                source[j * stride..][..stride].copy_from_slice(&row[(2 * block + part) * stride..][..stride]);
            }
        }
        let [real, imaginary] = source;
        self.in_y.transform([real, imaginary], &mut scratch.transform);
        with_lanes!(|simd| self.response.apply(simd, block, [real, imaginary], halves(column)));
        let [real, imaginary] = halves(column);
        self.in_y.transform([imaginary, real], &mut scratch.transform);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use eldg_mesh::{Axis, Boundary, Geometry, Quadrature};

    use super::*;

    /// The root-mean-square error of ∇Φ for Φ = sin(x + 1) cos(2y), with a constant added to the source.
    fn gradient_error(cells: &[usize], degree: usize) -> f64 {
        let axis = |&cells: &usize| Axis { low: 0.0, high: TAU, cells, sides: [Boundary::Periodic; 2] };
        let mesh = Grid::uniform(&cells.iter().map(axis).collect::<Vec<_>>());
        let k = if cells.len() == 2 { 2.0 } else { 0.0 };
        let source = |(x, y): (&f64, &f64)| (1.0 + k * k) * (x + 1.0).sin() * (k * y).cos() + 3.0;
        let source =
            mesh.project::<()>(degree, |patch| Ok(patch.x.iter().zip(&patch.y).map(source).collect()));
        let mut poisson = Poisson::new(&mesh, degree);
        poisson.solve(&source.unwrap());
        let mut derivative = Field::zero(mesh.layout(), degree + 1);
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
