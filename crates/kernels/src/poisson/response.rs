//! Φ = A⁻¹ ρ for every wave, in as little storage as possible, since memory bandwidth bounds the solve.
//!
//! ρ has only the lower modes, whose block of A⁻¹ is Hermitian, so its lower triangle is kept. The modes t of the
//! highest degree have no source and are not coupled to each other, so they follow by Φₜ = −Σₗ Aₜₗ Φₗ / Aₜₜ,
//! where each Aₜₗ depends on one wave number alone.

use eldg_mesh::lanes::*;
use eldg_mesh::{Grid, parallel};
use num_complex::Complex64 as Complex;

use super::fourier::{Split, plus_product};
use super::symbol::{MAX_MODES, Matrix, factorise, inverse_column, operator};

/// One complex number for each wave of a block: the real parts, then the imaginary parts.
const ENTRY: usize = 2 * WIDEST;

pub(super) struct Response {
    ny: usize,
    modes: usize,
    lower: usize,
    /// For each `[block][ky]`: the triangle's entries, divided by the cell count N of the transforms; then each −1 /
    /// Aₜₜ.
    waves: Buffer,
    /// For each highest mode, the lower modes that it is coupled to, with the direction.
    links: Vec<Vec<(usize, usize)>>,
    /// Aₜₗ in x for each block, and in y for each ky, with one entry a link.
    couplings: [Buffer; 2],
}

fn set(entries: &mut [f64], entry: usize, lane: usize, value: Complex) {
    (entries[entry * ENTRY + lane], entries[entry * ENTRY + WIDEST + lane]) = (value.re, value.im);
}

impl Response {
    /// The first `lower` of the potential's modes are those of the source.
    pub(super) fn new(mesh: &Grid, modes: &[[usize; 2]], lower: usize) -> Self {
        let (nx, ny) = (mesh.x.cells, mesh.y.cells);
        let blocks = (nx / 2 + 1).div_ceil(WIDEST);
        let in_x = |kx: usize| operator(&mesh.x, kx.min(nx / 2), modes, 0);
        let in_y = |ky: usize| {
            if mesh.dimensions == 2 { operator(&mesh.y, ky, modes, 1) } else { Matrix::default() }
        };

        let linked = |top: usize| {
            (0..lower).flat_map(move |l| {
                (0..2).filter(move |c| modes[l][1 - c] == modes[top][1 - c]).map(move |c| (l, c))
            })
        };
        let links: Vec<Vec<_>> = (lower..modes.len()).map(|top| linked(top).collect()).collect();
        let pairs: Vec<_> =
            (lower..modes.len()).flat_map(|top| linked(top).map(move |(l, _)| (top, l))).collect();
        let mut couplings = [blocks, ny].map(|count| Buffer::new(count * pairs.len() * ENTRY));
        for (c, couplings) in couplings.iter_mut().enumerate() {
            for (index, entries) in couplings.chunks_exact_mut(pairs.len() * ENTRY).enumerate() {
                for lane in 0..WIDEST {
                    let matrix = if c == 0 { in_x(index * WIDEST + lane) } else { in_y(index) };
                    pairs
                        .iter()
                        .enumerate()
                        .for_each(|(link, &(top, l))| set(entries, link, lane, matrix[top][l]));
                }
            }
        }

        let triangle = lower * (lower + 1) / 2;
        let size = triangle * ENTRY + links.len() * WIDEST;
        let mut waves = Buffer::new(blocks * ny * size);
        parallel::for_each(waves.chunks_exact_mut(ny * size).enumerate(), |(block, waves)| {
            let in_x: Vec<_> = (0..WIDEST).map(|lane| in_x(block * WIDEST + lane)).collect();
            for (ky, entries) in waves.chunks_exact_mut(size).enumerate() {
                let in_y = in_y(ky);
                for (lane, mut matrix) in in_x.iter().copied().enumerate() {
                    let pairs = matrix.as_flattened_mut().iter_mut().zip(in_y.as_flattened());
                    pairs.for_each(|(sum, term)| *sum += term);
                    for top in lower..modes.len() {
                        entries[triangle * ENTRY + (top - lower) * WIDEST + lane] =
                            -1.0 / matrix[top][top].re;
                    }
                    // A annihilates constants. Leaving that one unknown out drops the mean of both ρ and Φ.
                    let first = usize::from((block * WIDEST + lane).min(nx / 2) + ky == 0);
                    factorise(&mut matrix, first, modes.len());
                    for c in first..lower {
                        let column = inverse_column(&matrix, first, modes.len(), c);
                        (c..lower).for_each(|r| {
                            set(entries, r * (r + 1) / 2 + c, lane, column[r] / (nx * ny) as f64)
                        });
                    }
                }
            }
        });
        Self { ny, modes: modes.len(), lower, waves, links, couplings }
    }

    /// The potential's modes from the source's, for one block of kx. Both are laid out as `[ky][mode][lane]`.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, simd: S, block: usize, source: [&[f64]; 2], potential: Split) {
        let (lower, vectors) = (self.lower, WIDEST / width(simd));
        let link_size = self.couplings[1].len() / self.ny;
        let size = lower * (lower + 1) / 2 * ENTRY + self.links.len() * WIDEST;
        let (mut rho, mut phi) = ([[zero(simd); 2]; MAX_MODES], [[zero(simd); 2]; MAX_MODES]);
        for (ky, wave) in self.waves[block * self.ny * size..].chunks_exact(size).take(self.ny).enumerate() {
            let (triangle, diagonal) = wave.split_at(size - self.links.len() * WIDEST);
            let couplings = [&self.couplings[0][block * link_size..], &self.couplings[1][ky * link_size..]];
            for vector in 0..vectors {
                let mut entries = triangle.chunks_exact(ENTRY);
                for r in 0..lower {
                    let place = (ky * lower + r) * vectors + vector;
                    rho[r] = [load(simd, source[0], place), load(simd, source[1], place)];
                    let mut sum = [zero(simd); 2];
                    for (c, entry) in (0..r + 1).zip(&mut entries) {
                        let [re, im] = complex(simd, entry, vector);
                        prefetch(entry.as_ptr().wrapping_add(size));
                        prefetch(entry.as_ptr().wrapping_add(size + WIDEST));
                        phi[c] = plus_product::<S>(phi[c], [re, -im], rho[r]);
                        sum = plus_product::<S>(sum, [re, im], rho[c]);
                    }
                    phi[r] = sum;
                }
                let mut link = 0;
                for (top, links) in self.links.iter().enumerate() {
                    let mut sum = [zero(simd); 2];
                    for &(l, c) in links {
                        let coupling = complex(simd, &couplings[c][link * ENTRY..], vector);
                        sum = plus_product::<S>(sum, coupling, phi[l]);
                        link += 1;
                    }
                    let factor = load(simd, diagonal, top * vectors + vector);
                    phi[lower + top] = [sum[0] * factor, sum[1] * factor];
                }
                for m in 0..self.modes {
                    store(simd, potential[0], (ky * self.modes + m) * vectors + vector, phi[m][0]);
                    store(simd, potential[1], (ky * self.modes + m) * vectors + vector, phi[m][1]);
                }
            }
        }
    }
}

#[inline(always)]
fn complex<S: Simd>(simd: S, entry: &[f64], vector: usize) -> [Lanes<S>; 2] {
    [load(simd, entry, vector), load(simd, &entry[WIDEST..], vector)]
}
