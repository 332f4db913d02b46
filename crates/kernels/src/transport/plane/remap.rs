//! The exact remap: m[a][b] = ∫∫ uⁿ xᵃ yᵇ over each upstream cell, about that cell's own centre.
//!
//! ```text
//! m = bottom + right − top − left + whole cells
//! ```
//!
//! Each side counts the columns that it crosses from its own first row (see `edge`). Two blocks of whole
//! cells bring the top's and the right's to the row of the lower left foot. Every term enters two cells with
//! opposite signs, or is a whole cell counted once, which is why mass is kept to rounding.

use eldg_mesh::element::{gauss, mode_count};
use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Grid, RowMut, RowsMut, Table};

use super::edge::Sides;
use super::moments::{add_block, add_shifted};
use super::quadrilateral::{Bilinear, Vector, load_vector};
use super::test_function::Quadrature;
use super::{Square, Upstream, edge, load_modes, mass, shear, store_modes};
use crate::transport::path::{FOOT, Snapshot};
use crate::transport::trace::{Starts, Tracer};
use crate::transport::{MAX_SIDE_LENGTH, Method, Step};

pub(super) struct Task<'a> {
    pub(super) mesh: &'a Grid,
    pub(super) upstream: &'a Upstream,
    pub(super) step: &'a Step<'a>,
    pub(super) from: &'a Field,
    /// The upstream cells are the parallelograms of `shear`.
    pub(super) is_sheared: bool,
}

const VERTICAL: usize = 2;

#[derive(Clone)]
pub(super) struct Band {
    /// Side integrals: rows 0 and 1 alternate as the bottom and the top, then the `VERTICAL` sides.
    sides: Table,
    tracer: Tracer,
    /// SLDG's displacements of side midpoints.
    midpoints: Table,
    /// SLDG's displacements of Gauss points, two lines for each.
    gauss_points: Table,
    /// Some point inside a cell or side was traced absurdly far from the vertices.
    pub(super) tangled: bool,
}

impl Band {
    pub(super) fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        let (n, columns) = (degree + 1, mesh.x.cells + 1);
        Self {
            sides: Table::new(3, mode_count(n), columns),
            tracer: Tracer::new(mesh, degree, method),
            midpoints: Table::new(1, 2, columns),
            gauss_points: Table::new(1, 2 * n * n, columns),
            tangled: false,
        }
    }

    /// Fills rows of the moments U = ∫∫ uⁿ ψ, and of the solution that has them: at tⁿ for ELDG, tⁿ⁺¹ for SLDG.
    pub(super) fn remap<const N: usize>(&mut self, task: &Task, moments: RowsMut, solution: RowsMut) {
        self.tangled = false;
        for (index, ((j, mut moments), (_, mut solution))) in moments.zip(solution).enumerate() {
            if index == 0 {
                self.integrate_sides::<N>(task, j, [1, 0]);
            }
            self.integrate_sides::<N>(task, j + 1, [1, 0]);
            self.integrate_sides::<N>(task, j, [0, 1]);
            if !task.upstream.method.has_stages() {
                self.trace_gauss_points(task, j, N);
            }
            with_lanes!(|simd| self.assemble::<_, N>(simd, task, j, &mut moments, &mut solution));
            task.mesh.x.close(&mut solution);
        }
    }

    #[inline(never)]
    fn integrate_sides<const N: usize>(&mut self, task: &Task, j: usize, direction: [usize; 2]) {
        let vertices = &task.upstream.vertices;
        let (first, last) = (vertices.row(j), vertices.row(j + direction[1]));
        let count = task.mesh.x.cells + direction[1];
        let mut sides = Sides { j, count, direction, first, last, middle: None };
        if task.upstream.method == (Method::Sldg { curved: true }) {
            self.trace_midpoints(task, &sides);
            sides.middle = Some(self.midpoints.row(0));
        }
        let mut integrals = self.sides.row_mut(if direction[1] == 1 { VERTICAL } else { j % 2 });
        with_lanes!(|simd| edge::integrate::<_, N>(simd, &task.from.continued(), &sides, &mut integrals));
    }

    fn trace_midpoints(&mut self, task: &Task, sides: &Sides) {
        let mesh = task.mesh;
        let [shift, rise] = sides.direction.map(|step| step as f64 / 2.0);
        let traced = sides.count.min(mesh.x.distinct_lines());
        let y = (sides.j % mesh.y.distinct_lines()) as f64 + rise;
        let mut row = self.midpoints.row_mut(0);
        let starts = Starts { x: &mesh.edges()[..traced], shift, y, on_grid: true };
        self.tracer.displace(task.step, &starts, row.pair(0));
        row.fill_margins(traced, mesh.x.is_periodic());
        for (c, line) in row.pair(0).into_iter().enumerate() {
            for (i, (middle, &first)) in line.iter_mut().zip(sides.first.line(c)).enumerate() {
                // The walk's length must stay bounded, also in the lanes past the last side.
                let is_near = (*middle - first).abs() < MAX_SIDE_LENGTH;
                self.tangled |= !is_near && i < sides.count;
                *middle = if is_near { *middle } else { first };
            }
        }
    }

    fn trace_gauss_points(&mut self, task: &Task, j: usize, n: usize) {
        let x = &task.mesh.edges()[..task.mesh.x.cells];
        let mut row = self.gauss_points.row_mut(0);
        for point in 0..n * n {
            let (xi, eta) = (gauss(n)[point / n].0, gauss(n)[point % n].0);
            let starts = Starts { x, shift: xi + 0.5, y: j as f64 + eta + 0.5, on_grid: false };
            self.tracer.displace(task.step, &starts, row.pair(2 * point));
        }
    }

    #[inline(always)]
    fn assemble<S: Simd, const N: usize>(
        &self,
        simd: S,
        task: &Task,
        j: usize,
        moments: &mut RowMut,
        solution: &mut RowMut,
    ) {
        let is_sldg = !task.upstream.method.has_stages();
        for i in (0..task.mesh.x.cells).step_by(width(simd)) {
            let cell = Bilinear::cell(simd, &task.upstream.vertices, Snapshot::UPSTREAM, [i, j]);
            let monomial_moments = self.monomial_moments::<S, N>(simd, task, [i, j], cell.centre);
            if task.is_sheared {
                let (mut modes, inverse_area) = shear::test::<S, N>(simd, &cell, monomial_moments);
                store_modes::<S, N>(simd, moments, i, &modes);
                mass::scale::<S, N>(inverse_area, &mut modes);
                store_modes::<S, N>(simd, solution, i, &modes);
                continue;
            }
            let quadrature = if is_sldg {
                Quadrature::<S, N>::traced(simd, self.gauss_points.row(0).at(i), cell.centre)
            } else {
                Quadrature::<S, N>::bilinear(simd, &cell)
            };
            let mut modes = quadrature.test(simd, &monomial_moments);
            if !is_sldg {
                store_modes::<S, N>(simd, moments, i, &modes);
                mass::solve::<S, N>(simd, cell.determinant(), &mut modes);
            }
            store_modes::<S, N>(simd, solution, i, &modes);
        }
    }

    /// `centre` is the upstream cell's centre minus that of its grid cell.
    #[inline(always)]
    fn monomial_moments<S: Simd, const N: usize>(
        &self,
        simd: S,
        task: &Task,
        [i, j]: [usize; 2],
        centre: Vector<S>,
    ) -> Square<S, N> {
        // The cells that hold the four feet: the lower left one counted from (i, j), the others from it.
        let mut feet = [[zero(simd); 2]; 4];
        for corner in 0..4 {
            let (right, up) = (corner % 2, corner / 2);
            let d = load_vector(simd, task.upstream.vertices.row(j + up).at(i + right), FOOT);
            feet[corner] = [d[0].floor() + right as f64 - feet[0][0], d[1].floor() + up as f64 - feet[0][1]];
        }
        let [lower_left, lower_right, upper_left, upper_right] = feet;

        let mut sum = load_modes::<S, N>(simd, self.sides.row(j % 2).at(i));
        let left = load_modes::<S, N>(simd, self.sides.row(VERTICAL).at(i));
        let mut top = load_modes::<S, N>(simd, self.sides.row((j + 1) % 2).at(i));
        for a in 0..N {
            for b in 0..N - a {
                sum[a][b] -= left[a][b];
                top[a][b] = -top[a][b];
            }
        }
        add_shifted::<S, N>(&mut sum, top, upper_left);
        let right = load_modes::<S, N>(simd, self.sides.row(VERTICAL).at(i + 1));
        add_shifted::<S, N>(&mut sum, right, lower_right);

        let origin = [lower_left[0] + counting(simd, i), lower_left[1] + j as f64];
        for (first, sign) in [(upper_left, 1.0), (lower_right, -1.0)] {
            let block = [[first[0], zero(simd)], [upper_right[0], first[1]]];
            add_block::<S, N>(simd, &mut sum, &task.from.continued(), origin, block, sign);
        }
        let mut centred = [[zero(simd); N]; N];
        add_shifted::<S, N>(&mut centred, sum, [lower_left[0] - centre[0], lower_left[1] - centre[1]]);
        centred
    }
}
