//! What is solved. Each equation is one file, which defines a [`Model`], and one entry of [`MODELS`].

mod conservation_law;
mod euler;
mod guiding_center;
mod model;
mod physics;
mod system;
mod terms;
mod transport;
mod typeset;
mod vlasov_poisson;
mod vortices;

pub(crate) use model::{Model, Start};
pub(crate) use physics::{Equation, InducedVelocity, Invariants, Motion, Neutrality};
pub(crate) use system::System;
pub(crate) use terms::{DEFAULT_NAME, Form, Terms};

/// The first is the default.
pub(crate) const MODELS: &[&Model] = &[
    &transport::MODEL,
    &vlasov_poisson::MODEL,
    &guiding_center::MODEL,
    &euler::MODEL,
    &conservation_law::MODEL,
];
