//! The discretisation in space: advection, diffusion, sources and limiters on each kind of mesh.

pub(crate) mod advective;
pub(crate) mod cartesian;
pub(crate) mod limiting;
mod numerics;
mod outcome;
mod padding;
pub(crate) mod source;
pub(crate) mod triangles;
mod unknown;

pub(crate) use numerics::Numerics;
pub(crate) use outcome::{Exchange, Exchanges, Failure};
pub(crate) use padding::Padding;
pub(crate) use unknown::Unknown;
