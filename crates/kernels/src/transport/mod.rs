//! One step of u_t + ∇·(a u) = 0 for a known velocity a.
//!
//! 1. Each vertex gets a foot at tⁿ, and moves from it along a straight or a curved `path` during the step.
//! 2. The *remap* takes the moments Uₚ = ∫ uⁿ ψₚ over each upstream cell.
//! 3. Runge–Kutta *stages* integrate the flux (a − α) u of the *relative velocity*, where α is the mesh's.
//!
//! RKDG is step 3 on a mesh at rest. SLDG is steps 1 and 2, with traced test functions. In phase space, `split` offers
//! sweeps along x and along v instead. `triangles` has the same three steps for its cells.

mod crossing;
mod curve;
mod field_velocity;
mod line;
mod path;
mod plane;
mod region;
mod runge_kutta;
mod split;
mod step;
mod symmetric;
#[cfg(test)]
mod tests;
mod trace;
mod triangles;
mod upstream;
mod velocity;
pub mod walls;

pub use field_velocity::FieldVelocity;
pub use path::Path;
use path::SURVEY_TIMES;
pub use region::Region;
pub use runge_kutta::{Stage, eulerian_limit, stages};
pub use split::Sweeps;
pub use step::{Advected, Method, Step, Survey, Tangled};
use step::{MAX_ADVECTED, MAX_SIDE_LENGTH};
pub use triangles::{
    InflowPoint, OpenBoundary, Trajectory, TriangleTransport, overlaps, shared_size,
    survey as survey_triangles, trajectories, velocities,
};
pub use upstream::Upstream;
pub use velocity::{Batch, Form, ON_LINE, Points, Velocity};

use eldg_mesh::{Field, Grid, SideAmounts};

/// A scheme with the storage that its steps need, so that they allocate nothing.
#[derive(Clone)]
pub struct Transport {
    pub(crate) upstream: Upstream,
    work: Work,
    crossing: crossing::Crossing,
    /// For each advected field, the region whose inflow [`Self::crossed`] gives. It starts as the whole mesh.
    pub regions: Vec<Region>,
}

#[derive(Clone)]
enum Work {
    Line(Box<line::Work>),
    Plane(Box<plane::Work>),
}

impl Transport {
    pub fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        let work = match mesh.dimensions {
            1 => Work::Line(Box::new(line::Work::new(mesh, degree, method))),
            _ => Work::Plane(Box::new(plane::Work::new(mesh, degree, method))),
        };
        let crossing = crossing::Crossing::new(mesh, degree, method);
        let regions = vec![[0..mesh.x.cells, 0..mesh.y.cells]; MAX_ADVECTED];
        Self { upstream: Upstream::new(mesh, degree, method), work, crossing, regions }
    }

    /// The mass that came in through each side in the last step, which was `step`, for the advected field of this
    /// `index` that started as `from`.
    pub fn crossed(&mut self, mesh: &Grid, step: &Step, index: usize, from: &Field) -> SideAmounts {
        let mut crossed = match &self.work {
            Work::Line(work) => SideAmounts::of_direction(0, work.crossed[index]),
            Work::Plane(work) => work.crossed(index),
        };
        crossed.add(1.0, &self.crossing.swept(mesh, &self.regions[index], &self.upstream, step, from));
        crossed.times(mesh.x.spacing() * mesh.y.spacing())
    }

    /// Advects several fields, for which the velocity is evaluated only once.
    pub fn advance(&mut self, mesh: &Grid, step: &Step, advected: &mut [Advected]) -> Result<(), Tangled> {
        assert!(advected.len() <= MAX_ADVECTED);
        self.upstream.trace(mesh, step)?;
        match (&self.upstream, &mut self.work) {
            (Upstream::Line(upstream), Work::Line(work)) => {
                advected.iter_mut().enumerate().try_for_each(|(index, Advected { from, to })| {
                    work.crossed[index] =
                        work.advance(mesh, &self.regions[index], upstream, step, from, to)?;
                    Ok(())
                })
            }
            (Upstream::Plane(upstream), Work::Plane(work)) => {
                work.advance(mesh, &self.regions, upstream, step, advected)
            }
            _ => unreachable!("both were made for one mesh"),
        }
    }
}
