//! Meshes of triangles.

mod buckets;
mod cells;
pub(crate) mod frame;
mod jumps;
mod locator;
mod measures;
mod mesh;
mod slope;
mod surface;

pub use buckets::Buckets;
pub use cells::{CellEdge, EdgePoint, Triangles};
pub(crate) use locator::Locator;
pub use mesh::TriangleMesh;
pub use surface::surfaces;
