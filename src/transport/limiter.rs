//! Keeps a field within [low, high] without changing its mass.
//!
//! 1. At large CFL a cell mean can itself leave the range. Means are clipped, and the mass that this makes or
//!    destroys is settled with the other cells, in proportion to their room. That moves at most twice the
//!    clipped mass, which is no more than the error, so the order of accuracy stays.
//! 2. Each polynomial is scaled about its mean ū by θ = min(1, (ū − low) / (ū − min), (high − ū) / (max − ū)),
//!    with min and max taken at the sample points and on the cell's sides.

use crate::element::{SAMPLE_POINTS, gauss, legendre, right_value};
use crate::lanes::*;
use crate::mesh::{Field, Mesh, RowMut};
use crate::parallel;

/// `high` may be infinite.
pub(crate) fn limit(mesh: &Mesh, field: &mut Field, [low, high]: [f64; 2]) {
    limit_means(mesh, field, low, high);
    let checks = Checks::new(mesh.dimensions, &field.modes);
    parallel::for_each(field.bands(parallel::band_height(mesh.y.cells, mesh.x.cells)), |rows| {
        for (_, mut row) in rows {
            with_lanes!(|simd| checks.scale(simd, &mut row, mesh.x.cells, low, high));
            mesh.x.close(&mut row);
        }
    });
}

fn limit_means(mesh: &Mesh, field: &mut Field, low: f64, high: f64) {
    let mut over_means = |visit: &mut dyn FnMut(&mut [f64])| {
        (0..mesh.y.cells).for_each(|j| visit(&mut field.row_mut(j).line(0)[..mesh.x.cells]));
    };
    let mut owed = 0.0;
    over_means(&mut |means| {
        for (i, mean) in means.iter_mut().enumerate() {
            let clipped = if *mean < low {
                low
            } else if *mean > high {
                high
            } else {
                *mean
            };
            owed += mesh.width(i) * (*mean - clipped);
            *mean = clipped;
        }
    });
    // Cells at either bound are spared at first, so that plateaus and empty regions stay flat.
    for spare_plateaus in [high.is_finite() && high > low, false] {
        if owed == 0.0 {
            return;
        }
        let adding = owed > 0.0;
        let room = |mean: f64| match (spare_plateaus, adding) {
            (true, _) => (mean - low) * ((high - mean) / (high - low)),
            (false, true) => high - mean,
            (false, false) => mean - low,
        };
        let mut total = 0.0;
        over_means(&mut |means| {
            total += means.iter().enumerate().map(|(i, &m)| mesh.width(i) * room(m)).sum::<f64>()
        });
        if total > 0.0 {
            let share = (owed / total).clamp(-1.0, 1.0);
            over_means(&mut |means| means.iter_mut().for_each(|mean| *mean += share * room(*mean)));
            owed = if share.abs() < 1.0 { 0.0 } else { owed - share * total };
        }
    }
}

const NODES: usize = SAMPLE_POINTS + 2;
const MOST_MODES: usize = 10;

/// The modes' values at the points where the range is checked.
struct Checks {
    modes: usize,
    points: usize,
    values: [[f64; MOST_MODES]; NODES * NODES],
    /// No mode exceeds its value at a corner.
    largest: [f64; MOST_MODES],
}

impl Checks {
    fn new(dimensions: usize, modes: &[[usize; 2]]) -> Self {
        let node = |index: usize| {
            gauss(SAMPLE_POINTS).get(index).map_or(index as f64 - NODES as f64 + 1.5, |rule| rule.0)
        };
        let mut checks = Self {
            modes: modes.len(),
            points: NODES.pow(dimensions as u32),
            values: [[0.0; MOST_MODES]; NODES * NODES],
            largest: [0.0; MOST_MODES],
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
            let mut u = [zero(simd); MOST_MODES];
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
