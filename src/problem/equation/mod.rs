//! What is solved. Each equation is one file, which defines a [`Model`], and one entry of [`MODELS`].

mod conservation_law;
mod dynamics;
mod euler;
mod fluid;
mod fluid_data;
mod fluid_models;
mod flux;
mod guiding_center;
mod hyperbolic;
mod induced;
mod model;
mod prescribed;
mod terms;
mod transport;
mod typed_system;
mod typeset;
mod vlasov_poisson;
mod vortices;

pub(crate) use dynamics::{Dynamics, Equation, System};
pub(crate) use fluid::{Fluid, FluidState, Medium, velocity_of_fields};
pub(crate) use flux::Flux;
pub(crate) use hyperbolic::Hyperbolic;
pub(crate) use induced::{FieldSolver, Induced, Invariants, Neutrality};
pub(crate) use model::{Derived, FlowSolvers, Model, Start, StreamSolver};
pub(crate) use prescribed::{Prescribed, PrescribedFlows};
pub(crate) use terms::{DEFAULT_NAME, Form, Terms};

/// The first is the default.
pub(crate) const MODELS: &[&Model] = &[
    &transport::MODEL,
    &vlasov_poisson::MODEL,
    &guiding_center::MODEL,
    &euler::MODEL,
    &conservation_law::MODEL,
    &fluid_models::GAS,
    &fluid_models::SHALLOW_WATER,
];
