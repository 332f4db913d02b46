//! One row of a sweep. With `along` the degree in the direction of the sweep and `across` that in the other,
//!
//! ```text
//! on line g    u[along] = Σ u[along][across] φ_across(g), shifted as in `shifts`
//! afterwards   u[along][across] = Σ_g weight(g) φ_across(g) u[along]
//! ```

use eldg_mesh::element::{Basis, mode_count};
use eldg_mesh::lanes::*;
use eldg_mesh::{Continued, RowMut};

use super::shifts::{Shifts, WHOLE, entry, numbers};
use crate::transport::plane::{Square, gather, store_modes};

/// Writes row `j` of the field once it has moved in x, or in y if `VERTICAL`.
#[inline(always)]
pub(super) fn row<S: Simd, const N: usize, const VERTICAL: bool>(
    simd: S,
    shifts: &Shifts,
    field: &Continued,
    j: usize,
    columns: usize,
    result: &mut RowMut,
) {
    let basis = Basis::<N>::TABLE;
    for i in (0..columns).step_by(width(simd)) {
        // A kick reaches a few rows further than a drift.
        for (cells, ahead) in
            [(field.at((i as isize, j)), if VERTICAL { 4 } else { 1 }), (result.read().at(i), 1)]
        {
            cells.with_lines(mode_count(N)).prefetch_above(ahead);
        }
        // Lanes past the last column have shifts of their own, which would cost a further look-up.
        let wanted = counting(simd, i).simd_lt(columns as f64);
        let (mut modes, mut first_mean) = ([[zero(simd); N]; N], zero(simd));
        let (mut old, mut old_whole) = ([modes; 2], splat(simd, f64::NAN));
        for g in 0..N {
            let line = shifts.line(N, if VERTICAL { i } else { j }, g);
            let line = &line[..(numbers(N) - 1) * WIDEST + if VERTICAL { width(simd) } else { 1 }];
            let whole = number::<S, VERTICAL>(simd, line, WHOLE);
            // Neighbouring lines mostly come from the same two cells.
            if !whole.simd_eq(old_whole).all_true() {
                for side in 0..2 {
                    let mut cell = [counting(simd, i), splat(simd, j as f64)];
                    cell[usize::from(VERTICAL)] += whole + side as f64;
                    old[side] = gather::<S, N>(simd, field, cell, wanted);
                }
                old_whole = whole;
            }
            let mut shifted = [zero(simd); N];
            for side in 0..2 {
                for r in 0..N {
                    let mut on_line = *mode::<S, N, VERTICAL>(&mut old[side], r, 0);
                    for across in 1..N - r {
                        on_line = mode::<S, N, VERTICAL>(&mut old[side], r, across)
                            .mul_add(basis.value[across][g], on_line);
                    }
                    for p in 0..N {
                        shifted[p] = on_line
                            .mul_add(number::<S, VERTICAL>(simd, line, entry(N, side, p, r)), shifted[p]);
                    }
                }
            }
            // The weights add up to 1 only to rounding, which would drain the mass. So they weigh differences.
            if g == 0 {
                first_mean = shifted[0];
            }
            shifted[0] -= first_mean;
            for along in 0..N {
                for across in 0..N - along {
                    let sum = mode::<S, N, VERTICAL>(&mut modes, along, across);
                    *sum = shifted[along].mul_add(basis.weighted_value[across][g], *sum);
                }
            }
        }
        modes[0][0] += first_mean;
        store_modes::<S, N>(simd, result, i, &modes);
    }
}

/// One of a line's numbers. The cells of a vector share a horizontal line, but each has its own vertical one.
#[inline(always)]
fn number<S: Simd, const VERTICAL: bool>(simd: S, line: &[f64], place: usize) -> Lanes<S> {
    if VERTICAL { load(simd, &line[place * WIDEST..], 0) } else { splat(simd, line[place * WIDEST]) }
}

#[inline(always)]
fn mode<S: Simd, const N: usize, const VERTICAL: bool>(
    modes: &mut Square<S, N>,
    along: usize,
    across: usize,
) -> &mut Lanes<S> {
    if VERTICAL { &mut modes[across][along] } else { &mut modes[along][across] }
}
