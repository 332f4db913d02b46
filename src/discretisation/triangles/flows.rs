//! Velocities on triangles.

use std::iter::zip;
use std::sync::Arc;

use eldg_kernels::diffusion::StreamFunction;
use eldg_kernels::transport::FieldVelocity;
use eldg_mesh::search::scattered_times;
use eldg_mesh::{Boundary, Field, TriangleMesh};

use crate::Error;
use crate::problem::equation::{FlowSolvers, Form, Prescribed, Start, StreamSolver};
use crate::problem::flow::{BoundaryFlow, Flow, Given, IdealFlow, stream_function};

impl FlowSolvers for TriangleMesh {
    fn prescribe(&self, start: &Start, mut given: Given) -> Result<Prescribed, Error> {
        let &Start { terms, solution, .. } = start;
        let mut flow = Flow::on_triangles(&mut given, self)?;
        let (ideal, boundary) = match &terms.ideal_flow {
            Some(kinds) => {
                let (ideal, boundary) = IdealFlow::new(self, solution.degree, kinds, &given)?;
                let times = scattered_times(given.duration(), 16);
                flow = Flow { divergence: 0.0, ..flow }.with_rate_of(self, &ideal, &times);
                (Some(ideal), boundary)
            }
            None => (None, BoundaryFlow::of_given(self, &given, flow.speeds)?),
        };
        let is_closed = zip(self.boundary_kinds(), &boundary.open_edges).all(|(kind, &is_open)| match kind {
            Boundary::Fixed if terms.diffuses() => false,
            Boundary::Open | Boundary::Fixed => !is_open,
            Boundary::Wall | Boundary::Outflow | Boundary::Periodic => true,
        });
        let growth_rate = if terms.form == Form::Advective { 0.0 } else { flow.divergence };
        let flushing_rate = boundary.flushing_rate;
        Ok(Prescribed { given, flow, growth_rate, flushing_rate, is_closed, boundary, ideal })
    }

    fn stream_function(&self, degree: usize) -> Result<(Box<dyn StreamSolver>, FieldVelocity), Error> {
        let solver = FiniteElements { stream: Arc::new(stream_function(self, degree)?), mesh: self.clone() };
        Ok((Box::new(solver), FieldVelocity::on_triangles(self, degree)))
    }
}

#[derive(Clone)]
struct FiniteElements {
    stream: Arc<StreamFunction>,
    mesh: TriangleMesh,
}

impl StreamSolver for FiniteElements {
    fn solve(&mut self, sign: f64, source: &Field, velocity: &mut [Field]) {
        self.stream.solve(Some((sign, source)), &[], velocity);
    }

    fn potential(&mut self, source: &Field, potential: &mut Field) {
        self.stream.potential(source, potential);
    }

    fn with_cfl_factor(&self, flow: Flow, velocity: &[Field]) -> Flow {
        let [a, b] = [0, 1].map(|c| velocity[c].means());
        let rate = self.mesh.triangles.crossing_rate(|cell| (a[cell].powi(2) + b[cell].powi(2)).sqrt());
        flow.with_crossing_rate(&self.mesh, rate)
    }
}
