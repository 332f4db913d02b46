//! One row of a sweep. With `along` the degree in the direction of the sweep and `across` that in the other,
//!
//! ```text
//! on line g    u[along] = Σ u[along][across] φ_across(g), shifted as in `shifts`
//! afterwards   u[along][across] = Σ_g weight(g) φ_across(g) u[along]
//! ```

use super::shifts::{Shifts, WHOLE, entry};
use crate::element::Basis;
use crate::lanes::*;
use crate::mesh::{Continued, Row, RowMut};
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
        // Lanes past the last column have shifts of their own, which would cost a further look-up.
        let wanted = counting(simd, i).simd_lt(columns as f64);
        let mut modes = [[zero(simd); N]; N];
        for g in 0..N {
            let line = shifts.line(g);
            let mut cell = [counting(simd, i), splat(simd, j as f64)];
            cell[usize::from(VERTICAL)] += number::<S, N, VERTICAL>(simd, line, [i, j], WHOLE);
            let mut shifted = [zero(simd); N];
            for side in 0..2 {
                let mut old = gather::<S, N>(simd, field, cell, wanted);
                for r in 0..N {
                    let mut on_line = *mode::<S, N, VERTICAL>(&mut old, r, 0);
                    for across in 1..N - r {
                        on_line = mode::<S, N, VERTICAL>(&mut old, r, across)
                            .mul_add(basis.value[across][g], on_line);
                    }
                    for p in 0..N {
                        let factor = number::<S, N, VERTICAL>(simd, line, [i, j], entry(N, side, p, r));
                        shifted[p] = on_line.mul_add(factor, shifted[p]);
                    }
                }
                cell[usize::from(VERTICAL)] += 1.0;
            }
            for along in 0..N {
                for across in 0..N - along {
                    let sum = mode::<S, N, VERTICAL>(&mut modes, along, across);
                    *sum = shifted[along].mul_add(basis.weighted_value[across][g], *sum);
                }
            }
        }
        store_modes::<S, N>(simd, result, i, &modes);
    }
}

/// One of a line's numbers, for the cells from `(i, j)` rightwards: each lies on its own vertical line.
#[inline(always)]
fn number<S: Simd, const N: usize, const VERTICAL: bool>(
    simd: S,
    line: Row,
    [i, j]: [usize; 2],
    place: usize,
) -> Lanes<S> {
    let numbers = line.at(if VERTICAL { i } else { j }).with_lines(entry(N, 2, 0, 0)).load(simd, place);
    if VERTICAL { numbers } else { splat(simd, numbers[0]) }
}

#[inline(always)]
fn mode<S: Simd, const N: usize, const VERTICAL: bool>(
    modes: &mut Square<S, N>,
    along: usize,
    across: usize,
) -> &mut Lanes<S> {
    if VERTICAL { &mut modes[across][along] } else { &mut modes[along][across] }
}
