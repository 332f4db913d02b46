//! What the layers above may ask of an equation while it is being solved.

use eldg_kernels::conservation::Law;
use eldg_kernels::transport::{FieldVelocity, Velocity};
use eldg_mesh::{Field, Mesh, Side};

use crate::problem::flow::{BoundaryFlow, Flow, Given};

pub(crate) trait Equation: Send + Sync {
    fn duplicate(&self) -> Box<dyn Equation>;

    /// How a step moves the solution.
    fn motion(&mut self) -> Motion<'_>;

    /// Takes `solution` as the present one.
    fn observe(&mut self, solution: &Field);

    /// Has what is given in time taken at the nearest time in `window`, to keep a step on its side of a switch.
    fn confine(&mut self, _window: [f64; 2]) {}

    /// A field that the present solution makes, and that oscillates at the flow's frequency. Users watch it, however
    /// small it is beside the solution.
    fn wave(&self) -> Option<&Field> {
        None
    }

    /// The velocity: for all time if it is given, and frozen at the present if not.
    fn velocity(&self) -> &dyn Velocity;

    /// The velocity, if it does not depend on the solution. Characteristics then give the true solution.
    fn given(&self) -> Option<&Given>;

    /// The velocity's two components, if it is held as fields.
    fn velocity_fields(&self) -> Option<&FieldVelocity> {
        None
    }

    /// Where a given velocity crosses the boundary of triangles.
    fn boundary_flow(&self) -> Option<&BoundaryFlow> {
        None
    }

    /// The flux and its boundaries, if the equation is a conservation law.
    fn law(&self) -> Option<&Law> {
        None
    }

    /// The velocity's scales: over the whole run if it is given, and at the present if not.
    fn flow(&self) -> &Flow;

    /// Whether the flow enters each cell along a side, at a time.
    fn enters(&self, mesh: &Mesh, side: Side, _solution: &Field, _time: f64) -> Vec<bool> {
        vec![false; mesh.cells_along(side)]
    }

    /// The fraction of the domain that the flow through it replaces in unit time.
    fn flushing_rate(&self) -> f64 {
        0.0
    }

    /// A bound on the logarithm of the factor by which the true ∫ u² grows in `duration`.
    fn growth(&self, duration: f64) -> f64 {
        self.flow().divergence * duration
    }

    /// Whether the flow and the sides leave a constant as it is, sources apart.
    fn keeps_constants(&self, mesh: &Mesh) -> bool {
        self.flow().divergence == 0.0 && mesh.axes().all(|axis| axis.is_periodic())
    }

    /// Whether the true ∫ u² never changes, diffusion and sources apart.
    fn keeps_norm(&self, mesh: &Mesh) -> bool {
        self.keeps_constants(mesh)
    }

    /// `square` is ∫ u² of the present `solution`.
    fn invariants(&self, mesh: &Mesh, solution: &Field, square: f64) -> Invariants;

    /// The source of a periodic field solve, which must have mean zero.
    fn neutrality(&self) -> Option<Neutrality> {
        None
    }

    /// Whether diffusion holds the solution at zero on a wall. If not, nothing diffuses through it.
    fn is_zero_on_walls(&self) -> bool {
        false
    }

    /// When the mesh starts to bring back what has mixed away.
    fn recurrence_time(&self) -> Option<f64> {
        None
    }

    /// The share of the mass whose loss through an open boundary is worth a warning, and what to advise.
    fn noticeable_loss(&self) -> (f64, &'static str) {
        (1e-2, "")
    }
}

impl Clone for Box<dyn Equation> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

pub(crate) enum Motion<'a> {
    /// One linear step carries the solution.
    Given,
    /// The solution makes its own velocity, and an exponential integrator carries it.
    Induced(&'a mut dyn InducedVelocity),
    /// A flux of the solution alone carries it, through shocks.
    Conserved(&'a mut Law),
}

pub(crate) trait InducedVelocity {
    /// The velocity of the present solution.
    fn present(&self) -> &FieldVelocity;

    /// Writes the velocity of any other solution.
    fn induce(&mut self, solution: &Field, velocity: &mut FieldVelocity);
}

/// Each is `None` where the equation has no such quantity. They are described in [`crate::Diagnostics`].
#[derive(Default)]
pub(crate) struct Invariants {
    pub(crate) energy: Option<f64>,
    pub(crate) entropy: Option<f64>,
    pub(crate) enstrophy: Option<f64>,
    pub(crate) field_x_l2: Option<f64>,
    pub(crate) field_y_l2: Option<f64>,
}

/// The source has the mean ∫ u / `extent` − `background`.
pub(crate) struct Neutrality {
    pub(crate) name: &'static str,
    pub(crate) extent: f64,
    pub(crate) background: f64,
}
