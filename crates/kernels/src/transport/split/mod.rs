//! The sweeps of split SLDG in phase space (Cheng and Knorr, J. Comput. Phys. 22 (1976) 330–351; for DG, Rossmanith
//! and Seal, J. Comput. Phys. 230 (2011) 6203–6232):
//!
//! ```text
//! drift    f(x, v) ← f(x − Δt v, v)        kick    f(x, v) ← f(x, v − Δt E(x))
//! ```
//!
//! Along a line through a cell's Gauss points the shift is constant, so each line is remapped exactly in 1D (see
//! `shifts`). The lines are then projected back to total degree N − 1, with the same Gauss rule. Neither part can
//! raise the L2 norm, and both keep the mass, at any step.

mod shifts;
mod sweep;

use eldg_mesh::element::{gauss, legendre};
use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Grid, SideAmounts, parallel};

use super::Tangled;
use shifts::{Shifts, WHOLE, entry};

/// The storage that sweeps need, so that they allocate nothing.
#[derive(Clone)]
pub struct Sweeps {
    of_rows: Shifts,
    /// The duration of the drift that `of_rows` is ready for.
    drift_size: Option<f64>,
    of_columns: Shifts,
}

impl Sweeps {
    pub fn new(mesh: &Grid, degree: usize) -> Self {
        let [of_columns, of_rows] = [mesh.x, mesh.y].map(|axis| Shifts::new(axis.cells, degree));
        Self { of_rows, drift_size: None, of_columns }
    }

    /// Moves in x at the speed v, for the time `size`.
    pub fn drift(&mut self, mesh: &Grid, size: f64, from: &Field, to: &mut Field) -> Result<(), Tangled> {
        if self.drift_size.take() != Some(size) {
            self.of_rows.prepare(&|eta, shifts| {
                for (j, shift) in shifts.iter_mut().enumerate() {
                    *shift = -size / mesh.x.spacing() * mesh.y.position(j as f64 + 0.5 + eta);
                }
            })?;
        }
        self.drift_size = Some(size);
        sweep_rows::<false>(mesh, &self.of_rows, from, to);
        Ok(())
    }

    /// Moves in v at the rate `electric`, a field on a line, for the time `size`. Gives the mass that enters, which
    /// is never positive.
    pub fn kick(
        &mut self,
        mesh: &Grid,
        size: f64,
        electric: &Field,
        from: &Field,
        to: &mut Field,
    ) -> Result<SideAmounts, Tangled> {
        self.of_columns.prepare(&|xi, shifts| {
            shifts.fill(0.0);
            for p in 0..=electric.degree {
                let factor = -size / mesh.y.spacing() * legendre(p, xi);
                shifts.iter_mut().zip(electric.row(0).line(p)).for_each(|(shift, e)| *shift += factor * e);
            }
        })?;
        sweep_rows::<true>(mesh, &self.of_columns, from, to);
        Ok(SideAmounts::of_direction(1, self.leaving(mesh, from)).times(-1.0))
    }

    /// The mass of `from` that the last kick took beyond each end of v.
    fn leaving(&self, mesh: &Grid, from: &Field) -> [f64; 2] {
        let (n, rows) = (from.degree + 1, mesh.y.cells as i64);
        let mut mass = [0.0; 2];
        for (g, &(xi, weight)) in gauss(n).iter().enumerate() {
            let of_xi = [0, 1, 2, 3].map(|p| weight * legendre(p, xi));
            for (i, side) in (0..mesh.x.cells).flat_map(|i| [(i, 0), (i, 1)]) {
                let line = self.of_columns.line(n, i, g);
                // Row j gives this part of itself to row j − reach.
                let reach = line[WHOLE * WIDEST] as i64 + side as i64;
                for j in (0..reach.min(rows)).chain((rows + reach).max(0)..rows) {
                    for (m, &[p, q]) in from.modes.iter().enumerate() {
                        mass[usize::from(reach < 0)] +=
                            from.row(j as usize).line(m)[i] * of_xi[p] * line[entry(n, side, 0, q) * WIDEST];
                    }
                }
            }
        }
        mass.map(|mass| mass * mesh.x.spacing() * mesh.y.spacing())
    }
}

fn sweep_rows<const VERTICAL: bool>(mesh: &Grid, shifts: &Shifts, from: &Field, to: &mut Field) {
    parallel::for_each(to.bands(parallel::band_height(mesh.y.cells, mesh.x.cells)), |rows| {
        for (j, mut row) in rows {
            with_degree!(from.degree, |N| with_lanes!(|simd| {
                sweep::row::<_, N, VERTICAL>(simd, shifts, &from.continued(), j, mesh.x.cells, &mut row)
            }));
            mesh.x.close(&mut row);
        }
    });
}
