//! (shift + τ A) u = f on a uniform 2D mesh, each of whose sides is periodic, or has a homogeneous Neumann or Dirichlet
//! condition.
//!
//! Sine and cosine transforms in x and y (see `transform`) leave one small symmetric system for each pair of wave
//! numbers. τ changes from step to step, so no factors are kept. The solve is direct, and O(N log N) for any cell
//! count.

use std::sync::Arc;

use eldg_mesh::element::mode_count;
use eldg_mesh::lanes::*;
use eldg_mesh::{Domain, Field, RowMut, parallel};
use fearless_simd::f64x8;

use super::transform::{GROUP, Transform};

const MAX_MODES: usize = mode_count(super::stencil::MAX_MODES_1D);

/// shift + τ A
#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub(super) shift: f64,
    /// τ ν in each direction.
    pub(super) tau: [f64; 2],
    /// As `[direction][low or high]`.
    pub(super) is_dirichlet: [[bool; 2]; 2],
}

#[derive(Clone)]
pub(super) struct Plane {
    mesh: Domain,
    transforms: [Arc<Transform>; 2],
    /// The solution, transformed in x alone. A *strip* is a group of wave numbers in x: `[strip][mode][j][k]`.
    strips: Buffer,
    band_rows: usize,
    band_strips: usize,
    bands: Vec<Scratch>,
}

#[derive(Clone)]
struct Scratch {
    /// One mode of a group of rows, as `[i][row]`.
    sequences: Buffer,
    transform: Buffer,
}

impl Plane {
    pub(super) fn new(mesh: &Domain, degree: usize) -> Self {
        let (strips, rows) = (mesh.x.cells.div_ceil(GROUP), mesh.y.cells);
        let transforms = [mesh.x, mesh.y].map(|axis| Arc::new(Transform::new(&axis, degree, [false; 2])));
        let band_rows = parallel::band_height(rows, mesh.x.cells).next_multiple_of(GROUP);
        let band_strips = parallel::band_height(strips, GROUP * rows);
        let scratch = Scratch {
            sequences: Buffer::new(strips * GROUP * GROUP),
            transform: Buffer::new(transforms[0].scratch_length().max(transforms[1].scratch_length())),
        };
        Self {
            mesh: *mesh,
            transforms,
            strips: Buffer::new(strips * mode_count(degree + 1) * rows * GROUP),
            band_rows,
            band_strips,
            bands: vec![scratch; rows.div_ceil(band_rows).max(strips.div_ceil(band_strips))],
        }
    }

    /// Replaces f by u.
    pub(super) fn solve(&mut self, operator: Operator, field: &mut Field) {
        let (mesh, Operator { shift, tau, is_dirichlet }) = (&self.mesh, operator);
        for ((own, axis), is_dirichlet) in self.transforms.iter_mut().zip(mesh.axes()).zip(is_dirichlet) {
            if own.is_dirichlet != is_dirichlet {
                *own = Arc::new(Transform::new(&axis, field.degree, is_dirichlet));
            }
        }
        let mut modes = [[0; 2]; MAX_MODES];
        modes[..field.modes.len()].copy_from_slice(&field.modes);
        let [in_x, in_y] = &self.transforms;
        let task = Task { mesh, in_x, in_y, modes: &modes[..field.modes.len()], shift, tau };
        let size = task.modes.len() * mesh.y.cells * GROUP;

        task.for_each_group(field, self.band_rows, &mut self.bands, &|_, rows, scratch| {
            task.analyse_rows(rows, scratch)
        });
        let bands = self.strips.chunks_mut(self.band_strips * size).zip(&mut self.bands).enumerate();
        parallel::for_each(bands, |(band, (strips, scratch))| {
            for (strip, values) in (band * self.band_strips..).zip(strips.chunks_exact_mut(size)) {
                task.solve_strip(field, strip * GROUP, values, &mut scratch.transform);
            }
        });
        task.for_each_group(field, self.band_rows, &mut self.bands, &|first, rows, scratch| {
            task.synthesise_rows(&self.strips, first, rows, scratch);
        });
    }
}

struct Task<'a> {
    mesh: &'a Domain,

    in_x: &'a Transform,
    in_y: &'a Transform,
    modes: &'a [[usize; 2]],
    shift: f64,
    /// τ ν in each direction.
    tau: [f64; 2],
}

/// A group of rows, with `None` past the mesh's last.
type Rows<'a> = [Option<RowMut<'a>>; GROUP];

impl Task<'_> {
    /// `work` also gets the index of the group's first row.
    fn for_each_group(
        &self,
        field: &mut Field,
        band_rows: usize,
        scratch: &mut [Scratch],
        work: &(dyn Fn(usize, &mut Rows, &mut Scratch) + Sync),
    ) {
        parallel::for_each(field.bands(band_rows).zip(scratch), |(band, scratch)| {
            let mut band = band.peekable();
            while let Some(&(first, _)) = band.peek() {
                work(first, &mut std::array::from_fn(|_| band.next().map(|(_, row)| row)), scratch);
            }
        });
    }

    fn analyse_rows(&self, rows: &mut Rows, Scratch { sequences, transform }: &mut Scratch) {
        let columns = self.mesh.x.cells;
        for (m, &[p, _]) in self.modes.iter().enumerate() {
            let mut lines = [None; GROUP];
            for (n, row) in rows.iter().flatten().enumerate() {
                lines[n] = Some(row.read().line(m));
            }
            read_transposed(&lines, columns, GROUP, sequences);
            self.in_x.analyse(p, sequences, transform);
            write_transposed(sequences, columns, rows, m);
        }
    }

    fn synthesise_rows(&self, strips: &[f64], first: usize, rows: &mut Rows, scratch: &mut Scratch) {
        let (columns, height) = (self.mesh.x.cells, self.mesh.y.cells);
        for (m, &[p, _]) in self.modes.iter().enumerate() {
            let lines = std::array::from_fn(|n| {
                (first + n < height).then(|| &strips[(m * height + first + n) * GROUP..])
            });
            read_transposed(&lines, columns, self.modes.len() * height * GROUP, &mut scratch.sequences);
            self.in_x.synthesise(p, &mut scratch.sequences, &mut scratch.transform);
            write_transposed(&scratch.sequences, columns, rows, m);
        }
        rows.iter_mut().flatten().for_each(|row| self.mesh.x.close(row));
    }

    /// Solves for the wave numbers in x from `first` on, which `field` holds in place of its columns.
    fn solve_strip(&self, field: &Field, first: usize, strip: &mut [f64], scratch: &mut [f64]) {
        let size = self.mesh.y.cells * GROUP;
        for (m, values) in strip.chunks_exact_mut(size).enumerate() {
            with_lanes!(|_simd| {
                for (j, values) in values.chunks_exact_mut(GROUP).enumerate() {
                    values.copy_from_slice(&field.row(j).line(m)[first..first + GROUP]);
                }
            });
            // The padding is transformed in one complex number with real data, which a NaN or a huge value would spoil.
            let used = self.mesh.x.cells - first;
            if used < GROUP {
                values.chunks_exact_mut(GROUP).for_each(|values| values[used..].fill(0.0));
            }
            self.in_y.analyse(self.modes[m][1], values, scratch);
        }
        with_lanes!(|simd| self.solve_blocks(simd, first, strip));
        for (values, &[_, q]) in strip.chunks_exact_mut(size).zip(self.modes) {
            self.in_y.synthesise(q, values, scratch);
        }
    }

    /// Gaussian elimination on the lower triangle of each system, with one wave number in each lane.
    #[inline(always)]
    fn solve_blocks<S: Simd>(&self, simd: S, first: usize, strip: &mut [f64]) {
        let (count, height) = (self.modes.len().min(MAX_MODES), self.mesh.y.cells);
        let none = [f64x8::splat(simd, 0.0); 2];
        let (mut in_x, mut matrix) = ([[none; MAX_MODES]; MAX_MODES], [[none; MAX_MODES]; MAX_MODES]);
        let mut in_y = [[None; MAX_MODES]; MAX_MODES];
        for r in 0..count {
            for c in 0..=r {
                let ([p, q], [other_p, other_q]) = (self.modes[r], self.modes[c]);
                let diagonal = if r == c { self.shift } else { 0.0 };
                for half in 0..if q == other_q { 2 } else { 0 } {
                    let symbol = read(simd, &self.in_x.symbols[p][other_p], first + half * WIDEST);
                    in_x[r][c][half] = symbol.mul_add(self.tau[0], diagonal);
                }
                in_y[r][c] = (p == other_p).then_some(&self.in_y.symbols[q][other_q][..]);
            }
        }
        let (mut vector, mut inverse_pivot) = ([none; MAX_MODES], [none; MAX_MODES]);
        for k in 0..height {
            for r in 0..count {
                let place = (r * height + k) * GROUP;
                let mut scaled = [read(simd, strip, place), read(simd, strip, place + WIDEST)];
                // Row r of L D stays in `matrix[r]`, and that of −L goes above the diagonal.
                for c in 0..=r {
                    let term = in_y[r][c].map_or(0.0, |symbols: &[f64]| self.tau[1] * symbols[k]);
                    let mut entry = [in_x[r][c][0] + term, in_x[r][c][1] + term];
                    for earlier in 0..c {
                        entry = plus_product(entry, matrix[r][earlier], matrix[earlier][c]);
                    }
                    matrix[r][c] = entry;
                    if c < r {
                        matrix[c][r] = plus_product(none, [-entry[0], -entry[1]], inverse_pivot[c]);
                        scaled = plus_product(scaled, matrix[c][r], vector[c]);
                    }
                }
                let one = f64x8::splat(simd, 1.0);
                (vector[r], inverse_pivot[r]) = (scaled, [one / matrix[r][r][0], one / matrix[r][r][1]]);
            }
            for r in (0..count).rev() {
                let mut unknown = plus_product(none, vector[r], inverse_pivot[r]);
                for later in r + 1..count {
                    unknown = plus_product(unknown, matrix[r][later], vector[later]);
                }
                vector[r] = unknown;
                write(strip, (r * height + k) * GROUP, unknown[0]);
                write(strip, (r * height + k) * GROUP + WIDEST, unknown[1]);
            }
        }
    }
}

#[inline(always)]
fn plus_product<S: Simd>(sum: [f64x8<S>; 2], one: [f64x8<S>; 2], other: [f64x8<S>; 2]) -> [f64x8<S>; 2] {
    [one[0].mul_add(other[0], sum[0]), one[1].mul_add(other[1], sum[1])]
}

/// Fills `sequences` as `[column][line]`. Each group of a line's columns starts `stride` after the last.
fn read_transposed(lines: &[Option<&[f64]>; GROUP], columns: usize, stride: usize, sequences: &mut [f64]) {
    with_lanes!(|simd| {
        for (half, lines) in lines.chunks_exact(WIDEST).enumerate() {
            for i in (0..columns).step_by(WIDEST) {
                let mut tile = [f64x8::splat(simd, 0.0); WIDEST];
                for n in 0..WIDEST {
                    if let Some(line) = lines[n] {
                        tile[n] = read(simd, line, i / GROUP * stride + i % GROUP);
                    }
                }
                let (tile, block) = (transposed(tile), &mut sequences[i * GROUP..][..WIDEST * GROUP]);
                for n in 0..WIDEST {
                    write(block, n * GROUP + half % 2 * WIDEST, tile[n]);
                }
            }
        }
    });
}

fn write_transposed(sequences: &[f64], columns: usize, rows: &mut Rows, mode: usize) {
    let mut lines = rows.each_mut().map(|row| row.as_mut().map(|row| row.line(mode)));
    with_lanes!(|simd| {
        for (half, lines) in lines.chunks_exact_mut(WIDEST).enumerate() {
            for i in (0..columns).step_by(WIDEST) {
                let mut tile = [f64x8::splat(simd, 0.0); WIDEST];
                let block = &sequences[i * GROUP..][..WIDEST * GROUP];
                for n in 0..WIDEST {
                    tile[n] = read(simd, block, n * GROUP + half % 2 * WIDEST);
                }
                let tile = transposed(tile);
                for n in 0..WIDEST {
                    if let Some(line) = &mut lines[n] {
                        write(line, i, tile[n]);
                    }
                }
            }
        }
    });
}
