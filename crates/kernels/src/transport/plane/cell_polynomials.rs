//! Two periodic fields as polynomials Σ cₚ_q ξᵖ η^q, stored cell by cell with the two coefficients side by side.
//!
//! The points of a moving mesh fall into scattered cells. With the two fields as the two lanes of a vector, a
//! point takes one look-up and one pass of Horner's rule, wherever its neighbours fall. Vectors of more lanes do
//! better with neighbouring points as their lanes.

use eldg_mesh::element::{MONOMIAL, mode, mode_count};
use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Grid, parallel};
use fearless_simd::f64x2;

use crate::transport::{Batch, Form, ON_LINE, Velocity};

/// How many points are looked up before they are evaluated.
const CHUNK: usize = 16 * WIDEST;

#[derive(Clone)]
pub(super) struct CellPolynomials {
    cells: [usize; 2],
    /// As `[row][column][mode][field]`.
    values: Buffer,
}

impl CellPolynomials {
    /// For the velocity of a solution of this degree. `None` where vectors have more than two lanes.
    pub(super) fn new(mesh: &Grid, degree: usize) -> Option<Self> {
        (with_lanes!(|simd| width(simd)) == 2).then(|| Self::zero(mesh, degree))
    }

    fn zero(mesh: &Grid, degree: usize) -> Self {
        let size = mesh.x.cells * mesh.y.cells * 2 * mode_count(degree + 2);
        Self { cells: [mesh.x.cells, mesh.y.cells], values: Buffer::new(size) }
    }

    /// The same velocity as `original`, whose form has these `fields`.
    pub(super) fn copy<'a>(&'a mut self, original: &'a dyn Velocity, fields: [&Field; 2]) -> Copied<'a> {
        let degree = fields[0].degree - 1;
        with_degree!(degree, |N| self.set::<{ N + 1 }>(fields));
        Copied { polynomials: self, degree, original }
    }

    /// `M` is the fields' degree + 1.
    fn set<const M: usize>(&mut self, fields: [&Field; 2]) {
        let [columns, rows] = self.cells;
        let (row_size, height) = (columns * 2 * mode_count(M), parallel::band_height(rows, columns));
        let bands = self.values.chunks_mut(height * row_size);
        parallel::for_each(bands.enumerate(), |(band, values)| {
            for (j, values) in (band * height..).zip(values.chunks_exact_mut(row_size)) {
                with_two_lanes!(|simd| set_row::<_, M>(simd, fields, j, values));
            }
        });
    }

    /// Both fields at up to [`CHUNK`] points. A cell has `SIZE` numbers.
    #[inline(always)]
    fn evaluate<S: Simd, const M: usize, const SIZE: usize>(
        &self,
        simd: S,
        [x, y]: [&[f64]; 2],
        [a, b]: [&mut [f64]; 2],
        cells: &mut [f64; CHUNK],
    ) {
        let [columns, rows] = [self.cells[0] as f64, self.cells[1] as f64];
        let (a, b) = (&mut a[..x.len()], &mut b[..x.len()]);
        let points = x.chunks_exact(width(simd)).zip(y.chunks_exact(width(simd)));
        let places = a.chunks_exact_mut(width(simd)).zip(b.chunks_exact_mut(width(simd)));
        for (((x, y), (xi, eta)), cell) in points.zip(places).zip(cells.chunks_exact_mut(width(simd))) {
            let (x, y) = (load(simd, x, 0), load(simd, y, 0));
            let (mut column, mut row) = ((x + ON_LINE).floor(), (y + ON_LINE).floor());
            // ξ and η wait where the results will go.
            store(simd, xi, 0, x - column - 0.5);
            store(simd, eta, 0, y - row - 0.5);
            let inside = smaller(column, row).simd_ge(0.0) & column.simd_lt(columns) & row.simd_lt(rows);
            if !inside.all_true() {
                (column, row) = (wrapped::<S>(column, columns), wrapped::<S>(row, rows));
            }
            store(simd, cell, 0, with_low_bits::<S>(row.mul_add(columns, column)));
        }
        let polynomials = self.values.as_chunks::<SIZE>().0;
        let last = polynomials.len().checked_sub(1).expect("a mesh has cells");
        for ((a, b), cell) in a.iter_mut().zip(b).zip(&*cells) {
            // A point that is not finite may name any cell.
            let coefficients = &polynomials[last.min(low_bits(*cell) as usize)];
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

pub(super) struct Copied<'a> {
    polynomials: &'a CellPolynomials,
    degree: usize,
    original: &'a dyn Velocity,
}

impl Velocity for Copied<'_> {
    fn evaluate(&self, time: f64, batch: Batch) {
        if batch.on_grid {
            return self.original.evaluate(time, batch);
        }
        let mut cells = [0.0; CHUNK];
        let points = batch.x.chunks(CHUNK).zip(batch.y.chunks(CHUNK));
        for ((x, y), (a, b)) in points.zip(batch.a.chunks_mut(CHUNK).zip(batch.b.chunks_mut(CHUNK))) {
            with_degree!(self.degree, |N| with_two_lanes!(|simd| {
                self.polynomials.evaluate::<_, { N + 1 }, { 2 * mode_count(N + 1) }>(
                    simd,
                    [x, y],
                    [a, b],
                    &mut cells,
                );
            }));
        }
    }

    fn form(&self) -> Form<'_> {
        self.original.form()
    }
}

#[inline(always)]
fn pair<S: Simd>(simd: S, coefficients: &[f64], p: usize, q: usize) -> f64x2<S> {
    f64x2::from_slice(simd, &coefficients[2 * mode(p, q)..][..2])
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transport::FieldVelocity;
    use eldg_mesh::{Axis, Boundary};

    #[test]
    fn the_copy_agrees_with_the_original_inside_the_domain_and_beyond() {
        let axis = |cells| Axis { low: 0.0, high: 1.0, cells, sides: [Boundary::Periodic; 2] };
        let mesh = Grid::uniform(&[axis(7), axis(5)]);
        for degree in 0..4 {
            let mut original = FieldVelocity::in_plane(&mesh, degree);
            original.set(|fields| {
                for (c, field) in fields.iter_mut().enumerate() {
                    let noise = (0..35 * field.modes.len()).map(|n| ((n * n + c) as f64).sin());
                    field.set_coefficients(&noise.collect::<Vec<_>>());
                }
            });
            let mut polynomials = CellPolynomials::zero(&mesh, degree);
            let copy = polynomials.copy(&original, [0, 1].map(|c| &original.components()[c]));
            // Quarters of a cell, so that some points lie on grid lines.
            let scattered = |rate: f64| -> Vec<f64> {
                (0..3 * CHUNK - WIDEST).map(|n| (48.0 * (rate * n as f64).sin()).round() / 4.0).collect()
            };
            let [expected, found] = [&original as &dyn Velocity, &copy].map(|velocity| {
                let [mut x, mut y, mut a, mut b] = [1.0, 0.37, 0.0, 0.0].map(scattered);
                velocity.evaluate(0.0, Batch { x: &mut x, y: &mut y, a: &mut a, b: &mut b, on_grid: false });
                [a, b].concat()
            });
            assert!(expected.iter().any(|value| value.abs() > 1.0));
            assert!(
                expected.iter().zip(found).all(|(one, other)| (one - other).abs() < 1e-13),
                "degree {degree}"
            );
        }
    }
}
