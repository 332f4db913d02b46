//! Small symmetric positive definite systems, one in each lane, by A = L D Lᵀ.

use eldg_mesh::lanes::*;

/// Replaces `vector` by A⁻¹ `vector` in its first `SIZE` places. Reads and overwrites A's lower triangle.
///
/// An unknown whose pivot is lost to rounding is set to zero, so a nearly flat cell loses a mode rather than blows up.
#[inline(always)]
pub(super) fn solve<S: Simd, const M: usize, const SIZE: usize>(
    simd: S,
    matrix: &mut [[Lanes<S>; M]; M],
    vector: &mut [Lanes<S>; M],
) {
    let mut inverse_pivot = [zero(simd); M];
    unrolled!(r in 0..SIZE, {
        // Row r of L D. The matrix keeps −L, so that every update is one fused multiply-add.
        let mut scaled = [zero(simd); M];
        let mut pivot = matrix[r][r];
        let min_pivot = pivot * 1e-13;
        for c in 0..r {
            let mut entry = matrix[r][c];
            for k in 0..c {
                entry = scaled[k].mul_add(matrix[c][k], entry);
            }
            scaled[c] = entry;
            let minus_l = -(entry * inverse_pivot[c]);
            matrix[r][c] = minus_l;
            pivot = minus_l.mul_add(entry, pivot);
            vector[r] = minus_l.mul_add(vector[c], vector[r]);
        }
        inverse_pivot[r] = pivot.simd_gt(min_pivot).select(splat(simd, 1.0) / pivot, zero(simd));
    });
    unrolled!(back in 0..SIZE, {
        let r = SIZE - (back + 1);
        let mut unknown = vector[r] * inverse_pivot[r];
        for k in r + 1..SIZE {
            unknown = matrix[k][r].mul_add(vector[k], unknown);
        }
        vector[r] = unknown;
    });
}
