//! A step in phase space, where the velocity is (y, E(x)), on a mesh that follows it in straight lines.
//!
//! The feet are then a shift X for each row and a shift Y for each column, d = (X(y), Y(x)). With their slopes s = X′
//! and e = Y′, and r the fraction of the step that remains, every cell is a parallelogram:
//!
//! ```text
//! J = [1, r s; r e, 1]        det J = 1 − r² s e        (s_ξ, s_η) = (A − r s B, B − r e A)
//! ```
//!
//! So the mass matrix is det J times the identity, the test functions are polynomials, and all cells of a row
//! meet E at the same place ξ. The results are those of `speeds`, `mass` and `test_function`, to rounding.

use eldg_mesh::element::{Basis, MONOMIAL};
use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Grid, Row, Table};

use super::modes::Square;
use super::quadrilateral::{Bilinear, Vector};
use crate::transport::{ON_LINE, Step};

/// What a sheared step keeps from stage to stage.
#[derive(Clone)]
pub(super) struct Shear {
    cells: usize,
    /// Δt E / Δy on each column as coefficients of ξᵖ, twice over so that a shifted row never wraps.
    force: Table,
    /// Δt y / Δx at the lowest grid line, and its change from one line to the next.
    drift: [f64; 2],
    /// The multiple of the velocity that the mesh moves with, so that X = −`follow` Δt y / Δx.
    follow: f64,
}

impl Shear {
    pub(super) fn new(mesh: &Grid, degree: usize) -> Self {
        let cells = mesh.x.cells;
        Self { cells, force: Table::new(1, degree + 2, 2 * cells), drift: [0.0; 2], follow: 0.0 }
    }

    pub(super) fn prepare(&mut self, mesh: &Grid, step: &Step, electric: &Field, follow: f64) {
        let (cells, mut force) = (self.cells, self.force.row_mut(0));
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
        self.follow = follow;
    }

    /// Whether all rows have the same speeds, to the last bit, when the fraction `remaining` of the step is left.
    pub(super) fn has_rows_alike(&self, remaining: f64) -> bool {
        remaining == 0.0 && self.follow == 1.0
    }

    /// The cells from vertex row `j` upwards, when the fraction `remaining` of the step is left.
    #[inline(always)]
    pub(super) fn row<'a>(&'a self, vertices: &'a Table, j: usize, remaining: f64) -> ShearedRow<'a> {
        let [lowest, per_row] = self.drift;
        ShearedRow {
            force: self.force.row(0),
            // Y is the same in every row, and this one stays in the cache.
            vertices: vertices.row(0),
            cells: self.cells,
            drift: [lowest + per_row * j as f64, per_row],
            follow: self.follow,
            remaining,
            lean: remaining * self.follow * per_row,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct ShearedRow<'a> {
    force: Row<'a>,
    vertices: Row<'a>,
    cells: usize,
    /// Δt y / Δx at the row's bottom, and its change to the top.
    drift: [f64; 2],
    follow: f64,
    remaining: f64,
    /// −r s
    lean: f64,
}

const MAX_PLACES: usize = 16;

/// The Gauss points of a cell, of its bottom side and of its left side, as how far each lies right of the lower left
/// vertex, and how far above it.
const fn layouts<const N: usize>() -> [[[f64; MAX_PLACES]; 2]; 3] {
    let (node, mut layouts, mut point) = (&Basis::<N>::TABLE.node, [[[0.0; MAX_PLACES]; 2]; 3], 0);
    while point < N * N {
        let (right, up) = (node[point / N] + 0.5, node[point % N] + 0.5);
        (layouts[0][0][point], layouts[0][1][point]) = (right, up);
        (layouts[1][0][point / N], layouts[2][1][point % N]) = (right, up);
        point += 1;
    }
    layouts
}

/// What the cells of a row have in common at each of some places in them.
struct Places {
    /// The place has moved this many columns to the right, and lies at `xi` there.
    columns: [f64; MAX_PLACES],
    xi: [f64; MAX_PLACES],
    /// The part of A that depends on the row.
    drift: [f64; MAX_PLACES],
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

/// The force that a vector of cells meets, this many `columns` further right. Neighbouring places mostly share it.
struct Force<S: Simd> {
    columns: u32,
    coefficients: [Lanes<S>; 5],
}

impl<S: Simd> Force<S> {
    #[inline(always)]
    fn none(simd: S) -> Self {
        Self { columns: u32::MAX, coefficients: [zero(simd); 5] }
    }
}

impl ShearedRow<'_> {
    /// s_ξ and s_η at the N² points of each cell, laid out as in `speeds`.
    #[inline(always)]
    pub(super) fn in_cells<S: Simd, const N: usize>(self, simd: S, speeds: &mut [f64]) {
        let layout = &const { layouts::<N>() }[0];
        let places = self.places(simd, layout, N * N);
        let vectors = speeds.chunks_exact_mut(2 * N * N * width(simd));
        for (i, speeds) in (0..self.cells).step_by(width(simd)).zip(vectors) {
            let mut force = Force::none(simd);
            for g in 0..N {
                let upright = self.upright(simd, i, layout[0][g * N]);
                for point in g * N..(g + 1) * N {
                    let [s_xi, s_eta] = self.speed::<S, N>(simd, i, &places, point, &upright, &mut force);
                    store(simd, speeds, 2 * point, s_xi);
                    store(simd, speeds, 2 * point + 1, s_eta);
                }
            }
        }
    }

    /// The normal speed at the N points of each bottom side, or of each `VERTICAL` one.
    #[inline(always)]
    pub(super) fn on_sides<S: Simd, const N: usize, const VERTICAL: bool>(self, simd: S, speeds: &mut [f64]) {
        let layout = &const { layouts::<N>() }[1 + usize::from(VERTICAL)];
        let places = self.places(simd, layout, N);
        for (i, speeds) in (0..self.cells).step_by(width(simd)).zip(speeds.chunks_exact_mut(N * width(simd)))
        {
            let mut force = Force::none(simd);
            for g in 0..N {
                let upright = self.upright(simd, i, layout[0][g]);
                let speed = self.speed::<S, N>(simd, i, &places, g, &upright, &mut force);
                store(simd, speeds, g, speed[usize::from(!VERTICAL)]);
            }
        }
    }

    /// 1 / det J of the cells from column `i` rightwards.
    #[inline(always)]
    pub(super) fn inverse_area<S: Simd>(&self, simd: S, i: usize) -> Lanes<S> {
        splat(simd, 1.0) / self.upright(simd, i, 0.0).tilt.mul_add(-self.lean, 1.0)
    }

    #[inline(always)]
    fn places<S: Simd>(&self, simd: S, [right, up]: &[[f64; MAX_PLACES]; 2], count: usize) -> Places {
        let mut places =
            Places { columns: [0.0; MAX_PLACES], xi: [0.0; MAX_PLACES], drift: [0.0; MAX_PLACES] };
        let cells = self.cells as f64;
        for index in 0..count.div_ceil(width(simd)) {
            let drift = load(simd, up, index).mul_add(self.drift[1], self.drift[0]);
            let x = drift.mul_add(-self.remaining * self.follow, load(simd, right, index));
            let column = (x + ON_LINE).floor();
            store(simd, &mut places.columns, index, with_low_bits::<S>(wrapped::<S>(column, cells)));
            store(simd, &mut places.xi, index, x - column - 0.5);
            store(simd, &mut places.drift, index, drift * (1.0 - self.follow));
        }
        places
    }

    #[inline(always)]
    fn upright<S: Simd>(&self, simd: S, i: usize, right: f64) -> Upright<S> {
        let first = self.vertices.at(i).load(simd, 1);
        let slope = self.vertices.at(i + 1).load(simd, 1) - first;
        let mut shift = first;
        add_scaled(&mut shift, slope, right);
        Upright { shift, drift: shift * (self.remaining * self.drift[1]), tilt: slope * -self.remaining }
    }

    #[inline(always)]
    fn speed<S: Simd, const N: usize>(
        &self,
        simd: S,
        i: usize,
        places: &Places,
        point: usize,
        upright: &Upright<S>,
        force: &mut Force<S>,
    ) -> Vector<S> {
        let columns = low_bits(places.columns[point]);
        if columns != force.columns {
            let cells = self.force.at(i + columns as usize).with_lines(N + 1);
            for power in 0..N + 1 {
                force.coefficients[power] = cells.load(simd, power);
            }
            force.columns = columns;
        }
        let mut b = force.coefficients[N];
        for power in (0..N).rev() {
            b = b.mul_add(places.xi[point], force.coefficients[power]);
        }
        let (a, b) = (upright.drift + places.drift[point], b + upright.shift);
        [b.mul_add(self.lean, a), a.mul_add(upright.tilt, b)]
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
