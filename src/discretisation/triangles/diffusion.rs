//! The implicit solve for diffusion on triangles.

use std::iter::zip;

use eldg_kernels::diffusion::{Condition, Stalled, TriangleDiffusion, Unusable};
use eldg_mesh::{Field, NO_RANGE, TriangleMesh, joined};

use crate::discretisation::diffusion::{BoundaryData, DiffusionSolver};
use crate::discretisation::{Enters, Exchange};
use crate::problem::equation::Prescribed;
use crate::problem::flow::outward_speeds;

#[derive(Clone)]
pub(super) struct DiffusionOnTriangles {
    pub(super) mesh: TriangleMesh,
    pub(super) solver: TriangleDiffusion,
    /// The flow, if it crosses the boundary.
    pub(super) flow: Option<Prescribed>,
    /// Whether it enters through each boundary edge, at the time that was set last.
    pub(super) entering: Vec<bool>,
}

impl DiffusionSolver for DiffusionOnTriangles {
    fn set_time(&mut self, time: f64, _: &Enters) -> Result<Vec<bool>, Unusable> {
        self.solver.set_time(time)?;
        if let Some(flow) = &self.flow {
            let speeds = outward_speeds(&self.mesh, flow.velocity(), time);
            self.entering = zip(speeds, &flow.boundary.open_edges)
                .map(|(speed, &is_open)| is_open && speed < 0.0)
                .collect();
        }
        Ok(self.entering.clone())
    }

    fn solve(
        &mut self,
        tau: f64,
        boundary: &BoundaryData,
        from: &Field,
        to: &mut Field,
    ) -> Result<Exchange, Stalled> {
        let BoundaryData { faces, conditions, has_flux, given, points_per_face, .. } = boundary;
        let crossed = self.solver.solve(tau, conditions, given, from, to)?;
        // By the maximum principle, the values on the boundary bound what a given flux can add.
        let mut boundary_range = NO_RANGE;
        let mut include = |value: f64| boundary_range = joined(boundary_range, [value; 2]);
        for (edge, given) in given.chunks(*points_per_face).enumerate() {
            if conditions[edge] == Condition::Dirichlet {
                given.iter().copied().for_each(&mut include);
            } else if has_flux[edge] {
                let polynomial = to.polynomial(self.mesh.triangles.boundary_edges[edge].cell as usize);
                faces[edge].points.iter().for_each(|at| include(polynomial.at(at.place)));
            }
        }
        Ok(Exchange { boundary_range, ..Exchange::crossing(crossed) })
    }

    fn diffuse_error(
        &mut self,
        _: &Enters,
        duration: f64,
        boundary: &BoundaryData,
        error: &mut Field,
    ) -> Option<()> {
        let absorbing =
            |(&condition, &enters): (&Condition, &bool)| if enters { Condition::CLOSED } else { condition };
        let conditions: Vec<_> = zip(&boundary.conditions, &self.entering).map(absorbing).collect();
        let nothing = vec![0.0; boundary.given.len()];
        self.solver.solve(duration, &conditions, &nothing, &error.clone(), error).ok().map(drop)
    }
}
