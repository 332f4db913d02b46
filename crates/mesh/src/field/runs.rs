//! Loading scattered cells, a run of neighbours at a time.

use crate::lanes::*;

/// Splits lanes, each wanting its own cell, into runs that one vector load serves.
///
/// Neighbouring lanes mostly want neighbouring cells, so there are one or two runs, and this beats a gather.
pub struct Runs<S: Simd> {
    /// The column at which lane 0 would stand in each lane's run.
    first_column: Lanes<S>,
    row: Lanes<S>,
    pending: u64,
}

impl<S: Simd> Runs<S> {
    #[inline(always)]
    pub fn new(simd: S, column: Lanes<S>, row: Lanes<S>) -> Self {
        Self { first_column: column - counting(simd, 0), row, pending: (1 << width(simd)) - 1 }
    }

    /// Serves only the given lanes, of which there must be at least one.
    #[inline(always)]
    pub fn only(self, lanes: Mask<S>) -> Self {
        Self { pending: lanes.to_bitmask(), ..self }
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        self.pending == 0
    }

    /// The start `(i, j)` of the next run, and the lanes in it.
    #[inline(always)]
    pub fn take(&mut self) -> (isize, isize, Mask<S>) {
        let lane = self.pending.trailing_zeros() as usize % Lanes::<S>::LEN;
        let (i, j) = (self.first_column[lane], self.row[lane]);
        let lanes = self.first_column.simd_eq(i) & self.row.simd_eq(j);
        // The lane itself is named so that a NaN, which equals nothing, still ends the loop.
        self.pending &= !(lanes.to_bitmask() | 1 << lane);
        (whole(i), whole(j), lanes)
    }
}

/// A whole number below 2³¹ as an integer, read from the low bits: `as` costs range checks on every target.
#[inline(always)]
fn whole(number: f64) -> isize {
    const ROUNDER: f64 = (3u64 << 51) as f64;
    (number + ROUNDER).to_bits() as i32 as isize
}
