//! The discretisation on triangles.

mod advection;
mod diffusion;
mod discretisation;
mod flows;
mod inflow;

pub(crate) use discretisation::max_triangles;
