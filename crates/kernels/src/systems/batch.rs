//! The values of several quantities at many points.

use std::ops::Deref;

use eldg_mesh::lanes::*;

/// It has one line for each quantity.
#[derive(Clone)]
pub struct Batch {
    values: Buffer,
    capacity: usize,
    /// The points in use, which are a whole number of the widest vectors. The last few may hold anything.
    pub(super) length: usize,
}

impl Batch {
    pub(super) fn new(lines: usize, length: usize) -> Self {
        // Lines a power of two apart would share their places in the cache.
        let capacity = length + WIDEST;
        Self { values: Buffer::new(lines * capacity), capacity, length }
    }

    /// For `count` conserved quantities. The next line is the bed's or the slowest wave's, then comes the fastest
    /// wave's, and the last stays zero.
    pub(super) fn of_states(count: usize, length: usize) -> Self {
        Self::new(count + 3, length)
    }

    #[inline(always)]
    pub(super) fn line(&self, line: usize) -> &[f64] {
        &self.values[line * self.capacity..][..self.length]
    }

    /// With room for one more vector after its end.
    pub(super) fn line_with_margin(&self, line: usize) -> &[f64] {
        &self.values[line * self.capacity..][..self.capacity]
    }

    #[inline(always)]
    pub(super) fn line_mut(&mut self, line: usize) -> &mut [f64] {
        &mut self.values[line * self.capacity..][..self.length]
    }

    pub(super) fn lines_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.values.chunks_exact_mut(self.capacity).map(|line| &mut line[..self.length])
    }

    #[inline(always)]
    pub(super) fn read(&self) -> Lines<&[f64]> {
        Lines { values: &self.values, capacity: self.capacity, length: self.length }
    }

    #[inline(always)]
    pub(super) fn write(&mut self) -> Lines<&mut [f64]> {
        Lines { values: &mut self.values, capacity: self.capacity, length: self.length }
    }
}

/// A batch as a kernel sees it. Make it inside the kernel, so that it stays in registers: the compiler would read the
/// batch's own fields again after every store.
#[derive(Clone, Copy)]
pub(super) struct Lines<V> {
    values: V,
    capacity: usize,
    length: usize,
}

impl<V: Deref<Target = [f64]>> Lines<V> {
    /// The first point of each vector.
    #[inline(always)]
    pub(super) fn vectors<S: Simd>(&self, simd: S) -> impl Iterator<Item = usize> + use<S, V> {
        (0..self.length / width(simd)).map(|vector| vector * Lanes::<S>::LEN)
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, line: usize, point: usize) -> Lanes<S> {
        load(simd, &self.values[line * self.capacity..][..self.capacity][point..], 0)
    }

    #[inline(always)]
    pub(super) fn load_all<S: Simd, const N: usize>(
        &self,
        simd: S,
        lines: [usize; N],
        point: usize,
    ) -> [Lanes<S>; N] {
        let mut values = [zero(simd); N];
        for n in 0..N {
            values[n] = self.load(simd, lines[n], point);
        }
        values
    }
}

impl Lines<&mut [f64]> {
    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, simd: S, line: usize, point: usize, value: Lanes<S>) {
        store(simd, &mut self.values[line * self.capacity..][..self.capacity][point..], 0, value);
    }

    #[inline(always)]
    pub(super) fn store_all<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        lines: [usize; N],
        point: usize,
        values: [Lanes<S>; N],
    ) {
        for n in 0..N {
            self.store(simd, lines[n], point, values[n]);
        }
    }
}
