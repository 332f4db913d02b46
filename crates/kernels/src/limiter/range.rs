//! Keeps a field within [low, high] without changing its mass.
//!
//! 1. At large CFL a cell mean can itself leave the range, so the means are brought back first (see `means`).
//! 2. Each polynomial is scaled about its mean ū by θ = min(1, (ū − low) / (ū − min), (high − ū) / (max − ū)),
//!    with min and max taken at the sample points and on the cell's sides.

use eldg_mesh::element::{SAMPLE_POINTS, gauss, legendre, right_value};
use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Grid, RowMut, parallel};

use super::means;

/// `high` may be infinite.
pub fn keep_in_range(mesh: &Grid, field: &mut Field, [low, high]: [f64; 2]) {
    means::redistribute_locally(mesh, field, low, high);
    means::redistribute_globally(mesh, field, low, high);
    scale_into_range(mesh, field, [low, high]);
}

/// Step 2 alone. A cell whose mean is out of range becomes flat.
pub fn scale_into_range(mesh: &Grid, field: &mut Field, [low, high]: [f64; 2]) {
    let checks = Checks::new(mesh.dimensions, &field.modes);
    parallel::for_each(field.bands(parallel::band_height(mesh.y.cells, mesh.x.cells)), |rows| {
        for (_, mut row) in rows {
            with_lanes!(|simd| checks.scale(simd, &mut row, mesh.x.cells, low, high));
            mesh.x.close(&mut row);
        }
    });
}

const NODES: usize = SAMPLE_POINTS + 2;
const MAX_MODES: usize = 10;

/// The modes' values at the points where the range is checked.
struct Checks {
    modes: usize,
    points: usize,
    values: [[f64; MAX_MODES]; NODES * NODES],
    /// No mode exceeds its value at a corner.
    largest: [f64; MAX_MODES],
}

impl Checks {
    fn new(dimensions: usize, modes: &[[usize; 2]]) -> Self {
        let node = |index: usize| {
            gauss(SAMPLE_POINTS).get(index).map_or(index as f64 - NODES as f64 + 1.5, |rule| rule.0)
        };
        let mut checks = Self {
            modes: modes.len(),
            points: NODES.pow(dimensions as u32),
            values: [[0.0; MAX_MODES]; NODES * NODES],
            largest: [0.0; MAX_MODES],
        };
        for (m, &[p, q]) in modes.iter().enumerate() {
            checks.largest[m] = right_value(p) * right_value(q);
            for (point, values) in checks.values.iter_mut().enumerate() {
                values[m] = legendre(p, node(point % NODES)) * legendre(q, node(point / NODES));
            }
        }
        checks
    }

    #[inline(always)]
    fn scale<S: Simd>(&self, simd: S, row: &mut RowMut, cells: usize, low: f64, high: f64) {
        for i in (0..cells).step_by(width(simd)) {
            let mut u = [zero(simd); MAX_MODES];
            let mut reach = zero(simd);
            let mean = row.read().at(i).load(simd, 0);
            for m in 1..self.modes {
                u[m] = row.read().at(i).load(simd, m);
                reach = u[m].abs().mul_add(self.largest[m], reach);
            }
            let room = [larger(zero(simd), mean - low), larger(zero(simd), -mean + high)];
            if !reach.simd_gt(smaller(room[0], room[1])).any_true() {
                continue;
            }
            let mut excursion = [zero(simd); 2];
            for values in &self.values[..self.points] {
                let mut deviation = zero(simd);
                for m in 1..self.modes {
                    deviation = u[m].mul_add(values[m], deviation);
                }
                excursion = [larger(excursion[0], -deviation), larger(excursion[1], deviation)];
            }
            let mut theta = splat(simd, 1.0);
            for side in 0..2 {
                theta = excursion[side]
                    .simd_gt(room[side])
                    .select(smaller(theta, room[side] / excursion[side]), theta);
            }
            for m in 1..self.modes {
                row.store(simd, m, i, u[m] * theta);
            }
        }
    }
}
