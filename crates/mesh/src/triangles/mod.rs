//! Meshes of triangles.

mod cells;
pub(crate) mod frame;
mod locator;
mod measures;
mod mesh;
mod slope;

pub use cells::{CellEdge, EdgePoint, Triangles};
pub use mesh::TriangleMesh;
