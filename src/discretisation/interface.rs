//! What a kind of mesh must provide for a run.

use dyn_clone::DynClone;
use eldg_kernels::transport::Survey;
use eldg_mesh::{Field, Mesh};

use super::advection::Advection;
use super::{Diffusion, FieldSpec, Limiting, Numerics, Padding, Span};
use crate::Scenario;
use crate::problem::equation::{Equation, FlowSolvers, Prescribed, PrescribedFlows, System};
use crate::problem::flow::Flow;

/// The discretisation that a mesh takes.
pub(crate) fn of(mesh: &Mesh) -> &dyn Discretisation {
    match mesh {
        Mesh::Cartesian(grid) => grid,
        Mesh::Triangles(triangles) => triangles,
    }
}

/// Where a method concerns one field, `self` has that field's boundary conditions.
pub(crate) trait Discretisation: FlowSolvers {
    /// With no `flows`, the velocity is induced and nothing flows in. Steps will be about `nominal_step` long.
    fn advection(
        &self,
        numerics: &Numerics,
        flows: Option<&PrescribedFlows>,
        nominal_step: f64,
    ) -> Box<dyn Advection>;

    fn diffusion(
        &self,
        numerics: &Numerics,
        field: usize,
        padding: &Padding,
        equation: Equation,
    ) -> Diffusion;

    /// Limits a field after a `step`, or the initial data if that is `None`.
    fn limit(&self, limiting: Limiting, step: Option<&TakenStep>, field: &mut Field);

    fn stability(&self, degree: usize) -> Stability;

    fn surveyor(&self, numerics: &Numerics) -> Box<dyn Surveyor>;

    /// Describes where the flow is not smooth, if a moving mesh of this kind would give wrong values there.
    fn unfollowable_flow(&self, _numerics: &Numerics, _system: &dyn System) -> Option<String> {
        None
    }

    /// Why the reference solution cannot be traced back through the sides at which this flow enters, if it cannot.
    fn untraceable_inflow(&self, flow: &Prescribed) -> Option<&'static str>;

    /// The most cells for which there is memory. `None` where the scenario's reader sets the limit.
    fn max_cells(&self, _scenario: &Scenario) -> Option<usize> {
        None
    }
}

/// What a limiter knows of the step that a field has just taken.
pub(crate) struct TakenStep<'a> {
    pub(crate) spec: &'a FieldSpec,
    pub(crate) equation: Equation<'a>,
    pub(crate) flow: &'a Flow,
    pub(crate) end_time: f64,
}

pub(crate) struct Stability {
    /// A CFL number up to which RKDG is stable.
    pub(crate) rkdg_cfl: f64,
    /// `rkdg_cfl` is conservative: a run is likely to be unstable only beyond this many times it.
    pub(crate) slack: f64,
    /// Diffusion needs a new factorisation for each size of step.
    pub(crate) factorises: bool,
}

/// Measures the upstream mesh of a step, without taking the step.
pub(crate) trait Surveyor: DynClone + Send + Sync {
    /// The worst case over the system's velocities.
    fn survey(&mut self, numerics: &Numerics, system: &dyn System, span: Span) -> Survey;
}
dyn_clone::clone_trait_object!(Surveyor);
