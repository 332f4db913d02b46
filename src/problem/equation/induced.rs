//! A velocity that the main field induces through a Poisson problem, and that carries all the fields.

use dyn_clone::DynClone;
use eldg_kernels::transport::FieldVelocity;
use eldg_mesh::{Field, Mesh};

use crate::problem::flow::Flow;

#[derive(Clone)]
pub(crate) struct Induced {
    pub(crate) solver: Box<dyn FieldSolver>,
    /// The velocity of the present solution, and its scales.
    pub(crate) velocity: FieldVelocity,
    pub(crate) flow: Flow,
    /// The velocity is (v, E(x)).
    pub(crate) is_in_phase_space: bool,
    pub(crate) keeps_constants: bool,
    pub(crate) neutrality: Option<Neutrality>,
    /// The recurrence time, 2π/(k Δv).
    pub(crate) recurrence_time: Option<f64>,
}

pub(crate) trait FieldSolver: DynClone + Send + Sync {
    /// Writes the velocity that a solution induces.
    fn solve(&mut self, solution: &Field, velocity: &mut FieldVelocity);

    /// Writes the stream function, or in phase space the density, of the solution that was solved for last.
    fn derive(&self, solution: &Field, derived: &mut Field);

    /// The scales of the velocity that was solved for last.
    fn scales(&self, solution: &Field, velocity: &FieldVelocity) -> Flow;

    /// `square` is ∫ u² of the `solution`.
    fn invariants(&self, mesh: &Mesh, solution: &Field, velocity: &FieldVelocity, square: f64) -> Invariants;
}
dyn_clone::clone_trait_object!(FieldSolver);

/// Each is `None` where the equation has no such quantity. They are described in [`crate::Diagnostics`].
#[derive(Default)]
pub(crate) struct Invariants {
    pub(crate) energy: Option<f64>,
    pub(crate) entropy: Option<f64>,
    pub(crate) enstrophy: Option<f64>,
    pub(crate) field_x_l2: Option<f64>,
    pub(crate) field_y_l2: Option<f64>,
}

/// The source of a periodic Poisson problem must have mean zero. Its mean is ∫ u / `extent` − `background`.
#[derive(Clone, Copy)]
pub(crate) struct Neutrality {
    pub(crate) name: &'static str,
    pub(crate) extent: f64,
    pub(crate) background: f64,
}
