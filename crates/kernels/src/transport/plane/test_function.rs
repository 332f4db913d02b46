//! From monomial moments m to Uₚ = ∫∫ uⁿ ψₚ, although ψₚ is no polynomial in (x, y).
//!
//! ψₚ is replaced by its weighted least-squares fit in Pᵏ(x, y) at the feet of the Gauss points. With the
//! Gram matrix G of the monomials at those feet, and π the polynomial whose coefficients are G⁻¹ m,
//!
//! ```text
//! Uₚ = Σ weight · π(foot) · Ψₚ(Gauss point)
//! ```
//!
//! ELDG's weights include det J. The sums are then exact integrals and π is the L2 projection of uⁿ on the
//! upstream cell, so the remap cannot raise the L2 norm. The constant is always fitted exactly: U₀ = m₀.

use eldg_mesh::Column;
use eldg_mesh::element::{Basis, mode, mode_count};
use eldg_mesh::lanes::*;

use super::Square;
use super::quadrilateral::{Bilinear, Vector};
use crate::transport::symmetric;

const MAX_MODES: usize = mode_count(4);
const DEGREES: [[usize; 2]; MAX_MODES] =
    [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2], [3, 0], [2, 1], [1, 2], [0, 3]];

/// The feet of a cell's Gauss points, about the upstream centre, with their weights.
pub(super) struct Quadrature<S: Simd, const N: usize> {
    foot: [[Vector<S>; N]; N],
    weight: Square<S, N>,
}

impl<S: Simd, const N: usize> Quadrature<S, N> {
    #[inline(always)]
    pub(super) fn bilinear(simd: S, cell: &Bilinear<S>) -> Self {
        let Basis { node, weight, .. } = Basis::<N>::TABLE;
        let [d0, d1, d2] = cell.determinant();
        let centred = Bilinear { centre: [zero(simd); 2], ..*cell };
        let mut result = Self { foot: [[cell.centre; N]; N], weight: [[d0; N]; N] };
        for g in 0..N {
            for h in 0..N {
                result.foot[g][h] = centred.at(node[g], node[h]);
                result.weight[g][h] = d2.mul_add(node[h], d1.mul_add(node[g], d0)) * (weight[g] * weight[h]);
            }
        }
        result
    }

    #[inline(always)]
    pub(super) fn traced(simd: S, displacements: Column, centre: Vector<S>) -> Self {
        let Basis { node, weight, .. } = Basis::<N>::TABLE;
        let mut result = Self { foot: [[centre; N]; N], weight: [[zero(simd); N]; N] };
        for g in 0..N {
            for h in 0..N {
                for (c, start) in [(0, node[g]), (1, node[h])] {
                    result.foot[g][h][c] = displacements.load(simd, 2 * (g * N + h) + c) - centre[c] + start;
                }
                result.weight[g][h] = splat(simd, weight[g] * weight[h]);
            }
        }
        result
    }

    #[inline(always)]
    pub(super) fn test(&self, simd: S, moments: &Square<S, N>) -> Square<S, N> {
        let projection = self.project(simd, moments);
        let value = &Basis::<N>::TABLE.value;
        let mut tested = [[zero(simd); N]; N];
        for g in 0..N {
            let mut along_eta = [zero(simd); N];
            for h in 0..N {
                let weighted = polynomial::<S, N>(&projection, self.foot[g][h]) * self.weight[g][h];
                for q in 0..N {
                    along_eta[q] = weighted.mul_add(value[q][h], along_eta[q]);
                }
            }
            for p in 0..N {
                for q in 0..N - p {
                    tested[p][q] = along_eta[q].mul_add(value[p][g], tested[p][q]);
                }
            }
        }
        tested[0][0] = moments[0][0];
        tested
    }

    /// G⁻¹ m
    #[inline(always)]
    fn project(&self, simd: S, moments: &Square<S, N>) -> [Lanes<S>; MAX_MODES] {
        let sums = self.power_sums(simd);
        let mut gram = [[zero(simd); MAX_MODES]; MAX_MODES];
        let mut coefficients = [zero(simd); MAX_MODES];
        unrolled!(r in 0..mode_count(N), {
            let [a, b] = DEGREES[r];
            coefficients[r] = moments[a][b];
            for c in 0..r + 1 {
                gram[r][c] = sums[a + DEGREES[c][0]][b + DEGREES[c][1]];
            }
        });
        match const { mode_count(N) } {
            1 => symmetric::solve::<S, MAX_MODES, 1>(simd, &mut gram, &mut coefficients),
            3 => symmetric::solve::<S, MAX_MODES, 3>(simd, &mut gram, &mut coefficients),
            6 => symmetric::solve::<S, MAX_MODES, 6>(simd, &mut gram, &mut coefficients),
            _ => symmetric::solve::<S, MAX_MODES, MAX_MODES>(simd, &mut gram, &mut coefficients),
        }
        coefficients
    }

    /// Σ weight · xᵃ yᵇ, for a + b up to twice the degree.
    #[inline(always)]
    fn power_sums(&self, simd: S) -> [[Lanes<S>; 7]; 7] {
        let mut sums = [[zero(simd); 7]; 7];
        for (&[x, y], &weight) in self.foot.as_flattened().iter().zip(self.weight.as_flattened()) {
            let mut of_y = [weight; 7];
            for b in 1..2 * N - 1 {
                of_y[b] = of_y[b - 1] * y;
            }
            let mut of_x = splat(simd, 1.0);
            for a in 0..2 * N - 1 {
                for b in 0..2 * N - 1 - a {
                    sums[a][b] = of_x.mul_add(of_y[b], sums[a][b]);
                }
                of_x *= x;
            }
        }
        sums
    }
}

#[inline(always)]
fn polynomial<S: Simd, const N: usize>(coefficients: &[Lanes<S>; MAX_MODES], [x, y]: Vector<S>) -> Lanes<S> {
    let mut value = coefficients[mode(N - 1, 0)];
    for a in (0..N - 1).rev() {
        let mut of_y = coefficients[mode(a, N - 1 - a)];
        for b in (0..N - 1 - a).rev() {
            of_y = of_y.mul_add(y, coefficients[mode(a, b)]);
        }
        value = value.mul_add(x, of_y);
    }
    value
}
