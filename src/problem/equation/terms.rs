//! The formulas of a scenario that make up one field's equation and data.

use std::sync::Arc;

use eldg_formula::Formula;
use eldg_mesh::{Boundary, BySide, Grid};

use super::Fluid;

/// What formulas call the main field, unless it is given a name.
pub(crate) const DEFAULT_NAME: &str = "u";

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Terms {
    pub(crate) name: String,
    /// For each direction, the kinds of its low side and its high side.
    pub(crate) sides: Vec<[Boundary; 2]>,
    /// The name and the kind of every side. Those of the rectangle come first, unless the mesh is from a file.
    pub(crate) side_names: Vec<String>,
    pub(crate) kinds: Vec<Boundary>,
    pub(crate) initial: Formula,
    /// One formula a direction, if the model takes a velocity.
    pub(crate) velocity: Vec<Formula>,
    /// With `ideal_flow`, the main field's `kinds`, which say where the flow may cross the boundary.
    pub(crate) ideal_flow: Option<Vec<Boundary>>,
    /// One formula a direction, if the model takes a flux. A scalar law's u is its first variable.
    pub(crate) flux: Vec<Formula>,
    /// In a system, the direction of the vector whose component this field is.
    pub(crate) component: Option<usize>,
    /// For the main field of a gas or of shallow water.
    pub(crate) fluid: Option<Arc<Fluid>>,
    pub(crate) form: Form,
    /// ν in x and in y. In 1D both are the same.
    pub(crate) diffusion: [Formula; 2],
    pub(crate) source: Option<Formula>,
    pub(crate) boundary_value: BySide,
    /// The total flux into the domain through walls.
    pub(crate) boundary_flux: BySide,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// u_t + ∇·(a u)
    Conservative,
    /// u_t + a·∇u
    Advective,
}

impl Terms {
    pub(crate) fn diffuses_along(&self, direction: usize) -> bool {
        let nu = &self.diffusion[direction];
        !nu.is_constant() || nu.value(0.0, 0.0, 0.0) != 0.0
    }

    pub(crate) fn diffuses(&self) -> bool {
        self.diffuses_along(0) || self.diffuses_along(1)
    }

    /// Whether diffusion can carry back what the flow brings to each wall of a mesh.
    pub(crate) fn diffuses_from_walls(&self, mesh: &Grid) -> bool {
        self.diffuses()
            && mesh.sides().all(|(side, kind)| kind != Boundary::Wall || self.diffuses_along(side.direction))
    }

    pub(crate) fn has_implicit_terms(&self) -> bool {
        self.diffuses() || self.source.is_some()
    }

    /// Whether a source or a given flux can take the solution out of the range of its data.
    pub(crate) fn has_source_or_flux(&self) -> bool {
        self.source.is_some() || self.boundary_flux.is_given()
    }

    /// The source, the boundary data and the diffusivity, any of which may change with time.
    pub(crate) fn forcing(&self) -> impl Iterator<Item = &Formula> {
        let on_sides = self.boundary_value.formulas().chain(self.boundary_flux.formulas());
        let outside =
            self.fluid.iter().flat_map(|fluid| &fluid.outside).flat_map(|side| &side.1).map(|own| &own.1);
        self.source.iter().chain(on_sides).chain(outside).chain(&self.diffusion)
    }
}
