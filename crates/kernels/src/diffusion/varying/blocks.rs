//! Dense algebra on the small blocks of eight cells at once. Blocks are square, and stored by rows.

use std::iter::zip;

use eldg_mesh::lanes::*;
use fearless_simd::f64x8;

use super::strips::Eight;

pub(super) const MAX_MODES: usize = 10;

/// A vector of modes. Those past the block's size are not used.
pub(super) type Modes<S> = [f64x8<S>; MAX_MODES];

#[inline(always)]
pub(super) fn lanes<S: Simd>(simd: S, values: &Eight) -> f64x8<S> {
    f64x8::from_slice(simd, values)
}

#[inline(always)]
pub(super) fn zeros<S: Simd>(simd: S) -> Modes<S> {
    [f64x8::splat(simd, 0.0); MAX_MODES]
}

/// `sums += block · vector`, for `M` modes.
#[inline(always)]
pub(super) fn add_product<S: Simd, const M: usize>(
    simd: S,
    sums: &mut Modes<S>,
    block: &[Eight],
    vector: &[Eight],
) {
    let block = &block[..M * M];
    for (n, factor) in vector[..M].iter().enumerate() {
        let factor = lanes(simd, factor);
        unrolled!(m in 0..M, { sums[m] = lanes(simd, &block[m * M + n]).mul_add(factor, sums[m]) });
    }
}

/// `sums += blockᵀ · vector`
#[inline(always)]
pub(super) fn add_transposed<S: Simd, const M: usize>(
    simd: S,
    sums: &mut Modes<S>,
    block: &[Eight],
    vector: &[Eight],
) {
    for (row, factor) in zip(block[..M * M].as_chunks::<M>().0, &vector[..M]) {
        let factor = lanes(simd, factor);
        unrolled!(m in 0..M, { sums[m] = lanes(simd, &row[m]).mul_add(factor, sums[m]) });
    }
}

/// `to = own * to + factor * sums`
#[inline(always)]
pub(super) fn blend<S: Simd, const M: usize>(
    simd: S,
    to: &mut [Eight],
    own: f64,
    factor: f64,
    sums: &Modes<S>,
) {
    for (to, sum) in zip(&mut to[..M], sums) {
        sum.mul_add(factor, lanes(simd, to) * own).store_slice(to);
    }
}

/// Gauss–Jordan elimination in place, for a positive definite block.
#[inline(always)]
pub(super) fn invert<S: Simd, const M: usize>(simd: S, block: &mut [Eight]) {
    let rows = &mut block.as_chunks_mut::<M>().0[..M];
    for pivot in 0..M {
        let scale =
            f64x8::splat(simd, 1.0) / lanes(simd, &std::mem::replace(&mut rows[pivot][pivot], [1.0; WIDEST]));
        let mut scaled = zeros(simd);
        unrolled!(m in 0..M, { scaled[m] = lanes(simd, &rows[pivot][m]) * scale });
        for row in &mut *rows {
            let factor = -lanes(simd, &std::mem::take(&mut row[pivot]));
            unrolled!(m in 0..M, { scaled[m].mul_add(factor, lanes(simd, &row[m])).store_slice(&mut row[m]) });
        }
        unrolled!(m in 0..M, { scaled[m].store_slice(&mut rows[pivot][m]) });
    }
}
