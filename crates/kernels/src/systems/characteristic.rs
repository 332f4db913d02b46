//! The change between conserved and characteristic variables, for a vector of cells.

use eldg_mesh::lanes::*;

type Square<S, const N: usize> = [[Lanes<S>; N]; N];

/// The left and the right eigenvectors of the flux's Jacobian in each cell of a row. Those of one vector of cells lie
/// together, as two matrices by rows.
#[derive(Clone)]
pub struct Eigenvectors {
    values: Buffer,
    count: usize,
}

impl Eigenvectors {
    /// For `count` conserved quantities.
    pub(super) fn new(count: usize, cells: usize) -> Self {
        Self { values: Buffer::new(2 * count * count * cells), count }
    }

    /// `left` has a row for each wave, and `right` has that wave's column as a row too. `lines` says which conserved
    /// quantity each entry of a row is of. What the system lacks is left out.
    #[inline(always)]
    pub(super) fn store<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        cell: usize,
        lines: [usize; N],
        [left, right]: [Square<S, N>; 2],
    ) {
        let (count, size) = (self.count, 2 * self.count * self.count);
        let own = &mut self.values[size * cell..][..size * width(simd)];
        for entry in 0..N {
            for wave in 0..N {
                if wave < count && lines[entry] < count {
                    store(simd, own, wave * count + lines[entry], left[wave][entry]);
                    store(simd, own, (count + lines[entry]) * count + wave, right[wave][entry]);
                }
            }
        }
    }

    /// Those of the vector of cells from `cell` on. `N` is the number of quantities, or 1 for one that stands alone.
    #[inline(always)]
    pub(super) fn at<S: Simd, const N: usize>(&self, simd: S, cell: usize) -> Characteristic<'_, N> {
        Characteristic(&self.values[2 * N * N * cell..][..2 * N * N * width(simd)])
    }
}

/// For `N` quantities. One alone is its own characteristic variable.
#[derive(Clone, Copy)]
pub(super) struct Characteristic<'a, const N: usize>(&'a [f64]);

impl<const N: usize> Characteristic<'_, N> {
    #[inline(always)]
    pub(super) fn waves<S: Simd>(self, simd: S, conserved: [Lanes<S>; N]) -> [Lanes<S>; N] {
        self.multiply(simd, 0, conserved)
    }

    #[inline(always)]
    pub(super) fn conserved<S: Simd>(self, simd: S, waves: [Lanes<S>; N]) -> [Lanes<S>; N] {
        self.multiply(simd, N * N, waves)
    }

    #[inline(always)]
    fn multiply<S: Simd>(self, simd: S, first: usize, values: [Lanes<S>; N]) -> [Lanes<S>; N] {
        if N == 1 {
            return values;
        }
        let mut product = [zero(simd); N];
        for row in 0..N {
            for column in 0..N {
                product[row] =
                    load(simd, self.0, first + row * N + column).mul_add(values[column], product[row]);
            }
        }
        product
    }
}

/// The one nearer zero, or zero if they differ in sign.
#[inline(always)]
pub(super) fn minmod<S: Simd>(simd: S, one: Lanes<S>, other: Lanes<S>) -> Lanes<S> {
    larger(smaller(one, other), smaller(larger(one, other), splat(simd, 0.0)))
}
