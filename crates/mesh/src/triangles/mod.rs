//! Meshes of triangles.

mod cells;
pub(crate) mod frame;
mod locator;
mod measures;
mod mesh;
mod slope;

pub use cells::{EdgePoint, Triangles};
pub use mesh::TriangleMesh;
