//! What a run holds, and what may be asked of the cells that it is held on, whatever their shape.

use crate::{Mesh, Space};

impl Mesh {
    pub fn space(&self) -> &dyn Space {
        self.triangles.as_deref().map_or(self, |triangles| triangles)
    }
}
