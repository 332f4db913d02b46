//! Elliptic solves on triangles: implicit diffusion, and stream functions.

mod forms;
mod frontal;
mod implicit;
mod sparse;
mod stream;

pub(crate) use forms::RIM_POINTS;
pub(crate) use implicit::{RimCondition, TriangleDiffusion};
pub(crate) use stream::StreamFunction;
