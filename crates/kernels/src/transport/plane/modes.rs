//! The polynomials of a vector of cells, in registers.

use eldg_mesh::element::{mode, mode_count};
use eldg_mesh::lanes::*;
use eldg_mesh::{Column, RowMut};

/// One number for each pair of degrees `[p][q]` with p + q < N, or for each Gauss point `[g][h]`.
pub type Square<S, const N: usize> = [[Lanes<S>; N]; N];

#[inline(always)]
pub(super) fn load_modes<S: Simd, const N: usize>(simd: S, cells: Column) -> Square<S, N> {
    let cells = cells.with_lines(mode_count(N));
    let mut modes = [[zero(simd); N]; N];
    for p in 0..N {
        for q in 0..N - p {
            modes[p][q] = cells.load(simd, mode(p, q));
        }
    }
    modes
}

#[inline(always)]
pub fn store_modes<S: Simd, const N: usize>(simd: S, row: &mut RowMut, column: usize, modes: &Square<S, N>) {
    for p in (0..N).rev() {
        for q in (0..N - p).rev() {
            row.store(simd, mode(p, q), column, modes[p][q]);
        }
    }
}
