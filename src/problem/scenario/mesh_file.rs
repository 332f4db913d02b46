//! A mesh from a file.

use std::sync::Arc;

use eldg_mesh::triangulation::{GmshMesh, Triangulation, read_gmsh};

/// The most triangles that a run may have.
pub(crate) const MAX_TRIANGLES: usize = if cfg!(target_arch = "wasm32") { 100_000 } else { 1_000_000 };

#[derive(Debug, Clone)]
pub(crate) struct MeshFile {
    pub(super) name: String,
    pub(crate) triangulation: Arc<Triangulation>,
    /// How many times it has been refined already. For a saved state's mesh it is `None` until the scenario is read.
    pub(crate) refinements: Option<u32>,
    /// What the file holds that a run does not use.
    pub(super) warnings: Vec<String>,
}

impl PartialEq for MeshFile {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.triangulation, &other.triangulation) || self.triangulation == other.triangulation
    }
}

impl MeshFile {
    pub(crate) fn from_gmsh(name: &str, bytes: &[u8]) -> Result<Self, String> {
        let GmshMesh { triangulation, warnings } = read_gmsh(bytes, MAX_TRIANGLES)?;
        Ok(Self { name: name.into(), triangulation: Arc::new(triangulation), refinements: Some(0), warnings })
    }
}
