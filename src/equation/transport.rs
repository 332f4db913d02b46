//! Linear transport, u_t + ∇·(a u) = 0, by a velocity a(x, t) that the user gives.

use super::model::typeset_in_plane;
use super::{Equation, Invariants, Model, Motion, Start, Terms};
use crate::Error;
use crate::flow::{Flow, Given, Source};
use crate::mesh::{Boundary, Field, Mesh};
use crate::transport::Velocity;

pub(super) const MODEL: Model = Model {
    names: &["transport"],
    keys: &["velocity"],
    required: &[("velocity", "one formula a direction")],
    needs_two_directions: false,
    second_coordinate: 'y',
    default_boundaries: [Boundary::Periodic; 2],
    boundary_fault: |_| None,
    is_reversible: false,
    typeset,
    build,
};

fn typeset(terms: &Terms) -> Vec<String> {
    let velocity: Vec<_> = terms.velocity.iter().map(|formula| formula.latex()).collect();
    if let [speed] = &velocity[..] {
        let initial = format!("u_0 = {}", terms.initial.latex());
        return vec![r"u_t + \left(Vu\right)_x = 0".into(), format!("V = {speed}"), initial];
    }
    typeset_in_plane('u', &velocity.join(r",\,"), None, terms)
}

fn build(start: &Start) -> Result<Box<dyn Equation>, Error> {
    let source =
        start.closure.cloned().map_or_else(|| Source::formulas(&start.terms.velocity), Source::Closure);
    let given = Given::new(start.mesh, source);
    let flow = Flow::measure(&given, start.mesh, start.end_time, "velocity")?;
    Ok(Box::new(Transport { given, flow }))
}

#[derive(Clone)]
struct Transport {
    given: Given,
    flow: Flow,
}

impl Equation for Transport {
    fn duplicate(&self) -> Box<dyn Equation> {
        Box::new(self.clone())
    }

    fn motion(&mut self) -> Motion<'_> {
        Motion::Given(&self.given)
    }

    fn observe(&mut self, _: &Field) {}

    fn velocity(&self) -> &dyn Velocity {
        &self.given
    }

    fn given(&self) -> Option<&Given> {
        Some(&self.given)
    }

    fn flow(&self) -> &Flow {
        &self.flow
    }

    fn invariants(&self, _: &Mesh, _: &Field, _: f64) -> Invariants {
        Invariants::default()
    }
}
