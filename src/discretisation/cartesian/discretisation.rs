//! [`Discretisation`] for a grid.

use eldg_kernels::limiter::{
    JumpGuard, Layers, keep_in_range, limit_shocks, redistribute_locally, scale_into_range,
};
use eldg_kernels::transport::{Survey, Upstream, eulerian_limit};
use eldg_mesh::element::SAMPLE_POINTS;
use eldg_mesh::{Boundary, Field, Grid};

use super::advection::GridAdvection;
use super::diffusion::GridDiffusion;
use crate::discretisation::advection::Advection;
use crate::discretisation::interface::Stability;
use crate::discretisation::{
    Diffusion, Discretisation, FieldSpec, Limiting, Numerics, Padding, Span, Surveyor, TakenStep,
};
use crate::problem::equation::{Equation, Prescribed, PrescribedFlows, System};
use crate::problem::flow::{Flow, fastest_crossings};

impl Discretisation for Grid {
    fn advection(
        &self,
        numerics: &Numerics,
        flows: Option<&PrescribedFlows>,
        nominal_step: f64,
    ) -> Box<dyn Advection> {
        Box::new(GridAdvection::new(numerics, self, flows, nominal_step))
    }

    fn diffusion(&self, numerics: &Numerics, field: usize, padding: &Padding, _: Equation) -> Diffusion {
        let solver = GridDiffusion::new(self, numerics, field, padding);
        Diffusion::new(numerics, field, padding, SAMPLE_POINTS, Box::new(solver))
    }

    fn limit(&self, limiting: Limiting, step: Option<&TakenStep>, field: &mut Field) {
        if let Some(&TakenStep { equation, flow, end_time, .. }) = step
            && equation.given().is_some_and(|given| given.structure.jump.is_some())
        {
            JumpGuard::new(self).apply(self, equation.velocity(), end_time, flow.speeds, field);
        }
        let layers = || step.map_or(Layers::default(), |step| boundary_layers(self, step.spec, step.flow));
        match limiting {
            Limiting::None => {}
            Limiting::Positive | Limiting::Bounds(_) => keep_in_range(self, field, limiting.range()),
            Limiting::Shocks(None) => limit_shocks(self, field, [&[]; 2], layers()),
            Limiting::Shocks(Some([low, high])) => {
                redistribute_locally(self, field, low, high);
                limit_shocks(self, field, [&[]; 2], layers());
                scale_into_range(self, field, [low, high]);
            }
        }
    }

    fn stability(&self, degree: usize) -> Stability {
        Stability { rkdg_cfl: eulerian_limit(degree), slack: 1.0, factorises: false }
    }

    fn surveyor(&self, numerics: &Numerics) -> Box<dyn Surveyor> {
        let upstream = Upstream::new(self, numerics.degree, numerics.method);
        Box::new(GridSurveyor { grid: self.clone(), upstream })
    }

    fn untraceable_inflow(&self, Prescribed { given, flow, .. }: &Prescribed) -> Option<&'static str> {
        let enters_by_outflow = |(side, kind)| {
            let inward = || fastest_crossings(given, self, side)[0];
            kind == Boundary::Outflow && inward() > 1e-12 * flow.speeds[side.direction]
        };
        let reason = "the flow enters through an outflow side, where characteristics bring no value";
        self.sides().any(enters_by_outflow).then_some(reason)
    }
}

/// The sides that have a boundary layer thick enough to matter on this grid. At a speed a, it is ν / a thick.
pub(crate) fn boundary_layers(grid: &Grid, spec: &FieldSpec, flow: &Flow) -> Layers {
    /// Above this cell Péclet number, a Δx / ν, the layer is too small a part of a cell to matter.
    const MAX_PECLET: f64 = 20.0;
    let mut layers = Layers::default();
    for (side, _) in grid.sides() {
        let c = side.direction;
        let width = grid.thickness_beside(side) * grid.axis(c).spacing();
        layers[c][usize::from(side.is_high)] = flow.speeds[c] * width < MAX_PECLET * spec.max_diffusivity[c];
    }
    layers
}

#[derive(Clone)]
struct GridSurveyor {
    grid: Grid,
    upstream: Upstream,
}

impl Surveyor for GridSurveyor {
    fn survey(&mut self, numerics: &Numerics, system: &dyn System, span: Span) -> Survey {
        let steps = system.by_velocity().map(|equation| numerics.linear_step(equation.velocity(), span));
        steps
            .map(|step| self.upstream.survey(&self.grid, &step))
            .reduce(Survey::worst)
            .expect("there is a main field")
    }
}
