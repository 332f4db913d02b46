//! The linear step on triangles. An upstream triangle is an affine image of its cell, so test functions stay
//! polynomials and the mass matrix is the area times the identity.
//!
//! All the geometry of a step is found first, as a [`Plan`]. The plan then advects any number of fields, and in a
//! steady flow it serves every step of its size.

mod clip;
mod inflow;
mod monomials;
mod plan;
mod relative;
mod remap;
mod sampling;
mod stages;
#[cfg(test)]
mod tests;
mod trajectory;
pub(super) mod velocity;

use std::iter::zip;
use std::sync::Arc;

use eldg_mesh::{Field, SideAmounts, TriangleMesh, Triangles};

use super::{Method, Step, Tangled};
use crate::recent::Recent;

pub use clip::overlaps;
pub use inflow::{InflowPoint, OpenBoundary};
pub use plan::Plan;
pub use relative::survey;
pub use sampling::velocities;
pub use trajectory::{Trajectory, trajectories};

/// A scheme with the storage that its steps need.
#[derive(Clone)]
pub struct TriangleTransport {
    degree: usize,
    method: Method,
    /// By the size of their steps. `None` if no plan is kept.
    plans: Option<Recent<f64, Arc<Plan>>>,
    work: stages::Work,
}

impl TriangleTransport {
    /// Caches the plans of `kept_plans` step sizes. That must be zero unless the velocity is steady.
    pub fn new(mesh: &TriangleMesh, degree: usize, method: Method, kept_plans: usize) -> Self {
        let plans = (kept_plans > 0).then(|| Recent::new(kept_plans));
        Self { degree, method, plans, work: stages::Work::new(mesh, degree) }
    }

    pub fn plan(
        &mut self,
        mesh: &TriangleMesh,
        step: &Step,
        boundary: OpenBoundary,
    ) -> Result<Arc<Plan>, Tangled> {
        let make =
            |size| Plan::new(mesh, self.degree, self.method, &Step { size, ..*step }, boundary).map(Arc::new);
        let Some(plans) = &mut self.plans else { return make(step.size) };
        let size = shared_size(step.size);
        plans.get_or_make(size, || make(size)).cloned()
    }

    /// Gives the mass that came in. `supplied` has a value for each of the plan's inflow points that is given one.
    pub fn carry(
        &mut self,
        mesh: &TriangleMesh,
        plan: &Plan,
        supplied: &[Option<f64>],
        from: &Field,
        to: &mut Field,
    ) -> SideAmounts {
        let triangles = &mesh.triangles;
        let value = |(n, entry): (usize, &InflowPoint)| {
            supplied.get(n).copied().flatten().unwrap_or_else(|| entry.continued_value(triangles, from))
        };
        let entering: Vec<_> = plan.inflow_points.iter().enumerate().map(value).collect();
        let mut crossed = self.work.advance(mesh, plan, &entering, from, to);
        let in_slivers =
            zip(triangles.in_slivers(to, 0), triangles.in_slivers(from, 0)).map(|(now, before)| now - before);
        crossed.extend(zip(triangles.side_of.iter().copied(), in_slivers));
        if plan.is_closed && take_from_boundary(triangles, crossed.total(), to) {
            SideAmounts::ZERO
        } else {
            crossed
        }
    }
}

/// A step's size without its last bits, so that sizes which differ only by the clock's rounding share their geometry.
pub fn shared_size(size: f64) -> f64 {
    const DROPPED_BITS: u64 = 0xffff;
    f64::from_bits((size.to_bits() + DROPPED_BITS / 2) & !DROPPED_BITS)
}

/// Straight edges cannot follow a curved wall exactly, so a mass of the size of the truncation error slips through.
/// This takes a mass from the cells on the boundary, in proportion to the size of the field there. It fails if the
/// field is zero there.
fn take_from_boundary(triangles: &Triangles, mass: f64, field: &mut Field) -> bool {
    let size = |cell: usize| field.cell(cell).iter().map(|u| u * u).sum::<f64>().sqrt();
    let sizes: Vec<_> =
        triangles.boundary_edges.iter().map(|edge| (edge.cell as usize, size(edge.cell as usize))).collect();
    let total: f64 = sizes.iter().map(|&(cell, size)| triangles.areas[cell] * size).sum();
    if !total.is_normal() {
        return false;
    }
    for (cell, size) in sizes {
        let mut modes = field.cell(cell);
        modes[0] -= mass * (size / total);
        field.set_cell(cell, &modes);
    }
    true
}
