//! What a run holds, and what may be asked of the cells that it is held on, whatever their shape.

mod cells;
mod rectangle;
mod state;
mod triangles;

use cells::wave_error;
pub(crate) use cells::{Sizes, Space};
pub(crate) use state::{MOST_FIELDS, State};

use crate::mesh::Mesh;

impl Mesh {
    pub(crate) fn space(&self) -> &dyn Space {
        self.triangles.as_deref().map_or(self, |triangles| triangles)
    }
}
