//! Static condensation of the hybridised form (see `hybrid`). With the cells' blocks A, the edges' diagonal C and the
//! coupling B, the system is
//!
//! ```text
//! A u + τ B λ = f        Bᵀ u + C λ = 0        and so        (C − τ Bᵀ A⁻¹ B) λ = −Bᵀ A⁻¹ f
//! ```

use std::iter::zip;

use eldg_mesh::element::mode_count;
use eldg_mesh::lanes::with_degree;
use eldg_mesh::{CellEdge, Triangles};

use super::hybrid::{HybridForm, edge_modes};
use crate::diffusion::conjugate_gradients::dot;
use crate::diffusion::sparse::{Factor, Pattern};

/// The interior edges, which hold the unknowns λ.
pub(super) struct Skeleton {
    degree: usize,
    /// The number of each cell's edges. All the boundary edges share the last number, which is coupled to nothing.
    edges: Vec<[u32; 3]>,
    count: usize,
    pattern: Pattern,
}

/// The system for one τ, ready to be solved.
pub(super) struct Condensed {
    tau: f64,
    /// A⁻¹ for each cell, by rows.
    inverses: Vec<f64>,
    factor: Factor,
}

impl Skeleton {
    pub(super) fn new(triangles: &Triangles, degree: usize) -> Self {
        let last = triangles.interior_edges().count();
        let mut edges = vec![[last as u32; 3]; triangles.count()];
        for (number, sides) in triangles.interior_edges().enumerate() {
            sides.into_iter().for_each(|CellEdge { cell, edge }| edges[cell][edge] = number as u32);
        }
        let links = edges.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let links = links.map(|link| link.map(|edge| edge as usize)).filter(|link| !link.contains(&last));
        Self {
            degree,
            count: last + 1,
            pattern: Pattern::new(last + 1, edge_modes(degree + 1), links),
            edges,
        }
    }

    /// How many numbers a condensed system holds.
    pub(super) fn condensed_size(&self) -> usize {
        self.pattern.factor_size() + self.edges.len() * mode_count(self.degree + 1).pow(2)
    }

    /// `blocks` is A for each cell, by rows. `None` unless the system is positive definite.
    pub(super) fn condense(&self, form: &HybridForm, tau: f64, mut blocks: Vec<f64>) -> Option<Condensed> {
        let mut values = self.pattern.zeros();
        with_degree!(self.degree, |N| self.eliminate::<{ mode_count(N) }, { edge_modes(N) }>(
            form,
            tau,
            &mut blocks,
            &mut values
        ))?;
        // Where ν is zero on both sides, nothing determines λ, and nothing depends on it.
        self.pattern.replace_zeros_on_diagonal(&mut values);
        Some(Condensed { tau, inverses: blocks, factor: self.pattern.factor(&values)? })
    }

    /// For `M` modes in a cell and `L` on an edge. Inverts the blocks, and adds up the matrix of λ.
    fn eliminate<const M: usize, const L: usize>(
        &self,
        form: &HybridForm,
        tau: f64,
        blocks: &mut [f64],
        values: &mut [f64],
    ) -> Option<()> {
        for (cell, (block, coupling)) in zip(squares_mut::<M>(blocks), couplings::<M, L>(form)).enumerate() {
            invert(block)?;
            let (edges, penalties) = (self.edges[cell].map(|edge| edge as usize), form.penalties[cell]);
            for a in (0..3).filter(|&a| edges[a] + 1 < self.count) {
                let responses = coupling[a].map(|column| product(block, &column));
                for b in (0..3).filter(|&b| edges[b] + 1 < self.count) {
                    self.pattern.add_block::<L>(values, [edges[a], edges[b]], |l, k| {
                        f64::from(a == b && l == k) * penalties[a] - tau * dot(&responses[l], &coupling[b][k])
                    });
                }
            }
        }
        Some(())
    }

    /// Replaces f by u. Both have each cell's modes in turn.
    pub(super) fn solve(&self, form: &HybridForm, system: &Condensed, u: &mut [f64]) {
        with_degree!(self.degree, |N| self
            .substitute::<{ mode_count(N) }, { edge_modes(N) }>(form, system, u));
    }

    fn substitute<const M: usize, const L: usize>(
        &self,
        form: &HybridForm,
        system: &Condensed,
        u: &mut [f64],
    ) {
        let inverses = system.inverses.as_chunks::<M>().0.as_chunks::<M>().0;
        let cells = || zip(&self.edges, zip(inverses, couplings::<M, L>(form)));
        let mut right = vec![[0.0; L]; self.count];
        for (u, (edges, (inverse, coupling))) in zip(u.as_chunks_mut::<M>().0, cells()) {
            *u = product(inverse, u);
            for (&edge, coupling) in zip(edges, coupling) {
                zip(&mut right[edge as usize], coupling).for_each(|(sum, column)| *sum -= dot(column, u));
            }
        }
        let on_edges = self.pattern.solve(&system.factor, right.as_flattened());
        for (u, (edges, (inverse, coupling))) in zip(u.as_chunks_mut::<M>().0, cells()) {
            let mut load = [0.0; M];
            for (&edge, coupling) in zip(edges, coupling) {
                for (lambda, column) in zip(&on_edges[edge as usize * L..][..L], coupling) {
                    (0..M).for_each(|m| load[m] += lambda * column[m]);
                }
            }
            zip(u, product(inverse, &load)).for_each(|(u, change)| *u -= system.tau * change);
        }
    }
}

fn squares_mut<const M: usize>(values: &mut [f64]) -> &mut [[[f64; M]; M]] {
    values.as_chunks_mut::<M>().0.as_chunks_mut::<M>().0
}

fn couplings<const M: usize, const L: usize>(form: &HybridForm) -> &[[[[f64; M]; L]; 3]] {
    form.coupling.as_chunks::<M>().0.as_chunks::<L>().0.as_chunks::<3>().0
}

/// For a symmetric matrix.
#[inline(always)]
fn product<const M: usize>(matrix: &[[f64; M]; M], vector: &[f64; M]) -> [f64; M] {
    let mut result = [0.0; M];
    for (row, factor) in zip(matrix, vector) {
        (0..M).for_each(|m| result[m] += factor * row[m]);
    }
    result
}

/// Gauss–Jordan elimination in place. `None` unless the matrix is positive definite.
fn invert<const M: usize>(matrix: &mut [[f64; M]; M]) -> Option<()> {
    for pivot in 0..M {
        let scale = Some(std::mem::replace(&mut matrix[pivot][pivot], 1.0)).filter(|&own| own > 0.0)?.recip();
        let scaled = matrix[pivot].map(|entry| scale * entry);
        for row in &mut *matrix {
            let factor = std::mem::take(&mut row[pivot]);
            (0..M).for_each(|m| row[m] -= factor * scaled[m]);
        }
        matrix[pivot] = scaled;
    }
    Some(())
}
