//! A velocity that the user gives, which does not depend on the solution.

use eldg_kernels::transport::Velocity;

use crate::problem::flow::{BoundaryFlow, Flow, Given, IdealFlow};

/// The flow that carries one field.
#[derive(Clone)]
pub(crate) struct Prescribed {
    pub(crate) given: Given,
    /// Its scales over the whole run.
    pub(crate) flow: Flow,
    /// A bound on the growth of ln ∫ u² in unit time. It is infinite if mass can pile up at a wall.
    pub(crate) growth_rate: f64,
    pub(crate) flushing_rate: f64,
    /// Nothing crosses the boundary, except at `outflow` sides.
    pub(crate) is_closed: bool,
    /// Where it crosses the boundary edges of triangles. It is empty on a grid.
    pub(crate) boundary: BoundaryFlow,
    /// If present, this is the velocity. `given` then sets only the flux through the boundary, and the speeds in
    /// `flow`.
    pub(crate) ideal: Option<IdealFlow>,
}

impl Prescribed {
    pub(crate) fn velocity(&self) -> &dyn Velocity {
        self.ideal.as_ref().map_or(&self.given, |ideal| ideal)
    }
}

#[derive(Clone, Default)]
pub(crate) struct PrescribedFlows {
    /// One for each field.
    pub(crate) flows: Vec<Prescribed>,
    /// The fields that share each velocity.
    pub(crate) groups: Vec<Vec<usize>>,
}

impl PrescribedFlows {
    /// The fields of each group, with their flow.
    pub(crate) fn by_group(&self) -> impl Iterator<Item = (&[usize], &Prescribed)> {
        self.groups.iter().map(|fields| (&fields[..], &self.flows[fields[0]]))
    }
}
