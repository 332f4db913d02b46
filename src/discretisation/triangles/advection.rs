//! The linear step on triangles. Inflow is evaluated at the points where upstream cells reach out of the mesh.

use std::iter::zip;

use eldg_kernels::transport::{Advected, OpenBoundary, TriangleTransport};
use eldg_mesh::TriangleMesh;

use super::inflow::Inflow;
use crate::discretisation::advection::{Advection, BackgroundChoice, LinearStep, StepLimits, entry_time};
use crate::discretisation::{Exchange, Exchanges, Numerics, Outcome, Padding};
use crate::problem::equation::{Form, Prescribed, PrescribedFlows};

#[derive(Clone)]
pub(super) struct TriangleAdvection {
    mesh: TriangleMesh,
    paddings: Vec<Padding>,
    groups: Vec<Group>,
    limits: StepLimits,
}

/// For the fields that share one velocity.
#[derive(Clone)]
struct Group {
    transport: TriangleTransport,
    inflow: Inflow,
    open_edges: Vec<bool>,
    compresses: bool,
}

impl TriangleAdvection {
    pub(super) fn new(numerics: &Numerics, mesh: &TriangleMesh, flows: Option<&PrescribedFlows>) -> Self {
        let group = |fields: &[usize], own: Option<&Prescribed>| {
            // The DIRK method advects over two spans of different sizes, each with its own plan.
            let spans = 1 + usize::from(numerics.has_implicit_terms);
            let kept_plans = if own.is_some_and(|own| own.given.is_steady()) { spans } else { 0 };
            Group {
                transport: TriangleTransport::new(mesh, numerics.degree, numerics.method, kept_plans),
                inflow: Inflow::new(numerics, fields),
                open_edges: own.map_or(Vec::new(), |own| own.boundary.open_edges.clone()),
                compresses: numerics.main().terms.form == Form::Conservative
                    && own.is_some_and(|own| own.flow.divergence != 0.0),
            }
        };
        let (groups, limits) = match flows {
            Some(flows) => (
                flows.by_group().map(|(fields, own)| group(fields, Some(own))).collect(),
                limits(numerics, mesh, flows),
            ),
            None => (vec![group(&[], None)], StepLimits::of_order(numerics.degree as f64 + 1.0)),
        };
        let paddings = numerics.fields.iter().map(|own| Padding::none(&own.mesh)).collect();
        Self { mesh: mesh.clone(), paddings, groups, limits }
    }
}

fn limits(
    numerics: &Numerics,
    TriangleMesh { triangles, .. }: &TriangleMesh,
    flows: &PrescribedFlows,
) -> StepLimits {
    let (mut has_inflow, mut first_step) = (false, f64::INFINITY);
    for (own, flow) in zip(&numerics.fields, &flows.flows) {
        for (edge, &inward) in flow.boundary.inward_speeds.iter().enumerate().filter(|edge| *edge.1 > 0.0) {
            has_inflow = true;
            if own.terms.kinds[triangles.side_of[edge]].takes_boundary_value() && own.terms.diffuses() {
                let nu = own.min_diffusivity[0].min(own.min_diffusivity[1]);
                let diameter = triangles.frames[triangles.boundary_edges[edge].cell as usize].diameter();
                first_step = first_step.min(entry_time(nu, inward, diameter));
            }
        }
    }
    StepLimits::with_forcing(numerics, has_inflow && numerics.has_implicit_terms, first_step)
}

impl Advection for TriangleAdvection {
    fn paddings(&self) -> &[Padding] {
        &self.paddings
    }

    fn limits(&self) -> StepLimits {
        self.limits
    }

    fn background_choice(&self) -> BackgroundChoice {
        BackgroundChoice::EachStage
    }

    fn advect(&mut self, linear: &LinearStep, advected: &mut [Advected]) -> Outcome {
        let (mesh, Group { transport, inflow, open_edges, compresses }) =
            (&self.mesh, &mut self.groups[linear.group]);
        let boundary = OpenBoundary { open_edges, compresses: *compresses, has_jumps: inflow.has_jumps };
        let plan = transport.plan(mesh, &linear.step, boundary)?;
        let (mut entering, mut exchanges) = (Vec::new(), Exchanges::NONE);
        for origin in linear.origins {
            entering.extend(inflow.values(mesh, &linear.step, &plan.inflow_points, origin)?);
        }
        // No boundary value enters with an induced flow, or for the advective form's density.
        entering.resize(advected.len(), (Vec::new(), Exchange::NONE));
        for (index, (Advected { from, to }, (mut values, exchange))) in zip(advected, entering).enumerate() {
            values.iter_mut().flatten().for_each(|value| *value -= linear.backgrounds[index]);
            let crossed = transport.carry(mesh, &plan, &values, from, to);
            if let Some(&n) = linear.fields.get(index) {
                exchanges[n] = exchange.plus(1.0, &Exchange::crossing(crossed));
            }
        }
        Ok(exchanges)
    }
}
