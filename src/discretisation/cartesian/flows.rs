//! Velocities on a grid.

use eldg_kernels::diffusion::WalledPoisson;
use eldg_kernels::poisson::Poisson;
use eldg_kernels::transport::FieldVelocity;
use eldg_mesh::{Boundary, Field, Grid};

use crate::Error;
use crate::problem::equation::{FlowSolvers, Form, Prescribed, Start, StreamSolver};
use crate::problem::flow::{BoundaryFlow, Flow, Given, crossing_flow, flushing_rate, seal_walls};

impl FlowSolvers for Grid {
    fn prescribe(&self, start: &Start, mut given: Given) -> Result<Prescribed, Error> {
        let &Start { terms, solution, .. } = start;
        let flow = Flow::on_grid(&mut given, self, solution.degree, "velocity")?;
        let advice = match terms.form {
            Form::Conservative if terms.diffuses_from_walls(self) => None,
            Form::Conservative => {
                Some("Without diffusion, the mass would pile up there. Open that side, or add diffusion")
            }
            Form::Advective => Some("In the advective form, the flow must run along a wall. Open that side"),
        };
        let crosses_walls = seal_walls(&mut given, self, flow.speeds, "velocity", advice)?;
        let growth_rate = match terms.form {
            Form::Conservative if crosses_walls => f64::INFINITY,
            Form::Conservative => flow.divergence,
            Form::Advective => 0.0,
        };
        let is_closed = self.sides().all(|(side, boundary)| match boundary {
            Boundary::Periodic | Boundary::Outflow => true,
            Boundary::Wall => !crosses_walls,
            Boundary::Fixed if terms.diffuses() => false,
            Boundary::Open | Boundary::Fixed => crossing_flow(&given, self, side, flow.speeds).is_none(),
        });
        let flushing_rate = flushing_rate(&given, self);
        let boundary = BoundaryFlow::default();
        Ok(Prescribed { given, flow, growth_rate, flushing_rate, is_closed, boundary, ideal: None })
    }

    fn stream_function(&self, degree: usize) -> Result<(Box<dyn StreamSolver>, FieldVelocity), Error> {
        let solver: Box<dyn StreamSolver> = match self.sides().next() {
            None => Box::new(Poisson::new(self, degree)),
            Some(_) => Box::new(WalledPoisson::new(self, degree)),
        };
        Ok((solver, FieldVelocity::in_plane(self, degree)))
    }
}

impl StreamSolver for Poisson {
    fn potential(&mut self, source: &Field, potential: &mut Field) {
        Poisson::solve(self, source);
        potential.copy_modes_from(Poisson::potential(self));
    }

    fn solve(&mut self, sign: f64, source: &Field, velocity: &mut [Field]) {
        Poisson::solve(self, source);
        self.derivative(1, -sign, &mut velocity[0]);
        self.derivative(0, sign, &mut velocity[1]);
    }
}

impl StreamSolver for WalledPoisson {
    fn potential(&mut self, source: &Field, potential: &mut Field) {
        WalledPoisson::solve(self, source);
        potential.copy_modes_from(WalledPoisson::potential(self));
    }

    fn solve(&mut self, sign: f64, source: &Field, velocity: &mut [Field]) {
        WalledPoisson::solve(self, source);
        self.derivative(1, -sign, &mut velocity[0]);
        self.derivative(0, sign, &mut velocity[1]);
    }
}
