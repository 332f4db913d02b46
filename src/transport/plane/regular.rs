//! A velocity held as DG fields, at the Gauss points of the grid's own cells and sides, where a moving mesh ends up.
//!
//! No point has to be looked up there, and the sum Σ aₚ_q φₚ(ξ) φ_q(η) is taken one direction at a time. The fields
//! have degree N, and φ_N is zero at the N Gauss points. Results are laid out as in `speeds`.

use super::flux::at_nodes;
use crate::element::{Basis, left_value, mode, mode_count};
use crate::lanes::*;
use crate::mesh::Row;

/// One field at the N² points of each of `count` cells.
#[inline(always)]
pub(super) fn in_cells<S: Simd, const N: usize>(simd: S, row: Row, count: usize, values: &mut [f64]) {
    let value = &Basis::<N>::TABLE.value;
    for (i, values) in (0..count).step_by(width(simd)).zip(values.chunks_exact_mut(N * N * width(simd))) {
        let cells = row.at(i).with_lines(mode_count(N + 1));
        for g in 0..N {
            let mut of_eta = [zero(simd); N];
            for q in 0..N {
                for p in 0..N.min(N + 1 - q) {
                    add_scaled(&mut of_eta[q], cells.load(simd, mode(p, q)), value[p][g]);
                }
            }
            let at_points = at_nodes::<S, N>(simd, &of_eta);
            for h in 0..N {
                store(simd, values, g * N + h, at_points[h]);
            }
        }
    }
}

/// One field at the N points of the bottom, or the `VERTICAL` left, side of each of `count` cells.
#[inline(always)]
pub(super) fn on_sides<S: Simd, const N: usize, const VERTICAL: bool>(
    simd: S,
    row: Row,
    count: usize,
    values: &mut [f64],
) {
    for (i, values) in (0..count).step_by(width(simd)).zip(values.chunks_exact_mut(N * width(simd))) {
        let cells = row.at(i).with_lines(mode_count(N + 1));
        let mut trace = [zero(simd); N];
        for along in 0..N {
            for across in 0..N + 1 - along {
                let line = if VERTICAL { mode(across, along) } else { mode(along, across) };
                add_scaled(&mut trace[along], cells.load(simd, line), left_value(across));
            }
        }
        let at_points = at_nodes::<S, N>(simd, &trace);
        for g in 0..N {
            store(simd, values, g, at_points[g]);
        }
    }
}
