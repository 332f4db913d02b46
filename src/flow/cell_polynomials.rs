//! Two fields as polynomials Σ cₚ_q ξᵖ η^q, stored cell by cell with the two coefficients side by side.
//!
//! The points of a moving mesh fall into scattered cells. With the two fields as the two lanes of a vector, a
//! point takes one look-up and one pass of Horner's rule, wherever its neighbours fall. Vectors of more lanes do
//! better with neighbouring points as their lanes.

use fearless_simd::f64x2;

use crate::element::{MONOMIAL, mode, mode_count};
use crate::lanes::*;
use crate::mesh::{Axis, Field};
use crate::parallel;

/// How many points are looked up before they are evaluated.
pub(super) const CHUNK: usize = 16 * WIDEST;

#[derive(Clone)]
pub(super) struct CellPolynomials {
    axes: [Axis; 2],
    /// As `[row][column][mode][field]`. An extra cell stays zero, and stands for all beyond an open boundary.
    values: Buffer,
}

impl CellPolynomials {
    pub(super) fn new(axes: [Axis; 2], degree: usize) -> Self {
        Self { axes, values: Buffer::new((axes[0].cells * axes[1].cells + 1) * 2 * mode_count(degree + 1)) }
    }

    /// `M` is the fields' degree + 1.
    pub(super) fn set<const M: usize>(&mut self, fields: [&Field; 2]) {
        let [columns, rows] = self.axes.map(|axis| axis.cells);
        let (row_size, height) = (columns * 2 * mode_count(M), parallel::band_height(rows, columns));
        let bands = self.values[..rows * row_size].chunks_mut(height * row_size);
        parallel::for_each(bands.enumerate(), |(band, values)| {
            for (j, values) in (band * height..).zip(values.chunks_exact_mut(row_size)) {
                with_lanes!(|simd| set_row::<_, M>(simd, fields, j, values));
            }
        });
    }

    /// Both fields at up to [`CHUNK`] points. Each point's cell is the one that holds it when moved by `nudge`.
    /// A cell has `SIZE` numbers.
    #[inline(always)]
    pub(super) fn evaluate<S: Simd, const M: usize, const SIZE: usize>(
        &self,
        simd: S,
        [x, y]: [&[f64]; 2],
        nudge: [f64; 2],
        [a, b]: [&mut [f64]; 2],
        cells: &mut [f64; CHUNK],
    ) {
        let [columns, rows] = [self.axes[0].cells as f64, self.axes[1].cells as f64];
        let (a, b) = (&mut a[..x.len()], &mut b[..x.len()]);
        let points = x.chunks_exact(width(simd)).zip(y.chunks_exact(width(simd)));
        let places = a.chunks_exact_mut(width(simd)).zip(b.chunks_exact_mut(width(simd)));
        for (((x, y), (xi, eta)), cell) in points.zip(places).zip(cells.chunks_exact_mut(width(simd))) {
            let (x, y) = (load(simd, x, 0), load(simd, y, 0));
            let (mut column, mut row) = ((x + nudge[0]).floor(), (y + nudge[1]).floor());
            // ξ and η wait where the results will go.
            store(simd, xi, 0, x - column - 0.5);
            store(simd, eta, 0, y - row - 0.5);
            let inside = smaller(column, row).simd_ge(0.0) & column.simd_lt(columns) & row.simd_lt(rows);
            if !inside.all_true() {
                column = continued(simd, &self.axes[0], column, rows * columns);
                row = continued(simd, &self.axes[1], row, rows);
            }
            store(simd, cell, 0, with_low_bits::<S>(row.mul_add(columns, column)));
        }
        let polynomials = self.values.as_chunks::<SIZE>().0;
        let outside = polynomials.len().checked_sub(1).expect("the extra cell is there");
        for ((a, b), cell) in a.iter_mut().zip(b).zip(&*cells) {
            let coefficients = &polynomials[outside.min(low_bits(*cell) as usize)];
            let (xi, eta) = (f64x2::splat(simd, *a), f64x2::splat(simd, *b));
            let mut value = pair(simd, coefficients, M - 1, 0);
            for p in (0..M - 1).rev() {
                let mut of_eta = pair(simd, coefficients, p, M - 1 - p);
                for q in (0..M - 1 - p).rev() {
                    of_eta = of_eta.mul_add(eta, pair(simd, coefficients, p, q));
                }
                value = value.mul_add(xi, of_eta);
            }
            (*a, *b) = (value[0], value[1]);
        }
    }
}

#[inline(always)]
fn pair<S: Simd>(simd: S, coefficients: &[f64], p: usize, q: usize) -> f64x2<S> {
    f64x2::from_slice(simd, &coefficients[2 * mode(p, q)..][..2])
}

/// The cell that `cell` stands for: its periodic image, or `beyond` past an open boundary.
#[inline(always)]
fn continued<S: Simd>(simd: S, axis: &Axis, cell: Lanes<S>, beyond: f64) -> Lanes<S> {
    let cells = axis.cells as f64;
    let turns = cell.mul_add(1.0 / cells, 0.5 / cells).floor();
    if axis.is_periodic() {
        turns.mul_add(-cells, cell)
    } else {
        turns.simd_eq(0.0).select(cell, splat(simd, beyond))
    }
}

#[inline(always)]
fn set_row<S: Simd, const M: usize>(simd: S, fields: [&Field; 2], j: usize, values: &mut [f64]) {
    let size = 2 * mode_count(M);
    let rows = [fields[0].row(j), fields[1].row(j)];
    for (vector, values) in values.chunks_mut(width(simd) * size).enumerate() {
        let mut monomials = [[[zero(simd); M]; M]; 2];
        for c in 0..2 {
            let cells = rows[c].at(vector * width(simd)).with_lines(mode_count(M));
            let mut of_xi = [[zero(simd); M]; M];
            for q in 0..M {
                for p in 0..M - q {
                    let coefficient = cells.load(simd, mode(p, q));
                    for a in 0..p + 1 {
                        add_scaled(&mut of_xi[a][q], coefficient, MONOMIAL[p][a]);
                    }
                }
            }
            for a in 0..M {
                for q in 0..M - a {
                    for b in 0..q + 1 {
                        add_scaled(&mut monomials[c][a][b], of_xi[a][q], MONOMIAL[q][b]);
                    }
                }
            }
        }
        for (lane, values) in values.chunks_exact_mut(size).take(width(simd)).enumerate() {
            for a in 0..M {
                for b in 0..M - a {
                    values[2 * mode(a, b)] = monomials[0][a][b][lane];
                    values[2 * mode(a, b) + 1] = monomials[1][a][b][lane];
                }
            }
        }
    }
}
