//! Steps on triangles. They share the controller, the implicit stages and the sources with those on rectangles.

mod carrier;
mod diffusing;
mod given;
mod inflow;

pub(super) use diffusing::DiffusingTriangles;
pub(super) use given::OnTriangles;
