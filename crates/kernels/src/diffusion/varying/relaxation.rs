//! Line relaxation: a direct solve along each line of cells, which leaves out the coupling between lines.
//!
//! With the diagonal blocks D and the blocks L below them, block Gaussian elimination keeps Gⱼ = (Dⱼ − Lⱼ Gⱼ₋₁ Lⱼᵀ)⁻¹.

use std::iter::zip;

use eldg_mesh::element::mode_count;
use eldg_mesh::lanes::*;
use eldg_mesh::parallel;

use super::blocks::{MAX_MODES, add_product, add_transposed, blend, invert, zeros};
use super::operator::{FaceBlock, Operator};
use super::strips::Eight;

/// Without damping, a wave that alternates from line to line would only change its sign.
pub(super) const DAMPING: f64 = 0.8;

#[derive(Clone)]
pub(super) struct Relaxation {
    tau: f64,
    /// G
    inverses: Buffer,
}

impl Relaxation {
    pub(super) fn new(operator: &Operator) -> Self {
        Self { tau: 0.0, inverses: operator.own.clone() }
    }

    pub(super) fn factorise(&mut self, operator: &Operator, tau: f64, faces: &[FaceBlock]) {
        let (strips, entries) = (&operator.strips, operator.strips.modes.pow(2));
        self.tau = tau;
        self.inverses.copy_from_slice(&operator.own);
        for FaceBlock { cell, block, .. } in faces {
            let sums = self.inverses[strips.place(*cell, entries)..].iter_mut().step_by(WIDEST);
            zip(sums, block).for_each(|(sum, entry)| *sum += entry);
        }
        parallel::for_each(self.inverses.chunks_mut(strips.size(entries)).enumerate(), |(strip, blocks)| {
            let (before, blocks) = (strips.strip(&operator.before, entries, strip), blocks.as_chunks_mut().0);
            with_degree!(operator.degree, |N| with_lanes!(|simd| {
                eliminate::<_, { mode_count(N) }>(simd, tau, before, blocks)
            }));
        });
    }

    /// Replaces a residual by its correction, times [`DAMPING`].
    pub(super) fn solve(&self, operator: &Operator, residual: &mut [f64]) {
        let (strips, entries) = (&operator.strips, operator.strips.modes.pow(2));
        parallel::for_each(residual.chunks_mut(strips.size(strips.modes)).enumerate(), |(strip, values)| {
            let blocks = [&self.inverses, &operator.before].map(|all| strips.strip(all, entries, strip));
            with_degree!(operator.degree, |N| with_lanes!(|simd| {
                substitute::<_, { mode_count(N) }>(simd, self.tau, blocks, values.as_chunks_mut().0)
            }));
        });
    }
}

/// Turns the diagonal blocks of A into G for 1 + τ A.
#[inline(always)]
fn eliminate<S: Simd, const M: usize>(simd: S, tau: f64, before: &[Eight], blocks: &mut [Eight]) {
    let mut response = [[0.0; WIDEST]; MAX_MODES];
    for (j, before) in before.chunks_exact(M * M).enumerate() {
        let (earlier, own) = blocks.split_at_mut(j * M * M);
        for m in 0..M {
            let mut sums = zeros(simd);
            if j > 0 {
                add_transposed::<S, M>(simd, &mut sums, &earlier[(j - 1) * M * M..], &before[m * M..]);
                blend::<S, M>(simd, &mut response, 0.0, 1.0, &std::mem::replace(&mut sums, zeros(simd)));
                add_product::<S, M>(simd, &mut sums, before, &response);
            }
            blend::<S, M>(simd, &mut own[m * M..], tau, -tau * tau, &sums);
            own[m * M + m] = own[m * M + m].map(|entry| entry + 1.0);
        }
        invert::<S, M>(simd, own);
    }
}

#[inline(always)]
fn substitute<S: Simd, const M: usize>(
    simd: S,
    tau: f64,
    [inverses, before]: [&[Eight]; 2],
    values: &mut [Eight],
) {
    let length = values.len() / M;
    for j in 0..length {
        let (mut coupled, mut solved) = (zeros(simd), zeros(simd));
        if j > 0 {
            add_product::<S, M>(simd, &mut coupled, &before[j * M * M..], &values[(j - 1) * M..]);
        }
        blend::<S, M>(simd, &mut values[j * M..], DAMPING, -tau, &coupled);
        add_transposed::<S, M>(simd, &mut solved, &inverses[j * M * M..], &values[j * M..]);
        blend::<S, M>(simd, &mut values[j * M..], 0.0, 1.0, &solved);
    }
    let mut load = [[0.0; WIDEST]; MAX_MODES];
    for j in (1..length).rev() {
        let (mut coupled, mut solved) = (zeros(simd), zeros(simd));
        add_transposed::<S, M>(simd, &mut coupled, &before[j * M * M..], &values[j * M..]);
        blend::<S, M>(simd, &mut load, 0.0, 1.0, &coupled);
        add_transposed::<S, M>(simd, &mut solved, &inverses[(j - 1) * M * M..], &load);
        blend::<S, M>(simd, &mut values[(j - 1) * M..], 1.0, -tau, &solved);
    }
}
