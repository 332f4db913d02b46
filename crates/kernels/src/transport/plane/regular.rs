//! A velocity held as DG fields, on the grid's own vertices, cells and sides, where a moving mesh ends up.
//!
//! No point has to be looked up there, and the sum Σ aₚ_q φₚ(ξ) φ_q(η) is taken one direction at a time. The fields
//! have degree N, and φ_N is zero at the N Gauss points. J is the identity, so the speeds are (A, B) of `speeds`.

use eldg_mesh::element::{Basis, MONOMIAL, left_value, mode, mode_count, right_value};
use eldg_mesh::lanes::*;
use eldg_mesh::{Field, RowMut, Table};

use super::flux::at_nodes;
use super::quadrilateral::Bilinear;

/// ξ as a multiple of φ₁.
const XI: f64 = 1.0 / MONOMIAL[1][1];

/// Row `j` of the grid, which is periodic.
pub(super) struct RegularRow<'a> {
    pub(super) fields: [&'a Field; 2],
    /// What each component is multiplied by.
    pub(super) scale: [f64; 2],
    pub(super) cells: usize,
    pub(super) j: usize,
}

impl RegularRow<'_> {
    /// The velocity at the lower left vertices: the mean of the four cells that meet at each.
    #[inline(always)]
    pub(super) fn at_vertices<S: Simd, const N: usize>(&self, simd: S, result: &mut RowMut) {
        for c in 0..2 {
            let [below, above] = [-1, 0].map(|up| self.fields[c].continued_row(self.j as isize + up));
            for i in (0..self.cells).step_by(width(simd)) {
                let left = i as isize - 1;
                let corners = [below.at_signed(left), below.at(i), above.at_signed(left), above.at(i)];
                let mut mean = zero(simd);
                for p in 0..N + 1 {
                    for q in 0..N + 1 - p {
                        let mut u = [mean; 4];
                        for corner in 0..4 {
                            u[corner] = corners[corner].with_lines(mode_count(N + 1)).load(simd, mode(p, q));
                        }
                        // φ(−½) = ±φ(½), by the parity of the degree.
                        let [lower, upper] =
                            if p % 2 == 0 { [u[0] + u[1], u[2] + u[3]] } else { [u[0] - u[1], u[2] - u[3]] };
                        let sum = if q % 2 == 0 { lower + upper } else { lower - upper };
                        add_scaled(&mut mean, sum, right_value(p) * right_value(q) / 4.0);
                    }
                }
                result.store(simd, c, i, mean * self.scale[c]);
            }
        }
    }

    /// s_ξ and s_η at the N² points of each cell.
    #[inline(always)]
    pub(super) fn in_cells<S: Simd, const N: usize>(
        &self,
        simd: S,
        vertices: &Table,
        drift: usize,
        speeds: &mut [f64],
    ) {
        let value = &Basis::<N>::TABLE.value;
        let rows = [self.fields[0].row(self.j), self.fields[1].row(self.j)];
        for (i, speeds) in
            (0..self.cells).step_by(width(simd)).zip(speeds.chunks_exact_mut(2 * N * N * width(simd)))
        {
            let d = Bilinear::between(simd, vertices, drift, [i, self.j]);
            for c in 0..2 {
                let cells = rows[c].at(i).with_lines(mode_count(N + 1));
                let mut modes = [[zero(simd); N]; N];
                for p in 0..N {
                    for q in 0..N.min(N + 1 - p) {
                        modes[p][q] = cells.load(simd, mode(p, q)) * self.scale[c];
                    }
                }
                modes[0][0] += d.centre[c];
                if N > 1 {
                    add_scaled(&mut modes[1][0], d.by_xi[c], XI);
                    add_scaled(&mut modes[0][1], d.by_eta[c], XI);
                    add_scaled(&mut modes[1][1], d.twist[c], XI * XI);
                }
                for g in 0..N {
                    let mut of_eta = [zero(simd); N];
                    for q in 0..N {
                        for p in 0..N.min(N + 1 - q) {
                            add_scaled(&mut of_eta[q], modes[p][q], value[p][g]);
                        }
                    }
                    let at_points = at_nodes::<S, N>(simd, &of_eta);
                    for h in 0..N {
                        store(simd, speeds, 2 * (g * N + h) + c, at_points[h]);
                    }
                }
            }
        }
    }

    /// The normal speed at the N points of each bottom side, or of each `VERTICAL` one.
    #[inline(always)]
    pub(super) fn on_sides<S: Simd, const N: usize, const VERTICAL: bool>(
        &self,
        simd: S,
        vertices: &Table,
        drift: usize,
        speeds: &mut [f64],
    ) {
        let node = &Basis::<N>::TABLE.node;
        let (up, right) = (usize::from(VERTICAL), usize::from(!VERTICAL));
        // The component across the side.
        let c = right;
        let row = self.fields[c].continued_row(self.j as isize);
        let ends = [vertices.row(self.j), vertices.row(self.j + up)];
        for (i, speeds) in (0..self.cells).step_by(width(simd)).zip(speeds.chunks_exact_mut(N * width(simd)))
        {
            let cells = row.at(i).with_lines(mode_count(N + 1));
            let mut trace = [zero(simd); N];
            for along in 0..N {
                for across in 0..N + 1 - along {
                    let line = if VERTICAL { mode(across, along) } else { mode(along, across) };
                    add_scaled(&mut trace[along], cells.load(simd, line), left_value(across));
                }
            }
            let at_points = at_nodes::<S, N>(simd, &trace);
            let first = ends[0].at(i).load(simd, drift + c);
            let change = ends[1].at(i + right).load(simd, drift + c) - first;
            for g in 0..N {
                let of_mesh = change.mul_add(node[g] + 0.5, first);
                store(simd, speeds, g, at_points[g].mul_add(self.scale[c], of_mesh));
            }
        }
    }
}
