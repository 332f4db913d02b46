//! −ΔΦ = ρ with Φ = 0 on the walls, to one degree more than ρ. The derivative takes the mean of Φ at each face:
//!
//! ```text
//! h qₚ = ∫ Φ′ φₚ dξ + ½ φₚ(−½) (the jump at the low face) + ½ φₚ(½) (the jump at the high face)
//! ```

use eldg_mesh::element::{left_value, mode, right_value, slope_moment};
use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Grid, RowMut, parallel};

use super::plane::{Operator, Plane};

#[derive(Clone)]
pub struct WalledPoisson {
    mesh: Grid,
    solver: Plane,
    potential: Field,
}

impl WalledPoisson {
    /// For sources of the given degree. At least one direction must have walls.
    pub fn new(mesh: &Grid, degree: usize) -> Self {
        let potential = Field::zero(mesh.layout(), degree + 1);
        Self { mesh: mesh.clone(), solver: Plane::new(mesh, degree + 1), potential }
    }

    /// Finds Φ, for [`Self::derivative`].
    pub fn solve(&mut self, source: &Field) {
        let Self { mesh, solver, potential } = self;
        potential.copy_modes_from(source);
        let is_dirichlet = [mesh.x, mesh.y].map(|axis| [!axis.is_periodic(); 2]);
        solver.solve(Operator { shift: 0.0, tau: [1.0; 2], is_dirichlet }, potential);
    }

    /// Φ as it was found last.
    pub fn potential(&self) -> &Field {
        &self.potential
    }

    /// Sets `result` to `factor` times the derivative of Φ in x (`direction` 0) or y (1).
    pub fn derivative(&self, direction: usize, factor: f64, result: &mut Field) {
        let mesh = &self.mesh;
        parallel::for_each(result.bands(parallel::band_height(mesh.y.cells, mesh.x.cells)), |rows| {
            for (j, mut row) in rows {
                for other in 0..=self.potential.degree {
                    with_lanes!(|simd| self.differentiate(simd, [direction, other], j, factor, &mut row));
                }
                mesh.x.close(&mut row);
            }
        });
    }

    /// Writes the modes of row `j` whose degree in the other direction is `other`.
    #[inline(always)]
    fn differentiate<S: Simd>(
        &self,
        simd: S,
        [direction, other]: [usize; 2],
        j: usize,
        factor: f64,
        result: &mut RowMut,
    ) {
        let (axis, count) = (self.mesh.axis(direction), self.potential.degree + 1 - other);
        let lines = [0, 1, 2, 3, 4].map(|p| if direction == 0 { mode(p, other) } else { mode(other, p) });
        let (up, right) = (direction as isize, 1 - direction as isize);
        let rows = [-up, 0, up].map(|by| self.potential.continued_row(j as isize + by));
        let walls = if axis.is_periodic() { [-1.0; 2] } else { [0.0, axis.cells as f64 - 1.0] };
        let (half, whole, scale) = (splat(simd, 0.5), splat(simd, 1.0), factor / axis.spacing());
        for i in (0..self.mesh.x.cells).step_by(width(simd)) {
            let (before, after) =
                (rows[0].at_signed(i as isize - right), rows[2].at_signed(i as isize + right));
            let (mut own, mut low, mut high) = ([zero(simd); 5], zero(simd), zero(simd));
            for r in 0..count.min(5) {
                own[r] = rows[1].at(i).load(simd, lines[r]);
                low += own[r] * left_value(r) - before.load(simd, lines[r]) * right_value(r);
                high += after.load(simd, lines[r]) * left_value(r) - own[r] * right_value(r);
            }
            // Beyond a wall the field is zero, as Φ is on it, so the whole jump counts.
            let place = if direction == 0 { counting(simd, i) } else { splat(simd, j as f64) };
            low *= place.simd_eq(walls[0]).select(whole, half);
            high *= place.simd_eq(walls[1]).select(whole, half);
            for p in 0..count.min(5) {
                let mut slope = low * left_value(p) + high * right_value(p);
                for r in p + 1..count.min(5) {
                    slope = own[r].mul_add(slope_moment(p, r), slope);
                }
                result.store(simd, lines[p], i, slope * scale);
            }
        }
    }
}
