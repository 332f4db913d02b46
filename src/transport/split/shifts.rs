//! The exact remap of a line whose feet all lie d = k + θ cells away, with k whole and 0 ≤ θ < 1:
//!
//! ```text
//! u(i) ← A u(i + k) + B u(i + k + 1)
//! Aₚᵣ = ∫ φₚ(ξ) φᵣ(ξ + θ) dξ  up to ξ = ½ − θ        Bₚᵣ = ∫ φₚ(ξ) φᵣ(ξ + θ − 1) dξ  from there on
//! ```

use crate::element::{Basis, MONOMIAL, gauss};
use crate::lanes::*;
use crate::mesh::{Row, Table};
use crate::transport::Tangled;
use crate::transport::step::FURTHEST_FOOT;

/// The places of d and k among a line's numbers. A and B follow.
const DISPLACEMENT: usize = 0;
pub(super) const WHOLE: usize = 1;

/// The place of Aₚᵣ (`side` 0) or Bₚᵣ (`side` 1).
#[inline(always)]
pub(super) const fn entry(n: usize, side: usize, p: usize, r: usize) -> usize {
    2 + (side * n + p) * n + r
}

/// The remaps of all lines in one direction: N lines through each row, or each column, of cells.
#[derive(Clone)]
pub(super) struct Shifts {
    degree: usize,
    count: usize,
    /// A row of the table for each Gauss point, and a column of it for each row or column of cells.
    table: Table,
}

impl Shifts {
    pub(super) fn new(count: usize, degree: usize) -> Self {
        let n = degree + 1;
        Self { degree, count, table: Table::new(n, entry(n, 2, 0, 0), count) }
    }

    #[inline(always)]
    pub(super) fn line(&self, line: usize) -> Row<'_> {
        self.table.row(line)
    }

    /// Finds k, A and B. `write` gives d, in cells, for the lines through the Gauss point at a place in the cells.
    pub(super) fn prepare(&mut self, write: &dyn Fn(f64, &mut [f64])) -> Result<(), Tangled> {
        for (line, &(place, _)) in gauss(self.degree + 1).iter().enumerate() {
            let mut row = self.table.row_mut(line);
            let displacements = &mut row.line(DISPLACEMENT)[..self.count];
            write(place, displacements);
            if !displacements.iter().all(|d| d.abs() < FURTHEST_FOOT) {
                return Err(Tangled);
            }
            with_degree!(self.degree, |N| with_lanes!(|simd| self.fill::<_, N>(simd, line)));
        }
        Ok(())
    }

    #[inline(always)]
    fn fill<S: Simd, const N: usize>(&mut self, simd: S, line: usize) {
        let Basis { node, weight, .. } = Basis::<N>::TABLE;
        let mut row = self.table.row_mut(line);
        for i in (0..self.count).step_by(width(simd)) {
            let displacement = row.read().at(i).load(simd, DISPLACEMENT);
            let whole = displacement.floor();
            let theta = displacement - whole;
            row.store(simd, WHOLE, i, whole);
            // B is A for 1 − θ, transposed.
            for (side, offset) in [theta, -theta + 1.0].into_iter().enumerate() {
                let length = -offset + 1.0;
                let mut matrix = [[zero(simd); N]; N];
                for g in 0..N {
                    let xi = length.mul_add(node[g] + 0.5, -0.5);
                    let (new, old) = (legendre::<S, N>(simd, xi), legendre::<S, N>(simd, xi + offset));
                    for p in 0..N {
                        for r in 0..N {
                            matrix[p][r] = (new[p] * length * weight[g]).mul_add(old[r], matrix[p][r]);
                        }
                    }
                }
                for p in 0..N {
                    for r in 0..N {
                        row.store(
                            simd,
                            entry(N, side, p, r),
                            i,
                            if side == 0 { matrix[p][r] } else { matrix[r][p] },
                        );
                    }
                }
            }
            // What does not go to one cell goes to the other, so that the quadrature's rounding costs no mass.
            for r in 0..N {
                let rest = -row.read().at(i).load(simd, entry(N, 0, 0, r)) + f64::from(r == 0);
                row.store(simd, entry(N, 1, 0, r), i, rest);
            }
        }
    }
}

#[inline(always)]
fn legendre<S: Simd, const N: usize>(simd: S, xi: Lanes<S>) -> [Lanes<S>; N] {
    let mut values = [zero(simd); N];
    for p in 0..N {
        for power in (0..p + 1).rev() {
            values[p] = values[p].mul_add(xi, MONOMIAL[p][power]);
        }
    }
    values
}
