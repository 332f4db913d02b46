//! The transform in x of a group of real rows, and its inverse.
//!
//! Two rows A and B go in as Z = A + i B, and come apart by 2 Aₖ = Zₖ + Z̄₋ₖ and 2i Bₖ = Zₖ − Z̄₋ₖ. Lanes hold
//! rows during the transform, and columns or wave numbers outside it, so data pass through 8 × 8 transposes.

use eldg_mesh::lanes::*;
use eldg_mesh::{Field, RowMut};
use fearless_simd::f64x8;

use super::fourier::{Split, halves};
use super::{GROUP, Plan, Scratch};

impl Plan {
    /// Both parts as `[i][mode][lane]`, with whole tiles of columns.
    fn sequences<'a>(&self, storage: &'a mut [f64], stride: usize) -> Split<'a> {
        halves(&mut storage[..2 * self.mesh.x.cells.next_multiple_of(WIDEST) * stride])
    }

    /// The wave number in a block's lane, and its negative. Lanes past the last wave repeat it.
    fn wave_pair(&self, block: usize, lane: usize) -> [usize; 2] {
        let k = (block * WIDEST + lane).min(self.mesh.x.cells / 2);
        [k, if k == 0 { 0 } else { self.mesh.x.cells - k }]
    }

    /// Writes the spectra of the rows from `first`.
    #[inline(always)]
    pub(super) fn transform_rows<S: Simd>(
        &self,
        simd: S,
        source: &Field,
        first: usize,
        spectra: &mut [f64],
        scratch: &mut Scratch,
    ) {
        let (nx, stride) = (self.mesh.x.cells, self.source_modes * WIDEST);
        let mut parts = self.sequences(&mut scratch.sequences, stride);
        let mut tile = [f64x8::splat(simd, 0.0); WIDEST];
        for (part, values) in parts.iter_mut().enumerate() {
            for m in 0..self.source_modes {
                // Rows past the last one are the field's row of zeros.
                let lines: [_; WIDEST] = std::array::from_fn(|n| {
                    source.row(self.mesh.y.cells.min(first + part * WIDEST + n)).line(m)
                });
                for i in (0..nx).step_by(WIDEST) {
                    for n in 0..WIDEST {
                        tile[n] = read(simd, lines[n], i);
                    }
                    tile = transposed(tile);
                    for n in 0..WIDEST {
                        write(values, (i + n) * stride + m * WIDEST, tile[n]);
                    }
                }
            }
        }
        let [real, imaginary] = &mut parts;
        self.in_x
            .transform([&mut real[..nx * stride], &mut imaginary[..nx * stride]], &mut scratch.transform);
        let row_size = self.blocks * 2 * stride;
        for (half, spectra) in spectra.chunks_mut(WIDEST * row_size).enumerate() {
            for (block, part) in (0..2 * self.blocks).map(|index| (index / 2, index % 2)) {
                // A's real part and B's imaginary part come from Z's real part.
                let values = &*parts[half ^ part];
                let factors = [[0.5, 0.5], if half == 0 { [0.5, -0.5] } else { [-0.5, 0.5] }][part];
                for mode in (0..stride).step_by(WIDEST) {
                    for n in 0..WIDEST {
                        let [own, mirror] = self.wave_pair(block, n);
                        let mirrored = read(simd, values, mirror * stride + mode) * factors[1];
                        tile[n] = read(simd, values, own * stride + mode).mul_add(factors[0], mirrored);
                    }
                    for (spectrum, vector) in spectra.chunks_exact_mut(row_size).zip(transposed(tile)) {
                        write(spectrum, (2 * block + part) * stride + mode, vector);
                    }
                }
            }
        }
    }

    /// Restores the rows from `first` into the scratch, for [`Self::write_rows`].
    #[inline(always)]
    pub(super) fn restore_rows<S: Simd>(
        &self,
        simd: S,
        columns: &[f64],
        first: usize,
        scratch: &mut Scratch,
    ) {
        let (nx, ny, stride) = (self.mesh.x.cells, self.mesh.y.cells, self.potential_modes * WIDEST);
        let mut parts = self.sequences(&mut scratch.sequences, stride);
        let mut tiles = [[f64x8::splat(simd, 0.0); WIDEST]; 2];
        let staging = &mut *scratch.staging;
        for (block, part) in (0..2 * self.blocks).map(|index| (index / 2, index % 2)) {
            // The columns have left the cache, and come back several times faster when read in order.
            for (which, rows) in staging.chunks_exact_mut(GROUP * stride).enumerate().filter(|_| part == 0) {
                let size = GROUP.min(ny - first) * stride;
                rows[..size].copy_from_slice(&columns[((2 * block + which) * ny + first) * stride..][..size]);
            }
            for mode in (0..stride).step_by(WIDEST) {
                // This part of A and the other of B. Rows past the last repeat it, and are not read back.
                for (half, tile) in tiles.iter_mut().enumerate() {
                    for n in 0..WIDEST {
                        let row = (half * WIDEST + n).min(ny - 1 - first);
                        tile[n] = read(simd, staging, ((half ^ part) * GROUP + row) * stride + mode);
                    }
                    *tile = transposed(*tile);
                }
                for n in 0..WIDEST {
                    let ([own, mirror], a, b) = (self.wave_pair(block, n), tiles[0][n], tiles[1][n]);
                    write(parts[part], mirror * stride + mode, if part == 0 { a + b } else { b - a });
                    write(parts[part], own * stride + mode, if part == 0 { a - b } else { b + a });
                }
            }
        }
        let [real, imaginary] = &mut parts;
        self.in_x
            .transform([&mut imaginary[..nx * stride], &mut real[..nx * stride]], &mut scratch.transform);
    }

    /// Writes the rows from `first`, which are one half of a restored group, or what there is of it.
    #[inline(always)]
    pub(super) fn write_rows<S: Simd>(
        &self,
        simd: S,
        scratch: &mut Scratch,
        first: usize,
        rows: &mut [Option<RowMut>; WIDEST],
    ) {
        let stride = self.potential_modes * WIDEST;
        let values = &*self.sequences(&mut scratch.sequences, stride)[first % GROUP / WIDEST];
        let mut tile = [f64x8::splat(simd, 0.0); WIDEST];
        for (block, values) in values.chunks_exact(WIDEST * stride).enumerate() {
            for m in 0..self.potential_modes {
                for n in 0..WIDEST {
                    tile[n] = read(simd, values, n * stride + m * WIDEST);
                }
                tile = transposed(tile);
                for n in 0..WIDEST {
                    if let Some(row) = &mut rows[n] {
                        write(row.line(m), block * WIDEST, tile[n]);
                    }
                }
            }
        }
    }
}
