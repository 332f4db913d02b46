//! Linear transport, u_t + ∇·(a u) = ν Δu + s or u_t + a·∇u = ν Δu + s, by a velocity a(x, t) that the user gives.

use eldg_mesh::Boundary;

use super::typeset::{system, vector};
use super::{Derived, Dynamics, Model, PrescribedFlows, Start, Terms};
use crate::Error;
use crate::problem::flow::{Given, Source};

pub(super) const MODEL: Model = Model {
    names: &["transport"],
    keys: &[
        "velocity",
        "form",
        "diffusion",
        "source",
        "boundary_value",
        "boundary_flux",
        "fields",
        "shape",
        "mesh",
        "ideal_flow",
    ],
    required: &[("velocity", "one formula a direction")],
    needs_two_directions: false,
    second_coordinate: 'y',
    symbol: "u",
    default_boundaries: [Boundary::Periodic; 2],
    boundary_fault: |_| None,
    is_in_phase_space: false,
    is_reversible: false,
    makes_shocks: false,
    derived: &[("vx", Derived::Velocity(0)), ("vy", Derived::Velocity(1))],
    typeset,
    build,
};

fn typeset(fields: &[&Terms], symbol: &str) -> Vec<String> {
    let velocity = &fields[0].velocity;
    let mut motion = format!("{} = {}", ["V", "𝐕"][velocity.len() - 1], vector(velocity));
    if fields[0].ideal_flow.is_some() {
        motion = format!(r"𝐕 = \text{{ideal flow from }}{}", vector(velocity));
    }
    system(fields, symbol, vec![motion])
}

fn build(starts: &[Start]) -> Result<Dynamics, Error> {
    let mut all = PrescribedFlows::default();
    for (n, start) in starts.iter().enumerate() {
        let velocity = &start.terms.velocity;
        let source = start.closure.cloned().map_or_else(|| Source::formulas(velocity), Source::Closure);
        let given = Given::new(start.mesh, source, start.end_time);
        all.flows.push(start.solvers.prescribe(start, given).map_err(&start.attribute)?);
        match all.groups.iter_mut().find(|group| starts[group[0]].terms.velocity == *velocity) {
            Some(group) => group.push(n),
            None => all.groups.push(vec![n]),
        }
    }
    Ok(Dynamics::Prescribed(all))
}
