//! The terms of −∇·(ν ∇u) in a cell and on its edges, for interior penalty methods.
//!
//! Cells include their slivers and the boundary terms lie on the true boundary, so a curved side costs no order. On an
//! edge, ν ∇u stands for its projection in the cell, which keeps the form definite however ν varies there.

use eldg_mesh::element::mode_count;
use eldg_mesh::element::triangle::{MAX_MODES, Modal, collapsed_rule, modes_at, slopes_at};
use eldg_mesh::triangulation::Point;
use eldg_mesh::triangulation::plane::{cross, distance, dot, minus};
use eldg_mesh::{CellEdge, EdgePoint, Triangles};

/// The quadrature points on each boundary edge.
pub const BOUNDARY_POINTS: usize = 5;

/// A cell's quadrature points, with the modes and their slopes at each.
pub(super) struct Rule {
    degree: usize,
    pub(super) points: Vec<[f64; 3]>,
    modes: Vec<(Modal, [[f64; 2]; MAX_MODES])>,
}

impl Rule {
    pub(super) fn new(degree: usize, count: usize) -> Self {
        let points = collapsed_rule(count);
        let at = |&[xi, eta, _]: &[f64; 3]| (modes_at(degree, [xi, eta]), slopes_at(degree, [xi, eta]));
        Self { degree, modes: points.iter().map(at).collect(), points }
    }
}

/// What a cell contributes to the terms on its edges.
pub(super) struct CellForm {
    degree: usize,
    /// For each mode, the modes of ν times its derivative in x and in y.
    fluxes: Vec<[Modal; 2]>,
    /// The largest ν.
    pub(super) diffusivity: f64,
}

/// The modes of a cell at a point of one of its edges.
pub(super) struct Trace {
    pub(super) at: EdgePoint,
    pub(super) values: Modal,
    /// ν times their derivatives along the normal.
    pub(super) fluxes: Modal,
}

/// A boundary edge, for imposing a Dirichlet value by Nitsche's method.
pub(super) struct BoundaryForm {
    pub(super) cell: usize,
    pub(super) traces: Vec<Trace>,
    pub(super) penalty: f64,
}

impl CellForm {
    /// Also gives the stiffness matrix ∫ ν ∇ψ·∇ψ, by rows. `nu` is ν in x and in y at each point of the rule.
    pub(super) fn new(
        triangles: &Triangles,
        cell: usize,
        rule: &Rule,
        nu: &[[f64; 2]],
    ) -> (Self, Vec<Modal>) {
        let (frame, degree, modes) = (&triangles.frames[cell], rule.degree, mode_count(rule.degree + 1));
        let (mut fluxes, mut stiffness) = (vec![[Modal::default(); 2]; modes], vec![Modal::default(); modes]);
        let mut add = |area: f64, nu: [f64; 2], slopes: &[[f64; 2]]| {
            let mut gradients = [[0.0; 2]; MAX_MODES];
            gradients
                .iter_mut()
                .zip(&slopes[..modes])
                .for_each(|(own, &slopes)| *own = frame.gradient(slopes));
            for (row, own) in stiffness.iter_mut().zip(&gradients) {
                let flux = [area * nu[0] * own[0], area * nu[1] * own[1]];
                row.iter_mut().zip(&gradients[..modes]).for_each(|(sum, &other)| *sum += dot(flux, other));
            }
            gradients
        };
        let mut mean = [0.0; 2];
        for ((&[.., weight], (values, slopes)), &nu) in rule.points.iter().zip(&rule.modes).zip(nu) {
            for (flux, gradient) in fluxes.iter_mut().zip(add(weight * frame.area(), nu, slopes)) {
                for c in 0..2 {
                    (0..modes).for_each(|m| flux[c][m] += weight * nu[c] * gradient[c] * values[m]);
                }
            }
            mean = [mean[0] + weight * nu[0], mean[1] + weight * nu[1]];
        }
        for [xi, eta, area] in
            triangles.boundary_edges_of(cell).flat_map(|edge| triangles.sliver_rule(edge, degree))
        {
            add(area, mean, &slopes_at(degree, [xi, eta]));
        }
        let diffusivity = nu.as_flattened().iter().copied().fold(0.0, f64::max);
        (Self { degree, fluxes, diffusivity }, stiffness)
    }

    /// The point's `place` must be in this cell. The fluxes are along the point's normal.
    pub(super) fn trace(&self, at: EdgePoint) -> Trace {
        let (values, mut fluxes) = (modes_at(self.degree, at.place), Modal::default());
        for (flux, [in_x, in_y]) in fluxes.iter_mut().zip(&self.fluxes) {
            *flux = (0..self.fluxes.len()).map(|m| dot(at.normal, [in_x[m], in_y[m]]) * values[m]).sum();
        }
        Trace { at, values, fluxes }
    }

    /// The penalty on an edge for ν = 1 (Shahbazi, J. Comput. Phys. 205, 2005), with the cells on its two sides.
    /// At degree 0 it is the whole flux: one over the distance between the cells' circumcentres.
    pub(super) fn penalty(&self, triangles: &Triangles, sides: &[CellEdge]) -> f64 {
        /// Circumcentres may coincide, so they count as this fraction of an edge apart.
        const MIN_DISTANCE: f64 = 0.05;
        if self.degree > 0 {
            let diameter =
                sides.iter().map(|side| triangles.frames[side.cell].diameter()).fold(f64::INFINITY, f64::min);
            return 2.0 * mode_count(self.degree + 1) as f64 / diameter;
        }
        let rotated = |&CellEdge { cell, edge }: &CellEdge| -> [Point; 3] {
            [0, 1, 2].map(|k| triangles.corners(cell)[(edge + k) % 3])
        };
        let half_cotangent =
            |[a, b, c]: [Point; 3]| dot(minus(a, c), minus(b, c)) / cross(minus(a, c), minus(b, c)) / 2.0;
        let [start, end, _] = rotated(&sides[0]);
        (sides.iter().map(rotated).map(half_cotangent).sum::<f64>().max(MIN_DISTANCE) * distance(start, end))
            .recip()
    }

    pub(super) fn on_boundary(&self, triangles: &Triangles, edge: usize) -> BoundaryForm {
        // The penalty is raised because one cell takes the whole term, and a negative sliver may have made it smaller.
        let factor = if self.degree > 0 { 3.0 } else { 1.0 };
        let side = triangles.cell_edge(edge);
        let penalty = factor * self.diffusivity * self.penalty(triangles, &[side]);
        let traces = triangles.boundary_rule(edge, BOUNDARY_POINTS).map(|at| self.trace(at)).collect();
        BoundaryForm { cell: side.cell, traces, penalty }
    }
}

impl BoundaryForm {
    /// The matrix entry of two modes, on a Dirichlet edge.
    pub(super) fn entry(&self, m: usize, n: usize) -> f64 {
        let at = |trace: &Trace| {
            self.load(trace, m) * trace.values[n] - trace.at.weight * trace.values[m] * trace.fluxes[n]
        };
        self.traces.iter().map(at).sum()
    }

    /// What a Dirichlet value of 1 at one point adds to the right-hand side of a mode.
    pub(super) fn load(&self, trace: &Trace, m: usize) -> f64 {
        trace.at.weight * (self.penalty * trace.values[m] - trace.fluxes[m])
    }
}
