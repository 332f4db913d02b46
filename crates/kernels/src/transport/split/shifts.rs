//! The exact remap of a line whose feet all lie d = k + θ cells away, with k whole and 0 ≤ θ < 1:
//!
//! ```text
//! u(i) ← A u(i + k) + B u(i + k + 1)
//! Aₚᵣ = ∫ φₚ(ξ) φᵣ(ξ + θ) dξ  up to ξ = ½ − θ        Bₚᵣ = ∫ φₚ(ξ) φᵣ(ξ + θ − 1) dξ  from there on
//! ```

use eldg_mesh::element::{Basis, MONOMIAL, gauss};
use eldg_mesh::lanes::*;

use crate::transport::Tangled;
use crate::transport::step::MAX_DISPLACEMENT;

/// The place of k among a line's numbers. A and B follow.
pub(super) const WHOLE: usize = 0;

/// The place of Aₚᵣ (`side` 0) or Bₚᵣ (`side` 1).
#[inline(always)]
pub(super) const fn entry(n: usize, side: usize, p: usize, r: usize) -> usize {
    1 + (side * n + p) * n + r
}

/// How many numbers a line has.
#[inline(always)]
pub(super) const fn numbers(n: usize) -> usize {
    entry(n, 2, 0, 0)
}

/// The remaps of all lines in one direction: N lines through each *strip*, which is a row or a column of cells.
#[derive(Clone)]
pub(super) struct Shifts {
    degree: usize,
    strips: usize,
    displacements: Buffer,
    /// As `[block][line][number][strip in the block]`, for blocks of [`WIDEST`] strips.
    values: Buffer,
}

impl Shifts {
    pub(super) fn new(strips: usize, degree: usize) -> Self {
        let (n, padded) = (degree + 1, strips.next_multiple_of(WIDEST));
        let values = Buffer::new(padded * n * numbers(n));
        Self { degree, strips, displacements: Buffer::new(padded), values }
    }

    /// The numbers of one line, [`WIDEST`] places apart. Those of the next strips in its block follow each.
    #[inline(always)]
    pub(super) fn line(&self, n: usize, strip: usize, line: usize) -> &[f64] {
        &self.values[Self::start(n, strip, line)..]
    }

    #[inline(always)]
    fn start(n: usize, strip: usize, line: usize) -> usize {
        (strip / WIDEST * n + line) * numbers(n) * WIDEST + strip % WIDEST
    }

    /// Finds k, A and B. `write` gives d, in cells, for the lines through the Gauss point at a place in the cells.
    pub(super) fn prepare(&mut self, write: &dyn Fn(f64, &mut [f64])) -> Result<(), Tangled> {
        for (line, &(place, _)) in gauss(self.degree + 1).iter().enumerate() {
            write(place, &mut self.displacements[..self.strips]);
            if !self.displacements.iter().all(|d| d.abs() < MAX_DISPLACEMENT) {
                return Err(Tangled);
            }
            with_degree!(self.degree, |N| with_lanes!(|simd| self.fill::<_, N>(simd, line)));
        }
        Ok(())
    }

    #[inline(always)]
    fn fill<S: Simd, const N: usize>(&mut self, simd: S, line: usize) {
        let Basis { node, weight, .. } = Basis::<N>::TABLE;
        for strip in (0..self.strips).step_by(width(simd)) {
            let values = &mut self.values[Self::start(N, strip, line)..];
            let displacement = load(simd, &self.displacements[strip..], 0);
            let whole = displacement.floor();
            let theta = displacement - whole;
            store(simd, &mut values[WHOLE * WIDEST..], 0, whole);
            // B is A for 1 − θ, transposed.
            for (side, offset) in [theta, -theta + 1.0].into_iter().enumerate() {
                let length = -offset + 1.0;
                let mut matrix = [[zero(simd); N]; N];
                for g in 0..N {
                    let xi = length.mul_add(node[g] + 0.5, -0.5);
                    let (new, old) = (legendre::<S, N>(simd, xi), legendre::<S, N>(simd, xi + offset));
                    for p in 0..N {
                        for r in 0..N {
                            matrix[p][r] = (new[p] * length * weight[g]).mul_add(old[r], matrix[p][r]);
                        }
                    }
                }
                for p in 0..N {
                    for r in 0..N {
                        let value = if side == 0 { matrix[p][r] } else { matrix[r][p] };
                        store(simd, &mut values[entry(N, side, p, r) * WIDEST..], 0, value);
                    }
                }
            }
            // Make the mass rows of A and B add up exactly, so that rounding loses no mass.
            for r in 0..N {
                let [own, other] = [0, 1].map(|side| entry(N, side, 0, r) * WIDEST);
                let rest = -load(simd, &values[own..], 0) + f64::from(r == 0);
                store(simd, &mut values[other..], 0, rest);
                store(simd, &mut values[own..], 0, -rest + f64::from(r == 0));
            }
        }
    }
}

#[inline(always)]
fn legendre<S: Simd, const N: usize>(simd: S, xi: Lanes<S>) -> [Lanes<S>; N] {
    let mut values = [zero(simd); N];
    for p in 0..N {
        for power in (0..p + 1).rev() {
            values[p] = values[p].mul_add(xi, MONOMIAL[p][power]);
        }
    }
    values
}
