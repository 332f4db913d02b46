//! Steps on triangles. They share the controller, the implicit stages and the sources with those on rectangles.

pub(crate) mod carrier;
pub(crate) mod diffusing;
mod inflow;

pub(crate) use diffusing::DiffusingTriangles;
