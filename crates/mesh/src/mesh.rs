//! A mesh of either kind.

use std::ops::Deref;
use std::sync::Arc;

use crate::{Boundary, Grid, Resolution, TriangleMesh, Triangles};

/// It dereferences to the traits that both kinds implement, and through that to its [`crate::Domain`].
#[derive(Clone)]
pub enum Mesh {
    Cartesian(Grid),
    Triangles(TriangleMesh),
}

impl Deref for Mesh {
    type Target = dyn Resolution;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Cartesian(grid) => grid,
            Self::Triangles(mesh) => mesh,
        }
    }
}

impl Mesh {
    /// The same cells with other boundary conditions: `sides` for each direction, and `kinds` for each named side.
    pub fn with_sides(&self, sides: &[[Boundary; 2]], kinds: &[Boundary]) -> Self {
        match self {
            Self::Cartesian(grid) => Self::Cartesian(grid.with_sides(sides)),
            Self::Triangles(mesh) => Self::Triangles(mesh.with_sides(sides, kinds)),
        }
    }

    pub fn triangles(&self) -> Option<&Arc<Triangles>> {
        match self {
            Self::Cartesian(_) => None,
            Self::Triangles(mesh) => Some(&mesh.triangles),
        }
    }
}
