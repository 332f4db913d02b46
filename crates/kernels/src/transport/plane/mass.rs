//! The moving cell's mass matrix, M = ∫∫ Ψₚ Ψᵣ det J = d₀ (I + T), with T = (d₁ X + d₂ Y) / d₀.
//!
//! X and Y multiply by ξ and η, so T only links modes of even total degree with modes of odd total degree.
//! Eliminating the larger family leaves (I − T²) u = (I − T) U on the smaller: at most four unknowns.

use eldg_mesh::element::COUPLING;
use eldg_mesh::lanes::*;

use super::Square;
use crate::transport::symmetric;

/// The modes whose total degree has not the parity of the highest.
const fn smaller_family(n: usize) -> &'static [[usize; 2]] {
    match n {
        1 => &[],
        2 => &[[0, 0]],
        3 => &[[1, 0], [0, 1]],
        _ => &[[0, 0], [2, 0], [1, 1], [0, 2]],
    }
}

/// The entry of X (`c` = 0) or Y (`c` = 1) between two modes.
const fn link(c: usize, one: [usize; 2], other: [usize; 2]) -> f64 {
    if one[1 - c] != other[1 - c] || one[c].abs_diff(other[c]) != 1 {
        return 0.0;
    }
    COUPLING[if one[c] > other[c] { one[c] } else { other[c] }]
}

/// The entries of −X², −(XY + YX) and −Y² on the smaller family.
const fn squares(n: usize) -> [[[f64; 3]; 4]; 4] {
    let family = smaller_family(n);
    let mut table = [[[0.0; 3]; 4]; 4];
    let mut entry = 0;
    while entry < 4 * 4 * 4 * 4 * 4 {
        let (r, s, via, [c, d]) =
            (entry % 4, entry / 4 % 4, [entry / 16 % 4, entry / 64 % 4], [entry / 256 % 2, entry / 512]);
        if r < family.len() && s < family.len() && via[0] + via[1] < n {
            table[r][s][c + d] -= link(c, family[r], via) * link(d, via, family[s]);
        }
        entry += 1;
    }
    table
}

/// Replaces the moments U by the coefficients u = M⁻¹ U.
#[inline(always)]
pub(super) fn solve<S: Simd, const N: usize>(simd: S, [d0, d1, d2]: [Lanes<S>; 3], modes: &mut Square<S, N>) {
    let inverse = splat(simd, 1.0) / d0;
    let tilt = [d1 * inverse, d2 * inverse];
    scale::<S, N>(inverse, modes);
    subtract_neighbours::<S, N>(modes, tilt, N % 2);

    let (family, squares) = const { (smaller_family(N), &squares(N)) };
    let products = [tilt[0] * tilt[0], tilt[0] * tilt[1], tilt[1] * tilt[1]];
    let mut matrix = [[zero(simd); 4]; 4];
    let mut unknowns = [zero(simd); 4];
    for r in 0..family.len() {
        unknowns[r] = modes[family[r][0]][family[r][1]];
        matrix[r][r] = splat(simd, 1.0);
        for s in 0..r + 1 {
            for term in 0..3 {
                add_scaled(&mut matrix[r][s], products[term], squares[r][s][term]);
            }
        }
    }
    match const { smaller_family(N).len() } {
        0 => {}
        1 => symmetric::solve::<S, 4, 1>(simd, &mut matrix, &mut unknowns),
        2 => symmetric::solve::<S, 4, 2>(simd, &mut matrix, &mut unknowns),
        _ => symmetric::solve::<S, 4, 4>(simd, &mut matrix, &mut unknowns),
    }
    for r in 0..family.len() {
        modes[family[r][0]][family[r][1]] = unknowns[r];
    }
    subtract_neighbours::<S, N>(modes, tilt, (N + 1) % 2);
}

/// The whole of [`solve`] for a parallelogram, where T = 0 and the factor is 1 / d₀.
#[inline(always)]
pub(super) fn scale<S: Simd, const N: usize>(factor: Lanes<S>, modes: &mut Square<S, N>) {
    for p in 0..N {
        for q in 0..N - p {
            modes[p][q] *= factor;
        }
    }
}

/// u −= T u, on the modes whose total degree has the given parity.
#[inline(always)]
fn subtract_neighbours<S: Simd, const N: usize>(
    modes: &mut Square<S, N>,
    tilt: [Lanes<S>; 2],
    parity: usize,
) {
    for p in 0..N - 1 {
        for q in 0..N - 1 - p {
            for (entry, [r, s]) in
                [(tilt[0] * -COUPLING[p + 1], [p + 1, q]), (tilt[1] * -COUPLING[q + 1], [p, q + 1])]
            {
                if (p + q) % 2 == parity {
                    modes[p][q] = entry.mul_add(modes[r][s], modes[p][q]);
                } else {
                    modes[r][s] = entry.mul_add(modes[p][q], modes[r][s]);
                }
            }
        }
    }
}
