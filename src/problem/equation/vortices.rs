//! What the guiding centre and incompressible Euler share: a quantity u carried by the flow of its own stream function Φ,
//!
//! ```text
//! u_t + ∇·(a u) = ν Δu + s        a = (−Φ_y, Φₓ)        −ΔΦ = sign · u
//! ```
//!
//! A wall is free-slip: Φ is zero on it, and with viscosity so is u. An island has no circulation instead.

use eldg_kernels::transport::FieldVelocity;
use eldg_mesh::{Boundary, Field, Mesh};

use super::typeset::{grouped, system};
use super::{
    DEFAULT_NAME, Derived, Dynamics, FieldSolver, Induced, Invariants, Model, Neutrality, Start,
    StreamSolver, Terms,
};
use crate::Error;
use crate::problem::flow::Flow;

/// `symbol` stands for a main field with no name, which equals `laplacian`.
pub(super) fn typeset(fields: &[&Terms], symbol: &str, laplacian: &str) -> Vec<String> {
    let main = if fields[0].name == DEFAULT_NAME { symbol.into() } else { grouped(&fields[0].name) };
    system(fields, symbol, vec![r"𝐕 = \left(-Φ_y, Φ_x\right)".into(), format!("{laplacian} = {main}")])
}

pub(super) const fn model(
    names: &'static [&'static str],
    symbol: &'static str,
    typeset: fn(&[&Terms], &str) -> Vec<String>,
    build: fn(&[Start]) -> Result<Dynamics, Error>,
) -> Model {
    Model {
        names,
        keys: &["integrator", "diffusion", "source", "fields", "shape", "mesh"],
        required: &[],
        needs_two_directions: true,
        second_coordinate: 'y',
        symbol,
        default_boundaries: [Boundary::Periodic; 2],
        boundary_fault: |axes| {
            axes.iter()
                .any(|axis| axis.sides.iter().any(|side| side.lets_flow_through()))
                .then_some("periodic in both directions, or have walls")
        },
        is_in_phase_space: false,
        is_reversible: false,
        makes_shocks: false,
        derived: &[
            ("vx", Derived::Velocity(0)),
            ("vy", Derived::Velocity(1)),
            ("stream_function", Derived::StreamFunction),
        ],
        typeset,
        build,
    }
}

/// `quantity` is what messages call u.
pub(super) fn build(starts: &[Start], quantity: &'static str, sign: f64) -> Result<Dynamics, Error> {
    let &Start { terms, mesh, solvers, solution, .. } = &starts[0];
    let (stream, mut velocity) = solvers.stream_function(solution.degree)?;
    let (mut solver, is_periodic) = (Vortices { stream, sign }, mesh.axes().all(|axis| axis.is_periodic()));
    solver.solve(solution, &mut velocity);
    let neutrality = Neutrality { name: quantity, extent: mesh.area(), background: 0.0 };
    Ok(Dynamics::Induced(Box::new(Induced {
        flow: solver.scales(solution, &velocity),
        solver: Box::new(solver),
        velocity,
        is_in_phase_space: false,
        keeps_constants: !terms.diffuses() || is_periodic,
        neutrality: is_periodic.then_some(neutrality),
        recurrence_time: None,
    })))
}

#[derive(Clone)]
struct Vortices {
    stream: Box<dyn StreamSolver>,
    sign: f64,
}

impl FieldSolver for Vortices {
    fn solve(&mut self, solution: &Field, velocity: &mut FieldVelocity) {
        velocity.set(|components| self.stream.solve(self.sign, solution, components));
    }

    fn derive(&self, solution: &Field, stream_function: &mut Field) {
        self.stream.clone().potential(solution, stream_function);
        stream_function.blend(0.0, -self.sign, &stream_function.clone());
    }

    fn scales(&self, solution: &Field, velocity: &FieldVelocity) -> Flow {
        let (speeds, [min, max]) =
            ([0, 1].map(|c| velocity.components()[c].largest_mean()), solution.range_of_means());
        let flow = Flow { speeds, vorticity: (max - min) / 2.0, ..Flow::STILL };
        self.stream.with_cfl_factor(flow, velocity.components())
    }

    fn invariants(&self, mesh: &Mesh, _: &Field, velocity: &FieldVelocity, square: f64) -> Invariants {
        let [of_y, of_x] = [0, 1].map(|c| mesh.mean_square(&velocity.components()[c], 0) * mesh.area());
        Invariants {
            energy: Some(of_x + of_y),
            enstrophy: Some(square),
            field_x_l2: Some(of_x.sqrt()),
            field_y_l2: Some(of_y.sqrt()),
            ..Invariants::default()
        }
    }
}
