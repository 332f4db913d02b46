//! Linear transport, u_t + ∇·(a u) = ν Δu + s or u_t + a·∇u = ν Δu + s, by a velocity a(x, t) that the user gives.

use eldg_kernels::transport::{FieldVelocity, Velocity};
use eldg_mesh::search::scattered_times;
use eldg_mesh::{Boundary, Field, Mesh, Side};

use super::typeset::{system, vector};
use super::{Equation, Form, Invariants, Model, Motion, Start, Terms};
use crate::Error;
use crate::problem::flow::{
    BoundaryFlow, Flow, Given, IdealFlow, Source, crossing_flow, flushing_rate, inflowing_faces, seal_walls,
};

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
    let mut motion = format!("{} = {}", ["V", "𝐕"][velocity.len() - 1], vector(velocity));
    if fields[0].ideal_flow.is_some() {
        motion = format!(r"𝐕 = \text{{ideal flow from }}{}", vector(velocity));
    }
    system(fields, "u", vec![motion])
}

fn build(start: &Start) -> Result<Box<dyn Equation>, Error> {
    let source =
        start.closure.cloned().map_or_else(|| Source::formulas(&start.terms.velocity), Source::Closure);
    let mut given = Given::new(start.mesh, source);
    let flow = Flow::measure(&mut given, start.mesh, start.solution.degree, start.end_time, "velocity")?;
    if start.mesh.triangles.is_some() {
        return on_triangles(start, given, flow);
    }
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
            crossing_flow(&given, start.mesh, side, start.end_time, flow.speeds).is_none()
        }
    });
    let flushing_rate = flushing_rate(&given, start.mesh, start.end_time);
    Ok(Box::new(Transport {
        given,
        flow,
        growth_rate,
        flushing_rate,
        is_closed,
        boundary_flow: None,
        ideal: None,
    }))
}

fn on_triangles(start: &Start, given: Given, mut flow: Flow) -> Result<Box<dyn Equation>, Error> {
    let &Start { terms, mesh, end_time, solution, .. } = start;
    let (ideal, boundary_flow) = match &terms.ideal_flow {
        Some(kinds) => {
            let (ideal, boundary_flow) = IdealFlow::new((mesh, solution.degree), kinds, &given, end_time)?;
            let times = scattered_times(if given.is_steady() { 0.0 } else { end_time }, 16);
            flow = Flow { divergence: 0.0, ..flow }.crossing_by(mesh, &ideal, &times);
            (Some(ideal), boundary_flow)
        }
        None => (None, BoundaryFlow::of_given(mesh, &given, end_time, flow.speeds)?),
    };
    let is_closed = mesh.boundary_kinds().zip(&boundary_flow.open_edges).all(|(kind, &is_open)| match kind {
        Boundary::Fixed if terms.diffuses() => false,
        Boundary::Open | Boundary::Fixed => !is_open,
        Boundary::Wall | Boundary::Outflow | Boundary::Periodic => true,
    });
    let growth_rate = if terms.form == Form::Advective { 0.0 } else { flow.divergence };
    let flushing_rate = boundary_flow.flushing_rate;
    Ok(Box::new(Transport {
        given,
        flow,
        growth_rate,
        flushing_rate,
        is_closed,
        boundary_flow: Some(boundary_flow),
        ideal,
    }))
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
    boundary_flow: Option<BoundaryFlow>,
    /// If there is one, `given` is only what drives it, and `flow` has the speeds of that.
    ideal: Option<IdealFlow>,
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
        self.ideal.iter_mut().for_each(|ideal| ideal.confine(window));
    }

    fn velocity(&self) -> &dyn Velocity {
        self.ideal.as_ref().map_or(&self.given, |ideal| ideal)
    }

    fn velocity_fields(&self) -> Option<&FieldVelocity> {
        self.ideal.as_ref()?.steady.as_ref()
    }

    fn boundary_flow(&self) -> Option<&BoundaryFlow> {
        self.boundary_flow.as_ref()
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
        self.keeps_constants(mesh) && mesh.boundaries().all(|kind| kind != Boundary::Outflow)
    }

    fn invariants(&self, _: &Mesh, _: &Field, _: f64) -> Invariants {
        Invariants::default()
    }
}
