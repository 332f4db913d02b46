//! The semi-discrete scheme on the reference cell, times Δt:
//!
//! ```text
//! Lₚ_q = ∫∫ u (s_ξ ∂Ψ/∂ξ + s_η ∂Ψ/∂η) − ∮ F̂ Ψ        F̂ = s · (u on the upwind side)
//! ```

use eldg_mesh::element::{Basis, left_value, right_value};
use eldg_mesh::lanes::*;
use eldg_mesh::{Column, Row, RowMut};

use super::{Square, load_modes};

/// Writes ∫ F̂ φ along `count` sides. The cells after the sides are in `after`; those before them are one
/// column to the left in `before` if the sides are `VERTICAL`, and in the same column if not.
#[inline(always)]
pub(super) fn through_sides<S: Simd, const N: usize, const VERTICAL: bool>(
    simd: S,
    [before, after]: [Row; 2],
    count: usize,
    speeds: &[f64],
    fluxes: &mut RowMut,
) {
    let basis = Basis::<N>::TABLE;
    for (i, speeds) in (0..count).step_by(width(simd)).zip(speeds.chunks_exact(N * width(simd))) {
        let before = load_modes::<S, N>(simd, before.at_signed(i as isize - isize::from(VERTICAL)));
        let after = load_modes::<S, N>(simd, after.at(i));
        let mut traces = [[zero(simd); N]; 2];
        for along in 0..N {
            for across in 0..N - along {
                let (p, q) = if VERTICAL { (across, along) } else { (along, across) };
                add_scaled(&mut traces[0][along], before[p][q], right_value(across));
                add_scaled(&mut traces[1][along], after[p][q], left_value(across));
            }
        }
        let values = [at_nodes::<S, N>(simd, &traces[0]), at_nodes::<S, N>(simd, &traces[1])];
        let mut flux = [zero(simd); N];
        for g in 0..N {
            let speed = load(simd, speeds, g);
            flux[g] = speed * speed.simd_gt(0.0).select(values[0][g], values[1][g]);
        }
        let moments = against::<S, N>(simd, &flux, &basis.weighted_value, 0);
        for along in (0..N).rev() {
            fluxes.store(simd, along, i, moments[along]);
        }
    }
}

/// L for one vector of cells, given the fluxes through its left, right, bottom and top sides.
#[inline(always)]
pub(super) fn rate<S: Simd, const N: usize>(
    simd: S,
    u: &Square<S, N>,
    speeds: &[f64],
    [left, right, bottom, top]: [Column; 4],
) -> Square<S, N> {
    let basis = Basis::<N>::TABLE;
    let mut rate = [[zero(simd); N]; N];
    for g in 0..N {
        let mut of_eta = [zero(simd); N];
        for q in 0..N {
            of_eta[q] = u[0][q];
            for p in 1..N - q {
                of_eta[q] = u[p][q].mul_add(basis.value[p][g], of_eta[q]);
            }
        }
        let values = at_nodes::<S, N>(simd, &of_eta);
        let mut fluxes = [values; 2];
        for h in 0..N {
            fluxes[0][h] *= load(simd, speeds, 2 * (g * N + h));
            fluxes[1][h] *= load(simd, speeds, 2 * (g * N + h) + 1);
        }
        let by_xi = against::<S, N>(simd, &fluxes[0], &basis.weighted_value, 0);
        let by_eta = against::<S, N>(simd, &fluxes[1], &basis.weighted_slope, 1);
        for slope in 1..N {
            for other in 0..N - slope {
                rate[slope][other] = by_xi[other].mul_add(basis.weighted_slope[slope][g], rate[slope][other]);
                rate[other][slope] =
                    by_eta[slope].mul_add(basis.weighted_value[other][g], rate[other][slope]);
            }
        }
    }
    let [left, right] = [left.with_lines(N), right.with_lines(N)];
    let [bottom, top] = [bottom.with_lines(N), top.with_lines(N)];
    for along in 0..N {
        let (left, right) = (left.load(simd, along), right.load(simd, along));
        let (bottom, top) = (bottom.load(simd, along), top.load(simd, along));
        // φ(−½) = ±φ(½), by the parity of the degree.
        let (in_x, in_y) = ([left - right, left + right], [bottom - top, bottom + top]);
        for across in 0..N - along {
            add_scaled(&mut rate[across][along], in_x[across % 2], left_value(across));
            add_scaled(&mut rate[along][across], in_y[across % 2], left_value(across));
        }
    }
    rate
}

/// Σₚ modes[p] φₚ at the Gauss points. Mirrored points share the even and the odd part.
#[inline(always)]
pub(super) fn at_nodes<S: Simd, const N: usize>(simd: S, modes: &[Lanes<S>; N]) -> [Lanes<S>; N] {
    let value = &Basis::<N>::TABLE.value;
    let mut values = *modes;
    for g in 0..N.div_ceil(2) {
        let mut parts = [zero(simd); 2];
        for p in 0..N {
            add_scaled(&mut parts[p % 2], modes[p], value[p][g]);
        }
        values[N - 1 - g] = parts[0] - parts[1];
        values[g] = parts[0] + parts[1];
    }
    values
}

/// Σ_g table[p][g] values[g], for a table whose row p has the parity of p + `shift`.
#[inline(always)]
fn against<S: Simd, const N: usize>(
    simd: S,
    values: &[Lanes<S>; N],
    table: &[[f64; N]; N],
    shift: usize,
) -> [Lanes<S>; N] {
    let mut sums = [zero(simd); N];
    for g in 0..N.div_ceil(2) {
        let (own, mirrored) = (values[g], values[N - 1 - g]);
        let parts = if 2 * g + 1 == N { [own, own] } else { [own + mirrored, own - mirrored] };
        for p in 0..N {
            add_scaled(&mut sums[p], parts[(p + shift) % 2], table[p][g]);
        }
    }
    sums
}
