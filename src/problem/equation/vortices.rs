//! What the guiding centre and Euler share: a quantity u carried by the flow of its own stream function Φ,
//!
//! ```text
//! u_t + ∇·(a u) = ν Δu + s        a = (−Φ_y, Φₓ)        −ΔΦ = sign · u
//! ```
//!
//! A wall is free-slip: Φ is zero on it, and with viscosity so is u. An island has no circulation instead.

use std::sync::Arc;

use eldg_kernels::diffusion::{StreamFunction, WalledPoisson};
use eldg_kernels::poisson::Poisson;
use eldg_kernels::transport::{FieldVelocity, Velocity};
use eldg_mesh::{Boundary, Field, Mesh};

use super::typeset::{grouped, system};
use super::{DEFAULT_NAME, Equation, InducedVelocity, Invariants, Model, Motion, Neutrality, Start, Terms};
use crate::Error;
use crate::problem::flow::{Flow, Given, stream_function};

/// `symbol` stands for a main field with no name, which equals `laplacian`.
pub(super) fn typeset(fields: &[&Terms], symbol: &str, laplacian: &str) -> Vec<String> {
    let main = if fields[0].name == DEFAULT_NAME { symbol.into() } else { grouped(&fields[0].name) };
    system(fields, symbol, vec![r"𝐕 = \left(-Φ_y, Φ_x\right)".into(), format!("{laplacian} = {main}")])
}

pub(super) const fn model(
    names: &'static [&'static str],
    typeset: fn(&[&Terms]) -> Vec<String>,
    build: fn(&Start) -> Result<Box<dyn Equation>, Error>,
) -> Model {
    Model {
        names,
        keys: &["integrator", "diffusion", "source", "fields", "shape", "mesh"],
        required: &[],
        needs_two_directions: true,
        second_coordinate: 'y',
        default_boundaries: [Boundary::Periodic; 2],
        boundary_fault: |axes| {
            axes.iter()
                .any(|axis| axis.sides.iter().any(|side| side.lets_flow_through()))
                .then_some("periodic in both directions, or have walls")
        },
        is_in_phase_space: false,
        is_reversible: false,
        makes_shocks: false,
        typeset,
        build,
    }
}

/// `quantity` is what messages call u.
pub(super) fn build(
    &Start { terms, mesh, solution, .. }: &Start,
    quantity: &'static str,
    sign: f64,
) -> Result<Box<dyn Equation>, Error> {
    let poisson = match mesh.sides().next() {
        _ if mesh.triangles.is_some() => {
            FieldSolve::Triangles(Arc::new(stream_function(mesh, solution.degree)?), mesh.clone())
        }
        None => FieldSolve::Periodic(Poisson::new(mesh, solution.degree)),
        Some(_) => FieldSolve::Walled(WalledPoisson::new(mesh, solution.degree)),
    };
    let mut vortices = Vortices {
        quantity,
        solver: StreamSolver { poisson, sign },
        present: match mesh.triangles {
            Some(_) => FieldVelocity::on_triangles(mesh, solution.degree),
            None => FieldVelocity::in_plane(mesh, solution.degree),
        },
        flow: Flow::STILL,
        is_viscous: terms.diffuses(),
    };
    vortices.observe(solution);
    Ok(Box::new(vortices))
}

#[derive(Clone)]
struct Vortices {
    quantity: &'static str,
    solver: StreamSolver,
    present: FieldVelocity,
    flow: Flow,
    is_viscous: bool,
}

#[derive(Clone)]
struct StreamSolver {
    poisson: FieldSolve,
    sign: f64,
}

#[derive(Clone)]
enum FieldSolve {
    Periodic(Poisson),
    Walled(WalledPoisson),
    Triangles(Arc<StreamFunction>, Mesh),
}

impl StreamSolver {
    fn solve(&mut self, solution: &Field, velocity: &mut FieldVelocity) {
        velocity.set(|components| {
            let derivatives = [(1, -self.sign), (0, self.sign)].into_iter();
            match &mut self.poisson {
                FieldSolve::Triangles(stream, _) => {
                    stream.solve(Some((self.sign, solution)), &[], components)
                }
                FieldSolve::Periodic(poisson) => {
                    poisson.solve(solution);
                    derivatives
                        .zip(components)
                        .for_each(|((direction, sign), field)| poisson.derivative(direction, sign, field));
                }
                FieldSolve::Walled(poisson) => {
                    poisson.solve(solution);
                    derivatives
                        .zip(components)
                        .for_each(|((direction, sign), field)| poisson.derivative(direction, sign, field));
                }
            }
        });
    }
}

impl InducedVelocity for Vortices {
    fn present(&self) -> &FieldVelocity {
        &self.present
    }

    fn induce(&mut self, solution: &Field, velocity: &mut FieldVelocity) {
        self.solver.solve(solution, velocity);
    }
}

impl Equation for Vortices {
    fn duplicate(&self) -> Box<dyn Equation> {
        Box::new(self.clone())
    }

    fn motion(&mut self) -> Motion<'_> {
        Motion::Induced(self)
    }

    fn observe(&mut self, solution: &Field) {
        self.solver.solve(solution, &mut self.present);
        self.flow.speeds = [0, 1].map(|c| self.present.components()[c].largest_mean());
        let [least, most] = solution.range_of_means();
        self.flow.vorticity = (most - least) / 2.0;
        if let FieldSolve::Triangles(_, mesh) = &self.solver.poisson {
            let [a, b] = [0, 1].map(|c| self.present.components()[c].means());
            self.flow = self.flow.crossing_at(
                mesh,
                mesh.triangles().crossing_rate(|cell| (a[cell].powi(2) + b[cell].powi(2)).sqrt()),
            );
        }
    }

    fn velocity(&self) -> &dyn Velocity {
        &self.present
    }

    fn velocity_fields(&self) -> Option<&FieldVelocity> {
        Some(&self.present)
    }

    fn given(&self) -> Option<&Given> {
        None
    }

    fn flow(&self) -> &Flow {
        &self.flow
    }

    fn keeps_constants(&self, mesh: &Mesh) -> bool {
        !self.is_viscous || mesh.boundaries().next().is_none()
    }

    fn invariants(&self, _: &Mesh, _: &Field, square: f64) -> Invariants {
        let [of_y, of_x] = [0, 1].map(|c| self.present.components()[c].square_integral());
        Invariants {
            energy: Some(of_x + of_y),
            enstrophy: Some(square),
            field_x_l2: Some(of_x.sqrt()),
            field_y_l2: Some(of_y.sqrt()),
            ..Invariants::default()
        }
    }

    fn neutrality(&self) -> Option<Neutrality> {
        let [x, y] = self.present.axes;
        let neutrality = Neutrality { name: self.quantity, extent: x.length() * y.length(), background: 0.0 };
        (x.is_periodic() && y.is_periodic()).then_some(neutrality)
    }

    fn is_zero_on_walls(&self) -> bool {
        true
    }
}
