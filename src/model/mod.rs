//! Where the velocity comes from: a formula or closure, or a field solve on the solution itself.

mod characteristics;
mod coupled;
mod field_velocity;
mod flow;
mod given;
pub(crate) mod search;

pub(crate) use characteristics::Paths;
pub(crate) use coupled::{Coupled, Coupling};
pub(crate) use flow::Flow;
pub(crate) use given::{Given, Source};

use crate::transport::Velocity;

#[derive(Clone)]
pub(crate) enum Dynamics {
    Given(Box<Given>, Flow),
    Coupled(Box<Coupled>),
}

impl Dynamics {
    /// The velocity: for all time if it is given, and frozen at the present if not.
    pub(crate) fn velocity(&self) -> &dyn Velocity {
        match self {
            Self::Given(given, _) => &**given,
            Self::Coupled(coupled) => &coupled.present,
        }
    }

    /// The velocity's scales: over the whole run if it is given, and at the present if not.
    pub(crate) fn flow(&self) -> &Flow {
        match self {
            Self::Given(_, flow) => flow,
            Self::Coupled(coupled) => &coupled.flow,
        }
    }
}
