//! Meshes of triangles: made from a shape, read from a Gmsh file, or rebuilt from a saved state.

mod assemble;
mod gmsh;
mod groups;
mod mesher;
mod numbering;
mod overlap;
pub mod plane;
mod split;
#[cfg(test)]
mod tests;
mod topology;

pub use assemble::TaggedEdge;
pub use gmsh::{GmshMesh, read_gmsh};
pub use groups::PhysicalGroups;
pub use mesher::{Fault, Shape, from_shape};
pub use topology::{Across, BoundaryEdge, Point, Triangulation};
