//! Meshes of triangles: made from a shape, read from a Gmsh file, or rebuilt from a saved state.

mod assemble;
mod gmsh;
mod mesher;
mod numbering;
mod overlap;
pub(crate) mod plane;
mod split;
#[cfg(test)]
mod tests;
mod topology;

pub(crate) use assemble::BoundaryEdge;
pub(crate) use gmsh::read_gmsh;
pub(crate) use mesher::{Fault, Shape, from_shape};
pub(crate) use topology::{Across, Point, RimEdge, Triangulation};
