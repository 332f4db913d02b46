//! The discretisation that a mesh takes.

use eldg_mesh::Mesh;

use super::Discretisation;

pub(crate) fn of(mesh: &Mesh) -> &dyn Discretisation {
    match mesh {
        Mesh::Cartesian(grid) => grid,
        Mesh::Triangles(triangles) => triangles,
    }
}
