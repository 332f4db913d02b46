//! [`Discretisation`] for triangles.

use eldg_formula::Formula;
use eldg_formula::text::describe;
use eldg_kernels::diffusion::{BOUNDARY_POINTS, TriangleDiffusion};
use eldg_kernels::limiter::limit_triangles;
use eldg_kernels::transport::{Survey, shared_size, survey_triangles};
use eldg_mesh::element::mode_count;
use eldg_mesh::{Field, Side, TriangleMesh};

use super::advection::TriangleAdvection;
use super::diffusion::DiffusionOnTriangles;
use crate::Scenario;
use crate::discretisation::advection::Advection;
use crate::discretisation::interface::Stability;
use crate::discretisation::{
    Diffusion, Discretisation, Limiting, Numerics, Padding, Span, Surveyor, TakenStep,
};
use crate::problem::equation::{Equation, Prescribed, PrescribedFlows, System};
use crate::problem::scenario::MAX_TRIANGLES;

impl Discretisation for TriangleMesh {
    fn advection(&self, numerics: &Numerics, flows: Option<&PrescribedFlows>, _: f64) -> Box<dyn Advection> {
        Box::new(TriangleAdvection::new(numerics, self, flows))
    }

    fn diffusion(
        &self,
        numerics: &Numerics,
        field: usize,
        padding: &Padding,
        equation: Equation,
    ) -> Diffusion {
        let nu = &numerics.fields[field].terms.diffusion;
        let solver = DiffusionOnTriangles {
            mesh: self.clone(),
            solver: TriangleDiffusion::new(&self.triangles, numerics.degree, nu),
            flow: equation.prescribed().filter(|flow| flow.boundary.open_edges.contains(&true)).cloned(),
            entering: vec![false; self.triangles.boundary_edges.len()],
        };
        Diffusion::new(numerics, field, padding, BOUNDARY_POINTS, Box::new(solver))
    }

    fn limit(&self, limiting: Limiting, _: Option<&TakenStep>, field: &mut Field) {
        match limiting {
            Limiting::None => {}
            Limiting::Shocks(range) => limit_triangles(&self.triangles, field, range, true),
            Limiting::Positive | Limiting::Bounds(_) => {
                limit_triangles(&self.triangles, field, Some(limiting.range()), false)
            }
        }
    }

    /// The limits hold for angles of 45° or more, even if every cell is as bad as the worst.
    fn stability(&self, degree: usize) -> Stability {
        Stability { rkdg_cfl: [0.5, 0.28, 0.18, 0.125][degree], slack: 2.0, factorises: true }
    }

    fn surveyor(&self, _: &Numerics) -> Box<dyn Surveyor> {
        Box::new(TriangleSurveyor { mesh: self.clone(), known: Vec::new() })
    }

    /// Quadrature on a moving triangle cannot resolve a jump in the velocity, and mass would pile up there.
    fn unfollowable_flow(&self, numerics: &Numerics, system: &dyn System) -> Option<String> {
        if system.main().velocity().is_piecewise() {
            let corner = describe(&['x', 'y'], &self.triangles.obtuse_corner()?);
            return Some(format!("The flow turns a corner of the boundary at {corner}"));
        }
        let mut formulas = numerics.fields.iter().flat_map(|own| &own.terms.velocity);
        formulas
            .any(Formula::switches_in_space)
            .then(|| "The velocity's formula has a jump or a corner".into())
    }

    fn untraceable_inflow(&self, flow: &Prescribed) -> Option<&'static str> {
        let is_traceable = |(&side, &is_open): (&usize, &bool)| {
            !is_open || (side < 4 && self.boundary(Side::at(side)).takes_boundary_value())
        };
        let reason =
            "on triangles, characteristics are traced only through the rectangle's open and fixed sides";
        (!self.triangles.side_of.iter().zip(&flow.boundary.open_edges).all(is_traceable)).then_some(reason)
    }

    fn max_cells(&self, scenario: &Scenario) -> Option<usize> {
        Some(max_triangles(scenario))
    }
}

/// Diffusion and stream functions lower the limit, since their sparse factors take more memory than all else.
pub(crate) fn max_triangles(scenario: &Scenario) -> usize {
    if scenario.fields.iter().any(|field| field.terms.diffuses()) {
        MAX_TRIANGLES * 6 / 5 / mode_count(scenario.degree + 1).max(3)
    } else if scenario.main().terms.ideal_flow.is_some() || !scenario.model.takes("velocity") {
        MAX_TRIANGLES * 2 / 5
    } else {
        MAX_TRIANGLES
    }
}

#[derive(Clone)]
struct TriangleSurveyor {
    mesh: TriangleMesh,
    /// In a steady flow, caches the last few surveys by step size, since one costs more than a step.
    known: Vec<(f64, Survey)>,
}

impl Surveyor for TriangleSurveyor {
    fn survey(&mut self, numerics: &Numerics, system: &dyn System, span: Span) -> Survey {
        const KEPT: usize = 16;
        let span = Span { size: shared_size(span.size), ..span };
        if let Some(&(_, survey)) = self.known.iter().find(|known| known.0 == span.size) {
            return survey;
        }
        let steps = system.by_velocity().map(|equation| numerics.linear_step(equation.velocity(), span));
        let surveys = steps.map(|step| survey_triangles(&self.mesh, numerics.degree, numerics.method, &step));
        let survey = surveys.reduce(Survey::worst).expect("there is a main field");
        if system.by_velocity().all(|equation| equation.given().is_some_and(|given| given.is_steady())) {
            self.known.truncate(KEPT);
            self.known.insert(0, (span.size, survey));
        }
        survey
    }
}
