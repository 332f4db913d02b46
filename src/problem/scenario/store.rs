//! Finds the meshes and the tables that a scenario names: among those already read, on disk, or among a page's files.

use std::sync::Arc;

use eldg_formula::text::excerpt;
use eldg_mesh::triangulation::Triangulation;

use super::mesh_file::MeshFile;
use crate::formats::Samples;

#[derive(Clone, Default)]
pub(crate) struct Store {
    /// What a relative path starts from. It is empty for the working directory.
    #[cfg_attr(target_arch = "wasm32", allow(dead_code, reason = "a page has no folders"))]
    pub(super) folder: String,
    /// What has been read already, and is not read again.
    pub(super) mesh: Option<MeshFile>,
    pub(super) tables: Vec<TableFile>,
    /// What a saved state holds, which is used whatever files its scenario names. Tables are listed by their names.
    pub(crate) saved_mesh: Option<Arc<Triangulation>>,
    pub(super) saved_tables: Option<Vec<(String, Arc<Samples>)>>,
}

#[derive(Debug, Clone)]
pub(crate) struct TableFile {
    /// What formulas call it.
    pub(crate) name: String,
    pub(super) file: String,
    pub(super) array: Option<String>,
    pub(crate) samples: Arc<Samples>,
    /// The end time when it was first spread over the run. `None` if it has a range of its own, or no axis of time.
    pub(super) spread_over: Option<f64>,
}

impl TableFile {
    /// What chooses among the arrays or the columns of its file.
    #[cfg(target_arch = "wasm32")]
    pub(super) fn part(&self) -> &str {
        self.array.as_deref().unwrap_or(&self.name)
    }
}

#[derive(Clone)]
pub(super) enum Contents {
    Mesh(MeshFile),
    Table(Arc<Samples>),
}

impl Store {
    pub(crate) fn saved(mesh: Option<Arc<Triangulation>>, tables: Vec<(String, Arc<Samples>)>) -> Self {
        Self { saved_mesh: mesh, saved_tables: Some(tables), ..Self::default() }
    }

    /// The names of the files that have been read, without their folders.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn files(&self) -> Vec<String> {
        let paths =
            self.mesh.iter().map(|mesh| &mesh.name).chain(self.tables.iter().map(|table| &table.file));
        paths.map(|path| base_name(path).into()).collect()
    }

    pub(crate) fn read_mesh(&self, name: &str) -> Result<MeshFile, String> {
        match self.read(name, "", &|bytes| MeshFile::from_gmsh(name, bytes).map(Contents::Mesh))? {
            Contents::Mesh(file) => Ok(MeshFile { name: name.into(), ..file }),
            Contents::Table(_) => Err("this is a table, not a mesh".into()),
        }
    }
}

pub(super) fn table_key(name: &str) -> String {
    format!("data.{}", excerpt(name))
}

/// A file's name for a message, without its folders if the path is long.
pub(super) fn short_name(path: &str) -> String {
    excerpt(if excerpt(path) == path { path } else { base_name(path) })
}

pub(super) fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Makes sense of a file's bytes.
pub(super) type Parse<'a> = dyn Fn(&[u8]) -> Result<Contents, String> + 'a;

#[cfg(not(target_arch = "wasm32"))]
impl Store {
    /// The `part` of a file that `parse` gives, such as one of its arrays.
    pub(super) fn read(&self, file: &str, _part: &str, parse: &Parse) -> Result<Contents, String> {
        /// Enough for the most triangles as text, and for the largest table.
        const MAX_FILE_BYTES: u64 = 400 << 20;
        // A scenario that was written on Windows may have backslashes in its path.
        let path = std::path::Path::new(&self.folder).join(file.replace('\\', "/"));
        match std::fs::metadata(&path).map_err(|error| error.to_string())? {
            found if !found.is_file() => Err("it is not a regular file".into()),
            found if found.len() > MAX_FILE_BYTES => Err("it is past the limit of 400 MB".into()),
            _ => parse(&std::fs::read(path).map_err(|error| error.to_string())?),
        }
    }
}
