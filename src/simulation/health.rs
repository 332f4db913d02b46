//! Telling an unstable run from a merely under-resolved one, by norms that the coefficients give at once.
//!
//! No model lets the true L1 norm grow, and the L2 norm grows by at most exp(½ ∫ max |∇·a| dt). A stable
//! scheme's wiggles can raise the L1 norm a little, but not together with the L2 norm.

use serde::{Deserialize, Serialize};

use crate::lanes::*;
use crate::mesh::{Field, Mesh, Row};
use crate::parallel;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Norms {
    pub(super) mass: f64,
    /// ∫ |cell mean|, which is at most the L1 norm.
    l1_below: f64,
    /// ∫ (cell's root mean square), which is at least the L1 norm.
    l1_above: f64,
    square: f64,
}

/// The norms that later ones are compared with.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Baseline {
    pub(super) mass: f64,
    pub(super) l1: f64,
    l1_above: f64,
    square: f64,
}

impl Norms {
    /// `rows` is storage for one result a row.
    pub(super) fn of(mesh: &Mesh, field: &Field, rows: &mut [Norms]) -> Self {
        let height = parallel::band_height(mesh.y.cells, mesh.x.cells);
        parallel::for_each(rows.chunks_mut(height).enumerate(), |(band, rows)| {
            for (j, norms) in (band * height..).zip(rows) {
                *norms = with_lanes!(|simd| Self::of_row(simd, mesh, field.row(j), field.modes.len()));
            }
        });
        let area = mesh.x.spacing() * mesh.y.spacing();
        let total = |part: fn(&Norms) -> f64| area * rows.iter().map(part).sum::<f64>();
        Self {
            mass: total(|row| row.mass),
            l1_below: total(|row| row.l1_below),
            l1_above: total(|row| row.l1_above),
            square: total(|row| row.square),
        }
    }

    pub(super) fn measure(mesh: &Mesh, field: &Field) -> Self {
        Self::of(mesh, field, &mut vec![Self::default(); mesh.y.cells])
    }

    #[inline(always)]
    fn of_row<S: Simd>(simd: S, mesh: &Mesh, row: Row, modes: usize) -> Self {
        let [mut mass, mut l1_below, mut l1_above, mut square] = [zero(simd); 4];
        for i in (0..mesh.x.cells).step_by(width(simd)) {
            // Lanes past the last cell get no width.
            let mut widths = [0.0; WIDEST];
            for lane in 0..width(simd).min(mesh.x.cells - i) {
                widths[lane] = mesh.width(i + lane);
            }
            let (widths, mean) = (load(simd, &widths, 0), row.at(i).load(simd, 0));
            let mut mean_square = zero(simd);
            for m in 0..modes {
                let coefficient = row.at(i).load(simd, m);
                mean_square = coefficient.mul_add(coefficient, mean_square);
            }
            mass = mean.mul_add(widths, mass);
            l1_below = mean.abs().mul_add(widths, l1_below);
            l1_above = mean_square.sqrt().mul_add(widths, l1_above);
            square = mean_square.mul_add(widths, square);
        }
        Self {
            mass: mass.reduce_sum(),
            l1_below: l1_below.reduce_sum(),
            l1_above: l1_above.reduce_sum(),
            square: square.reduce_sum(),
        }
    }
}

impl Baseline {
    pub(super) fn of(mesh: &Mesh, field: &Field) -> Self {
        let Norms { mass, l1_above, square, .. } = Norms::measure(mesh, field);
        let l1 = super::diagnostics::Integrals::of(mesh, field, false).l1;
        Self { mass, l1, l1_above: l1_above.max(l1), square }
    }

    pub(super) fn is_valid(&self) -> bool {
        self.mass.is_finite()
            && [self.l1, self.l1_above, self.square].iter().all(|norm| norm.is_finite() && *norm >= 0.0)
    }

    /// What shows that the run has gone unstable, if anything. `compression` bounds ∫ max |∇·a| dt.
    pub(super) fn instability(&self, now: &Norms, compression: f64) -> Option<String> {
        if !now.square.is_finite() {
            return Some("the solution is no longer finite".into());
        }
        let both_grew =
            now.l1_above > 1.05 * self.l1_above && now.square > 1.1 * self.square * compression.exp();
        // A flow that gathers all the mass into one cell leaves wiggles of a few times the L1 norm, yet is stable.
        let l1_grew = now.l1_below > 2.0 * self.l1_above || now.l1_above > 12.0 * self.l1_above;
        (both_grew || l1_grew).then(|| {
            let growth = super::stepping::significant(now.l1_above / self.l1_above, 3);
            format!("the L1 norm, which the true solution never raises, grew {growth} times")
        })
    }
}
