//! A step in phase space, where the velocity is (y, E(x)), on a mesh that follows it in straight lines.
//!
//! The feet are then a shift X for each row and a shift Y for each column, d = (X(y), Y(x)). With their slopes
//! s = X′ and e = Y′, and r the share of the step that remains, every cell is a parallelogram:
//!
//! ```text
//! J = [1, r s; r e, 1]        det J = 1 − r² s e        (s_ξ, s_η) = (A − r s B, B − r e A)
//! ```
//!
//! So the mass matrix is det J times the identity, the test functions are polynomials, and all cells of a row
//! meet E at the same place ξ. The results are those of `speeds`, `mass` and `test_function`, to rounding.

use super::modes::Square;
use super::quadrilateral::{Bilinear, Vector};
use crate::element::{Basis, MONOMIAL};
use crate::lanes::*;
use crate::mesh::{Field, Mesh, Row, Table};
use crate::transport::{ON_LINE, Step};

/// What a sheared step keeps from stage to stage.
#[derive(Clone)]
pub(super) struct Shear {
    /// Δt E / Δy on each column as coefficients of ξᵖ, twice over so that a shifted row never wraps.
    force: Table,
    /// Δt y / Δx at the lowest grid line, and its change from one line to the next.
    drift: [f64; 2],
    /// s
    slope: f64,
    /// One over the number of columns.
    per_cell: f64,
}

impl Shear {
    pub(super) fn new(mesh: &Mesh, degree: usize) -> Self {
        Self {
            force: Table::new(1, degree + 2, 2 * mesh.x.cells),
            drift: [0.0; 2],
            slope: 0.0,
            per_cell: 1.0 / mesh.x.cells as f64,
        }
    }

    pub(super) fn prepare(&mut self, mesh: &Mesh, step: &Step, electric: &Field, vertices: &Table) {
        let (cells, rows) = (mesh.x.cells, mesh.y.cells);
        let mut force = self.force.row_mut(0);
        for power in 0..=electric.degree {
            let line = force.line(power);
            line[..cells].fill(0.0);
            for p in (power..=electric.degree).step_by(2) {
                let factor = MONOMIAL[p][power] * step.size / mesh.y.spacing();
                line[..cells].iter_mut().zip(electric.row(0).line(p)).for_each(|(sum, e)| *sum += factor * e);
            }
            line.copy_within(..cells, cells);
        }
        force.fill_margins(2 * cells, true);
        self.drift = [mesh.y.low, mesh.y.spacing()].map(|y| y * step.size / mesh.x.spacing());
        self.slope = (vertices.row(rows).line(0)[0] - vertices.row(0).line(0)[0]) / rows as f64;
    }

    /// The cells from vertex row `j` upwards, when the share `remaining` of the step is left.
    pub(super) fn row<'a>(
        &'a self,
        mesh: &Mesh,
        vertices: &'a Table,
        j: usize,
        remaining: f64,
    ) -> ShearedRow<'a> {
        ShearedRow { shear: self, vertices: vertices.row(j), cells: mesh.x.cells, j, remaining }
    }
}

pub(super) struct ShearedRow<'a> {
    shear: &'a Shear,
    vertices: Row<'a>,
    cells: usize,
    j: usize,
    remaining: f64,
}

/// What the cells of a row have in common at one place in them.
#[derive(Clone, Copy)]
struct Place {
    /// The place lies this many columns further right, at `xi` there.
    columns: usize,
    xi: f64,
    /// The part of A that depends on the row.
    drift: f64,
}

/// What the places at one ξ of a vector of cells have in common.
struct Upright<S: Simd> {
    /// Y
    shift: Lanes<S>,
    /// The part of A that depends on the column.
    drift: Lanes<S>,
    /// −r e
    tilt: Lanes<S>,
}

impl ShearedRow<'_> {
    /// s_ξ and s_η at the N² points of each cell, laid out as in `speeds`.
    #[inline(always)]
    pub(super) fn in_cells<S: Simd, const N: usize>(&self, simd: S, speeds: &mut [f64]) {
        let node = &Basis::<N>::TABLE.node;
        let mut places = [[Place { columns: 0, xi: 0.0, drift: 0.0 }; N]; N];
        for g in 0..N {
            for h in 0..N {
                places[g][h] = self.place(node[g] + 0.5, node[h] + 0.5);
            }
        }
        let vectors = speeds.chunks_exact_mut(2 * N * N * width(simd));
        for (i, speeds) in (0..self.cells).step_by(width(simd)).zip(vectors) {
            for g in 0..N {
                let upright = self.upright(simd, i, node[g] + 0.5);
                for h in 0..N {
                    let [s_xi, s_eta] = self.speed::<S, N>(simd, i, &places[g][h], &upright);
                    store(simd, speeds, 2 * (g * N + h), s_xi);
                    store(simd, speeds, 2 * (g * N + h) + 1, s_eta);
                }
            }
        }
    }

    /// The normal speed at the N points of each bottom side, or of each `VERTICAL` one.
    #[inline(always)]
    pub(super) fn on_sides<S: Simd, const N: usize, const VERTICAL: bool>(
        &self,
        simd: S,
        speeds: &mut [f64],
    ) {
        let node = &Basis::<N>::TABLE.node;
        let mut places = [Place { columns: 0, xi: 0.0, drift: 0.0 }; N];
        for g in 0..N {
            places[g] =
                if VERTICAL { self.place(0.0, node[g] + 0.5) } else { self.place(node[g] + 0.5, 0.0) };
        }
        for (i, speeds) in (0..self.cells).step_by(width(simd)).zip(speeds.chunks_exact_mut(N * width(simd)))
        {
            for g in 0..N {
                let upright = self.upright(simd, i, if VERTICAL { 0.0 } else { node[g] + 0.5 });
                store(
                    simd,
                    speeds,
                    g,
                    self.speed::<S, N>(simd, i, &places[g], &upright)[usize::from(!VERTICAL)],
                );
            }
        }
    }

    /// 1 / det J of the cells from column `i` rightwards.
    #[inline(always)]
    pub(super) fn inverse_area<S: Simd>(&self, simd: S, i: usize) -> Lanes<S> {
        splat(simd, 1.0) / self.upright(simd, i, 0.0).tilt.mul_add(self.remaining * self.shear.slope, 1.0)
    }

    /// The place that starts `right` and `up` of a cell's lower left vertex.
    #[inline(always)]
    fn place(&self, right: f64, up: f64) -> Place {
        let shift = self.vertices.line(0)[0] + self.shear.slope * up;
        let x = right + self.remaining * shift;
        let (column, cells) = ((x + ON_LINE).floor(), self.cells as f64);
        let [lowest, per_row] = self.shear.drift;
        Place {
            columns: (column - cells * ((column + 0.5) * self.shear.per_cell).floor()) as usize,
            xi: x - column - 0.5,
            drift: lowest + per_row * (self.j as f64 + up) + shift,
        }
    }

    #[inline(always)]
    fn upright<S: Simd>(&self, simd: S, i: usize, right: f64) -> Upright<S> {
        let first = self.vertices.at(i).load(simd, 1);
        let slope = self.vertices.at(i + 1).load(simd, 1) - first;
        let mut shift = first;
        add_scaled(&mut shift, slope, right);
        Upright {
            shift,
            drift: shift * (self.remaining * self.shear.drift[1]),
            tilt: slope * -self.remaining,
        }
    }

    #[inline(always)]
    fn speed<S: Simd, const N: usize>(
        &self,
        simd: S,
        i: usize,
        place: &Place,
        upright: &Upright<S>,
    ) -> Vector<S> {
        let force = self.shear.force.row(0).at(i + place.columns).with_lines(N + 1);
        let mut b = force.load(simd, N);
        for power in (0..N).rev() {
            b = b.mul_add(place.xi, force.load(simd, power));
        }
        let (a, b) = (upright.drift + place.drift, b + upright.shift);
        [b.mul_add(-self.remaining * self.shear.slope, a), a.mul_add(upright.tilt, b)]
    }
}

/// From the moments m[a][b] = ∫∫ uⁿ xᵃ yᵇ about the centre of an upstream `cell` to Uₚ_q = ∫∫ uⁿ φₚ(ξ) φ_q(η),
/// by ξ = (x − s y) / det J and η = y − e ξ. Also gives 1 / det J.
#[inline(always)]
pub(super) fn test<S: Simd, const N: usize>(
    simd: S,
    cell: &Bilinear<S>,
    mut m: Square<S, N>,
) -> (Square<S, N>, Lanes<S>) {
    let (minus_s, minus_e) = (-cell.by_eta[0], -cell.by_xi[1]);
    let inverse_area = splat(simd, 1.0) / cell.by_eta[0].mul_add(minus_e, 1.0);
    // Within each total degree, repeated first differences build the binomial sums.
    for total in 1..N {
        for pass in 1..total + 1 {
            for a in (pass..total + 1).rev() {
                m[a][total - a] = m[a - 1][total - a + 1].mul_add(minus_s, m[a][total - a]);
            }
        }
    }
    let mut scale = inverse_area;
    for a in 1..N {
        for b in 0..N - a {
            m[a][b] *= scale;
        }
        scale *= inverse_area;
    }
    for total in 1..N {
        for pass in 1..total + 1 {
            for b in (pass..total + 1).rev() {
                m[total - b][b] = m[total - b + 1][b - 1].mul_add(minus_e, m[total - b][b]);
            }
        }
    }
    let mut tested = [[zero(simd); N]; N];
    for p in 0..N {
        for q in 0..N - p {
            for a in 0..p + 1 {
                for b in 0..q + 1 {
                    add_scaled(&mut tested[p][q], m[a][b], MONOMIAL[p][a] * MONOMIAL[q][b]);
                }
            }
        }
    }
    (tested, inverse_area)
}
