//! The semi-discrete scheme on the reference cell, times Δt. With the relative speed s = Δt (a − α),
//!
//! ```text
//! Lₚ = ∫ s u φₚ′ dξ − F̂(½) φₚ(½) + F̂(−½) φₚ(−½)        F̂ = s · (u on the upwind side)
//! ```

use eldg_mesh::element::{Modes, gauss, left_value, legendre, legendre_slope, right_value};
use eldg_mesh::{Grid, Table};

use crate::transport::path::Snapshot;
use crate::transport::{Points, Step};

/// The cell edges at one time. They are displaced by `scale` times `offset`, and `drift` is −Δt α.
#[derive(Clone, Copy)]
pub(super) struct Edges<'a> {
    pub(super) offset: &'a [f64],
    pub(super) scale: f64,
    pub(super) drift: &'a [f64],
}

impl<'a> Edges<'a> {
    pub(super) fn new(vertices: &'a Table, Snapshot { offset, scale, drift }: Snapshot) -> Self {
        Self { offset: vertices.row(0).line(offset), scale, drift: vertices.row(0).line(drift) }
    }

    pub(super) fn length(&self, mesh: &Grid, i: usize) -> f64 {
        mesh.width(i) + self.scale * (self.offset[i + 1] - self.offset[i])
    }
}

/// The moving mesh at one stage's time.
pub(super) struct MovingMesh<'a> {
    pub(super) mesh: &'a Grid,
    pub(super) edges: Edges<'a>,
    pub(super) step: &'a Step<'a>,
    /// The fraction of the step that has passed.
    pub(super) passed: f64,
}

impl MovingMesh<'_> {
    /// s at the place ξ of the first `count` cells. With ξ = −½, one cell more gives the last edge.
    pub(super) fn speeds<'p>(&self, xi: f64, count: usize, points: &'p mut Points) -> &'p [f64] {
        let last = self.mesh.x.cells;
        let between = |ends: &[f64], i: usize| ends[i] + (xi + 0.5) * (ends[last.min(i + 1)] - ends[i]);
        for (i, x) in points.x[..count].iter_mut().enumerate() {
            *x = between(self.mesh.edges(), i) + self.edges.scale * between(self.edges.offset, i);
        }
        points.evaluate(self.step.velocity, self.step.time + self.passed * self.step.size, count, false);
        let scale = self.step.size / self.mesh.x.spacing();
        for (i, speed) in points.a[..count].iter_mut().enumerate() {
            *speed = scale * *speed + between(self.edges.drift, i);
        }
        &points.a[..count]
    }

    /// L, for a solution with `n` modes. Gives F̂ at the two edges `ends`.
    pub(super) fn rate(
        &self,
        solution: &[Modes],
        n: usize,
        ends: [usize; 2],
        points: &mut Points,
        rate: &mut [Modes],
    ) -> [f64; 2] {
        let axis = &self.mesh.x;
        rate.fill([0.0; 4]);
        for &(xi, weight) in gauss(n) {
            let slopes = [0, 1, 2, 3].map(|p| weight * legendre_slope(p, xi));
            for ((rate, u), speed) in rate.iter_mut().zip(solution).zip(self.speeds(xi, axis.cells, points)) {
                let flux = speed * value(u, xi);
                (1..4).for_each(|p| rate[p] += flux * slopes[p]);
            }
        }
        let mut at_ends = [0.0; 2];
        for (edge, &speed) in self.speeds(-0.5, axis.distinct_lines(), points).iter().enumerate() {
            let (before, after) = (axis.cell(edge as isize - 1), axis.cell(edge as isize));
            let (upwind, xi) = if speed > 0.0 { (before, 0.5) } else { (after, -0.5) };
            let flux = speed * upwind.map_or(0.0, |i| value(&solution[i], xi));
            if let Some(i) = before {
                (0..4).for_each(|p| rate[i][p] -= flux * right_value(p));
            }
            if let Some(i) = after {
                (0..4).for_each(|p| rate[i][p] += flux * left_value(p));
            }
            if ends.contains(&edge) {
                at_ends[usize::from(edge == ends[1])] = flux;
            }
        }
        at_ends
    }
}

pub(super) fn value(u: &Modes, xi: f64) -> f64 {
    (0..4).map(|p| u[p] * legendre(p, xi)).sum()
}
