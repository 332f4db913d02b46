//! Moments m[a][b] = ∫∫ u xᵃ yᵇ of the old solution over parts of one grid cell, about the cell's centre.
//!
//! All follow from Green's theorem with the potential Q = ∫ u ξᵃ ηᵇ dξ, started at the cell's left side.

use eldg_mesh::element::MONOMIAL;
use eldg_mesh::lanes::*;
use eldg_mesh::{Continued, Runs};

use super::quadrilateral::Vector;
use super::{Square, load_modes};

/// ∫ ξⁿ dξ over the cell.
const POWER_INTEGRAL: [f64; 7] = [1.0, 0.0, 1.0 / 12.0, 0.0, 1.0 / 80.0, 0.0, 1.0 / 448.0];

/// ∫ φₚ ξᵃ dξ over the cell, as `[p][a]`.
const LEGENDRE_MOMENT: [[f64; 4]; 4] = {
    let mut table = [[0.0; 4]; 4];
    let mut entry = 0;
    while entry < 64 {
        let (p, a, power) = (entry / 16, entry / 4 % 4, entry % 4);
        if p <= a {
            table[p][a] += MONOMIAL[p][power] * POWER_INTEGRAL[power + a];
        }
        entry += 1;
    }
    table
};

/// The Legendre modes of each lane's own cell. Lanes that are not `wanted` get those of some other cell.
#[inline(always)]
pub(crate) fn gather<S: Simd, const N: usize>(
    simd: S,
    field: &Continued,
    cell: Vector<S>,
    wanted: Mask<S>,
) -> Square<S, N> {
    let mut runs = Runs::new(simd, cell[0], cell[1]).only(wanted);
    let (i, j, _) = runs.take();
    let mut modes = load_modes::<S, N>(simd, field.at(field.locate(i, j)));
    while !runs.is_done() {
        let (i, j, lanes) = runs.take();
        let run = load_modes::<S, N>(simd, field.at(field.locate(i, j)));
        for p in 0..N {
            for q in 0..N - p {
                modes[p][q] = lanes.select(run[p][q], modes[p][q]);
            }
        }
    }
    modes
}

/// `result[a][b] = Σ table[p][a] table[q][b] modes[p][q]`, for a triangular table.
#[inline(always)]
fn transform<S: Simd, const N: usize, const W: usize>(
    simd: S,
    modes: &Square<S, N>,
    table: &[[f64; W]; W],
) -> Square<S, N> {
    let mut half = [[zero(simd); N]; N];
    for q in 0..N {
        for a in 0..N - q {
            for p in 0..N - q {
                add_scaled(&mut half[a][q], modes[p][q], table[p][a]);
            }
        }
    }
    let mut result = [[zero(simd); N]; N];
    for a in 0..N {
        for b in 0..N - a {
            for q in 0..N - a {
                add_scaled(&mut result[a][b], half[a][q], table[q][b]);
            }
        }
    }
    result
}

/// The coefficients of ξᵖ η^q, from those of the Legendre modes.
#[inline(always)]
pub(super) fn monomials<S: Simd, const N: usize>(simd: S, modes: &Square<S, N>) -> Square<S, N> {
    transform::<S, N, 5>(simd, modes, &MONOMIAL)
}

/// Adds moments about a point at `offset` from the origin to `sum`, which is about the origin.
#[inline(always)]
pub(super) fn add_shifted<S: Simd, const N: usize>(
    sum: &mut Square<S, N>,
    mut moments: Square<S, N>,
    offset: Vector<S>,
) {
    // Repeated first differences build the binomial sums.
    for b in 0..N {
        for pass in 1..N - b {
            for a in (pass..N - b).rev() {
                moments[a][b] = moments[a - 1][b].mul_add(offset[0], moments[a][b]);
            }
        }
    }
    for a in 0..N {
        for pass in 1..N - a {
            for b in (pass..N - a).rev() {
                moments[a][b] = moments[a][b - 1].mul_add(offset[1], moments[a][b]);
            }
        }
    }
    for a in 0..N {
        for b in 0..N - a {
            sum[a][b] += moments[a][b];
        }
    }
}

/// ∫ sⁿ ds from −½ to `end`, for n up to 2 (N − 1).
#[inline(always)]
fn power_integrals<S: Simd, const N: usize>(end: Lanes<S>) -> [Lanes<S>; 7] {
    let mut integrals = [end + 0.5; 7];
    let (mut power, mut at_start) = (end, -0.5);
    for n in 1..2 * N - 1 {
        power *= end;
        at_start *= -0.5;
        integrals[n] = power.mul_add(1.0 / (n + 1) as f64, -at_start / (n + 1) as f64);
    }
    integrals
}

/// Adds `weight` · Q(ξ, η): one quadrature point of ∫ Q dy. `u` holds monomial coefficients.
#[inline(always)]
pub(super) fn add_potential<S: Simd, const N: usize>(
    simd: S,
    sum: &mut Square<S, N>,
    u: &Square<S, N>,
    [xi, eta]: Vector<S>,
    weight: Lanes<S>,
) {
    let integrals = power_integrals::<S, N>(xi);
    let mut potential = [zero(simd); N];
    let mut of_xi = [zero(simd); N];
    for p in 0..N {
        of_xi[p] = u[p][N - 1 - p];
        for q in (0..N - 1 - p).rev() {
            of_xi[p] = of_xi[p].mul_add(eta, u[p][q]);
        }
    }
    for a in 0..N {
        for p in 0..N {
            potential[a] = of_xi[p].mul_add(integrals[p + a], potential[a]);
        }
    }
    let mut weight = weight;
    for b in 0..N {
        for a in 0..N - b {
            sum[a][b] = potential[a].mul_add(weight, sum[a][b]);
        }
        weight *= eta;
    }
}

/// Adds `sign` times the moments of the part of the cell below `eta`. `u` holds monomial coefficients.
#[inline(always)]
pub(super) fn add_strip<S: Simd, const N: usize>(
    simd: S,
    sum: &mut Square<S, N>,
    u: &Square<S, N>,
    eta: Lanes<S>,
    sign: Lanes<S>,
) {
    let integrals = power_integrals::<S, N>(eta);
    let mut across = [[zero(simd); N]; N];
    for p in 0..N {
        for q in 0..N - p {
            let signed = u[p][q] * sign;
            for a in (p % 2..N).step_by(2) {
                across[a][q] = signed.mul_add(POWER_INTEGRAL[p + a], across[a][q]);
            }
        }
    }
    for a in 0..N {
        // The highest power of η goes with ξ⁰, which has no odd moments.
        for q in 0..N - a % 2 {
            for b in 0..N - a {
                sum[a][b] = across[a][q].mul_add(integrals[q + b], sum[a][b]);
            }
        }
    }
}

/// Adds `sign` times the moments of a block of whole cells, about the centre of the cell `origin`.
///
/// The block runs from the offset `from` up to, but not including, `to`. Like an integral's, its sign changes for each
/// direction in which `to` is the smaller.
#[inline(always)]
pub(super) fn add_block<S: Simd, const N: usize>(
    simd: S,
    sum: &mut Square<S, N>,
    field: &Continued,
    origin: Vector<S>,
    [from, to]: [Vector<S>; 2],
    sign: f64,
) {
    let signed_area = (to[0] - from[0]) * (to[1] - from[1]);
    let mut wanted = signed_area.simd_ne(0.0);
    if !wanted.any_true() {
        return;
    }
    let sign = splat(simd, 1.0).copysign(signed_area * sign);
    let (left, right, top) = (smaller(from[0], to[0]), larger(from[0], to[0]), larger(from[1], to[1]));
    let mut offset = [left, smaller(from[1], to[1])];
    while wanted.any_true() {
        let mut modes = gather::<S, N>(simd, field, [origin[0] + offset[0], origin[1] + offset[1]], wanted);
        let factor = wanted.select(sign, zero(simd));
        for p in 0..N {
            for q in 0..N - p {
                modes[p][q] *= factor;
            }
        }
        add_shifted::<S, N>(sum, transform::<S, N, 4>(simd, &modes, &LEGENDRE_MOMENT), offset);
        let in_row = (offset[0] + 1.0).simd_lt(right);
        offset = [in_row.select(offset[0] + 1.0, left), in_row.select(offset[1], offset[1] + 1.0)];
        wanted &= offset[1].simd_lt(top);
    }
}
