//! Linear transport, u_t + ∇·(a u) = ν Δu + s or u_t + a·∇u = ν Δu + s, by a velocity a(x, t) that the user gives.

use super::typeset::{system, vector};
use super::{Equation, Form, Invariants, Model, Motion, Start, Terms};
use crate::Error;
use crate::flow::{Flow, Given, Source, flushing_rate, inflowing_faces, passage, seal_walls};
use crate::mesh::{Boundary, Field, Mesh, Side};
use crate::transport::Velocity;

pub(super) const MODEL: Model = Model {
    names: &["transport"],
    keys: &["velocity", "form", "diffusion", "source", "boundary_value", "boundary_flux", "fields"],
    required: &[("velocity", "one formula a direction")],
    needs_two_directions: false,
    second_coordinate: 'y',
    default_boundaries: [Boundary::Periodic; 2],
    boundary_fault: |_| None,
    is_in_phase_space: false,
    is_reversible: false,
    makes_shocks: false,
    typeset,
    build,
};

fn typeset(fields: &[&Terms]) -> Vec<String> {
    let velocity = &fields[0].velocity;
    system(fields, "u", vec![format!("{} = {}", ["V", "𝐕"][velocity.len() - 1], vector(velocity))])
}

fn build(start: &Start) -> Result<Box<dyn Equation>, Error> {
    let source =
        start.closure.cloned().map_or_else(|| Source::formulas(&start.terms.velocity), Source::Closure);
    let mut given = Given::new(start.mesh, source);
    let flow = Flow::measure(&mut given, start.mesh, start.solution.degree, start.end_time, "velocity")?;
    let advice = match start.terms.form {
        Form::Conservative if start.terms.diffuses_from_walls(start.mesh) => None,
        Form::Conservative => {
            Some("Without diffusion, the mass would pile up there. Open that side, or add diffusion")
        }
        Form::Advective => Some("In the advective form, the flow must run along a wall. Open that side"),
    };
    let passes_walls = seal_walls(&mut given, start.mesh, (start.end_time, flow.speeds), "velocity", advice)?;
    let growth_rate = match start.terms.form {
        Form::Conservative if passes_walls => f64::INFINITY,
        Form::Conservative => flow.divergence,
        Form::Advective => 0.0,
    };
    let is_closed = start.mesh.sides().all(|(side, boundary)| match boundary {
        Boundary::Periodic => true,
        Boundary::Wall => !passes_walls,
        Boundary::Outflow => true,
        Boundary::Fixed if start.terms.diffuses() => false,
        Boundary::Open | Boundary::Fixed => {
            passage(&given, start.mesh, side, start.end_time, flow.speeds).is_none()
        }
    });
    let flushing_rate = flushing_rate(&given, start.mesh, start.end_time);
    Ok(Box::new(Transport { given, flow, growth_rate, flushing_rate, is_closed }))
}

#[derive(Clone)]
struct Transport {
    given: Given,
    flow: Flow,
    /// The growth in unit time. Mass that gathers at a wall has no bound.
    growth_rate: f64,
    flushing_rate: f64,
    /// Nothing passes through the boundary, except where the solution continues beyond it.
    is_closed: bool,
}

impl Equation for Transport {
    fn duplicate(&self) -> Box<dyn Equation> {
        Box::new(self.clone())
    }

    fn motion(&mut self) -> Motion<'_> {
        Motion::Given
    }

    fn observe(&mut self, _: &Field) {}

    fn confine(&mut self, window: [f64; 2]) {
        self.given.window = window;
    }

    fn velocity(&self) -> &dyn Velocity {
        &self.given
    }

    fn given(&self) -> Option<&Given> {
        Some(&self.given)
    }

    fn flow(&self) -> &Flow {
        &self.flow
    }

    fn enters(&self, mesh: &Mesh, side: Side, _: &Field, time: f64) -> Vec<bool> {
        inflowing_faces(&self.given, mesh, side, time, self.flow.speeds)
    }

    fn flushing_rate(&self) -> f64 {
        self.flushing_rate
    }

    fn growth(&self, duration: f64) -> f64 {
        if duration > 0.0 { self.growth_rate * duration } else { 0.0 }
    }

    fn keeps_constants(&self, _: &Mesh) -> bool {
        self.flow.divergence == 0.0 && self.is_closed
    }

    fn keeps_norm(&self, mesh: &Mesh) -> bool {
        self.keeps_constants(mesh) && mesh.sides().all(|(_, kind)| kind != Boundary::Outflow)
    }

    fn invariants(&self, _: &Mesh, _: &Field, _: f64) -> Invariants {
        Invariants::default()
    }
}
