//! A, as the blocks that couple each cell to itself and to its four neighbours.

use std::iter::zip;

use eldg_mesh::element::{basis, gauss, mode_count, modes};
use eldg_mesh::lanes::*;
use eldg_mesh::{Grid, parallel};

use super::blocks::{MAX_MODES, add_product, add_transposed, blend, zeros};
use super::strips::{Eight, Places, Strips};
use crate::diffusion::chain::Chain;
use crate::diffusion::face::{Condition, Face};
use crate::diffusion::medium::Medium;

/// A with no flux through the sides.
pub(super) struct Operator {
    pub(super) degree: usize,
    pub(super) strips: Strips,
    pub(super) places: Places,
    pub(super) own: Buffer,
    /// To the cell before in the line. The transpose couples that cell to this one.
    pub(super) before: Buffer,
    /// To the cells in the two neighbouring lines.
    beside: [Buffer; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Terms {
    All,
    /// Those that line relaxation leaves out: between lines, and between the two ends of a periodic line.
    Unrelaxed,
}

/// What a boundary face adds to A u in its cell: `block` · u + `constant`.
#[derive(Clone)]
pub(super) struct FaceBlock {
    pub(super) face: Face,
    pub(super) cell: [usize; 2],
    pub(super) block: Vec<f64>,
    pub(super) constant: [f64; MAX_MODES],
}

/// The line of Gauss points with this index among those in a direction.
struct GaussLine {
    /// For each of a cell's modes, its degree along the line and its factor there.
    modes: Vec<(usize, f64)>,
    weight: f64,
}

impl GaussLine {
    fn all(mesh: &Grid, degree: usize, direction: usize) -> Vec<Self> {
        let at = |&(node, weight): &(f64, f64)| {
            let on_line = |degrees: [usize; 2]| (degrees[direction], basis(node)[degrees[1 - direction]]);
            let modes = modes(2, degree).into_iter().map(on_line).collect();
            Self { modes, weight: weight / mesh.axis(direction).spacing() }
        };
        gauss(degree + 1).iter().map(at).collect()
    }

    /// Adds the terms between modes along the line to a block, whose entries are `stride` apart.
    fn add(&self, block: &mut [f64], stride: usize, terms: &[[f64; 4]; 4]) {
        for (m, &(p, own)) in self.modes.iter().enumerate() {
            for (n, &(r, other)) in self.modes.iter().enumerate() {
                block[(m * self.modes.len() + n) * stride] += self.weight * own * other * terms[p][r];
            }
        }
    }
}

impl Operator {
    /// Its lines run in `direction`.
    pub(super) fn new(mesh: &Grid, degree: usize, medium: &Medium, direction: usize) -> Self {
        let strips = Strips::new(mesh, mode_count(degree + 1), direction);
        let entries = strips.modes.pow(2);
        let [mut own, mut before, mut low, mut high] = [(); 4].map(|()| strips.storage(entries));
        for c in 0..2 {
            let (lines, ends) = (GaussLine::all(mesh, degree, c), [(Condition::CLOSED, 0.0); 2]);
            for (index, cells) in medium.lines[c].iter().enumerate() {
                let chain = Chain { cells, degree, ends: (!mesh.axis(c).is_periodic()).then_some(ends) };
                let (line, across) = (&lines[index % lines.len()], index / lines.len());
                let add = |blocks: &mut Buffer, along: usize, terms| {
                    let cell = if c == 0 { [along, across] } else { [across, along] };
                    line.add(&mut blocks[strips.place(cell, entries)..], WIDEST, &terms);
                };
                for (along, cell) in cells.iter().enumerate() {
                    add(&mut own, along, cell.interior_terms());
                    let face = chain.face_terms(along);
                    let [Some(first), Some(second)] = &face.parts else { continue };
                    add(&mut own, first.cell, face.coupling(first, first));
                    add(&mut own, second.cell, face.coupling(second, second));
                    add(
                        if c == direction { &mut before } else { &mut low },
                        second.cell,
                        face.coupling(second, first),
                    );
                    if c != direction {
                        add(&mut high, first.cell, face.coupling(first, second));
                    }
                }
            }
        }
        Self { degree, strips, places: Places::new(mesh, &strips), own, before, beside: [low, high] }
    }

    pub(super) fn face_blocks(&self, mesh: &Grid, medium: &Medium, faces: &[Face]) -> Vec<FaceBlock> {
        let (degree, lines) = (self.degree, [0, 1].map(|c| GaussLine::all(mesh, self.degree, c)));
        let of_face = |&face: &Face| {
            let Face { side, along, condition, given } = face;
            let (mut block, mut constant) = (vec![0.0; self.strips.modes.pow(2)], [0.0; MAX_MODES]);
            let chains = &medium.lines[side.direction][along * (degree + 1)..];
            for ((line, cells), &(node, _)) in zip(&lines[side.direction], chains).zip(gauss(degree + 1)) {
                let g = (0..=degree).map(|p| given[p] * basis(node)[p]).sum();
                let chain = Chain { cells, degree, ends: Some([(condition, g); 2]) };
                let terms = chain.face_terms(if side.is_high { cells.len() } else { 0 });
                for part in terms.parts.iter().flatten() {
                    line.add(&mut block, 1, &terms.coupling(part, part));
                    let of_data = terms.of_data(part);
                    zip(&mut constant, &line.modes)
                        .for_each(|(sum, &(p, own))| *sum += line.weight * own * of_data[p]);
                }
            }
            FaceBlock { face, cell: mesh.cell_beside(side, along), block, constant }
        };
        faces.iter().map(of_face).collect()
    }

    /// Writes (1 + τ A) u, without the boundary data.
    pub(super) fn apply(&self, tau: f64, faces: &[FaceBlock], u: &[f64], result: &mut [f64]) {
        self.write_sum(Terms::All, (1.0, u), (tau, u), result);
        for FaceBlock { cell, block, .. } in faces {
            let place = self.strips.place(*cell, self.strips.modes);
            for (m, row) in block.chunks(self.strips.modes).enumerate() {
                result[place + m * WIDEST] += tau * cell_product(row, &u[place..]);
            }
        }
    }

    /// Writes a f + b A u, with only some terms of A.
    pub(super) fn write_sum(
        &self,
        terms: Terms,
        (a, f): (f64, &[f64]),
        (b, u): (f64, &[f64]),
        result: &mut [f64],
    ) {
        let modes = self.strips.modes;
        parallel::for_each(result.chunks_mut(self.strips.size(modes)).enumerate(), |(strip, result)| {
            let [low, high] = &mut [Vec::new(), Vec::new()];
            let [low, high] = [self.strips.beside(u, strip, -1, low), self.strips.beside(u, strip, 1, high)];
            let ([f, u], result) =
                ([f, u].map(|all| self.strips.strip(all, modes, strip)), result.as_chunks_mut().0);
            result.copy_from_slice(f);
            with_degree!(self.degree, |N| with_lanes!(|simd| {
                self.add_in_strip::<_, { mode_count(N) }>(simd, terms, [a, b], strip, [low, u, high], result)
            }));
        });
    }

    /// `u` is for the lines on the low side, for the strip's own, and for those on the high side.
    #[inline(always)]
    fn add_in_strip<S: Simd, const M: usize>(
        &self,
        simd: S,
        terms: Terms,
        [a, b]: [f64; 2],
        strip: usize,
        u: [&[Eight]; 3],
        result: &mut [Eight],
    ) {
        let ([low, high], length) = (&self.beside, self.strips.length);
        let [own, before, low, high] =
            [&self.own, &self.before, low, high].map(|all| self.strips.strip(all, M * M, strip));
        for j in 0..length {
            let (last, next) =
                (j.checked_sub(1).unwrap_or(length - 1), if j + 1 < length { j + 1 } else { 0 });
            let (mut sums, is_all) = (zeros(simd), terms == Terms::All);
            let products = [
                (low, u[0], j, true),
                (high, u[2], j, true),
                (own, u[1], j, is_all),
                (before, u[1], last, is_all || j == 0),
            ];
            for (blocks, values, at, is_included) in products {
                if is_included {
                    add_product::<S, M>(simd, &mut sums, &blocks[j * M * M..], &values[at * M..]);
                }
            }
            if is_all || next == 0 {
                add_transposed::<S, M>(simd, &mut sums, &before[next * M * M..], &u[1][next * M..]);
            }
            blend::<S, M>(simd, &mut result[j * M..], a, b, &sums);
        }
    }
}

/// A row of a block times the modes of the cell that `u` starts at.
pub(super) fn cell_product(row: &[f64], u: &[f64]) -> f64 {
    zip(row, u.iter().step_by(WIDEST)).map(|(entry, u)| entry * u).sum()
}
