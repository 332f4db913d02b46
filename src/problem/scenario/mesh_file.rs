//! Finds the mesh that a scenario names: on disk, among those that a page was given, or in a saved state.

use std::sync::Arc;

use eldg_formula::text::excerpt;
use eldg_mesh::triangulation::{GmshMesh, Triangulation, read_gmsh};

use super::values::{Document, describe};
use crate::Error;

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

#[derive(Clone, Copy)]
pub(crate) enum MeshStore<'a> {
    /// What a relative path starts from. It is empty for the working directory.
    Folder(#[cfg_attr(target_arch = "wasm32", allow(dead_code, reason = "a page has no folders"))] &'a str),
    /// The mesh of a saved state, which is used whatever name the scenario gives.
    Saved(&'a Arc<Triangulation>),
}

impl MeshStore<'_> {
    pub(crate) const WORKING_DIR: Self = Self::Folder("");
}

/// The mesh that the document names, if any. An `inherited` one of that name is not read again.
pub(super) fn open(
    document: &mut Document,
    store: MeshStore,
    inherited: Option<&MeshFile>,
) -> Result<Option<MeshFile>, Error> {
    let Some(value) = document.get_mut("mesh") else { return Ok(None) };
    let Some(name) =
        value.as_str().map(str::trim).filter(|name| name.parse::<f64>().is_err() && !name.is_empty())
    else {
        let message = format!(
            "needs the name of a Gmsh file, not {}. A rectangle's mesh is set by `cells`",
            describe(value)
        );
        return Err(Error::input("mesh", message));
    };
    let name = name.to_owned();
    *value = name.clone().into();
    let inherited = inherited.filter(|file| file.name == name);
    let file = match store {
        MeshStore::Saved(saved) => Ok(MeshFile {
            name: name.clone(),
            triangulation: saved.clone(),
            refinements: None,
            warnings: Vec::new(),
        }),
        MeshStore::Folder(folder) => find(folder, &name, inherited),
    };
    // Messages truncate long text, so show only the file's name if the path is long.
    let short = name.rsplit(['/', '\\']).next().filter(|_| excerpt(&name) != name).unwrap_or(&name);
    file.map(Some).map_err(|cause| Error::input("mesh", format!("`{}`: {cause}", excerpt(short))))
}

impl MeshFile {
    pub(crate) fn from_gmsh(name: &str, bytes: &[u8]) -> Result<Self, String> {
        let GmshMesh { triangulation, warnings } = read_gmsh(bytes, MAX_TRIANGLES)?;
        Ok(Self { name: name.into(), triangulation: Arc::new(triangulation), refinements: Some(0), warnings })
    }
}

#[cfg(not(target_arch = "wasm32"))]
fn find(folder: &str, name: &str, inherited: Option<&MeshFile>) -> Result<MeshFile, String> {
    /// Enough for the most triangles, of second order and as text.
    const MAX_FILE_BYTES: u64 = 400 << 20;
    if let Some(file) = inherited {
        return Ok(file.clone());
    }
    // A scenario that was written on Windows may have backslashes in its path.
    let path = std::path::Path::new(folder).join(name.replace('\\', "/"));
    match std::fs::metadata(&path).map_err(|error| error.to_string())? {
        found if !found.is_file() => Err("it is not a regular file".into()),
        found if found.len() > MAX_FILE_BYTES => Err("it is past the limit of 400 MB".into()),
        _ => MeshFile::from_gmsh(name, &std::fs::read(path).map_err(|error| error.to_string())?),
    }
}

#[cfg(target_arch = "wasm32")]
thread_local! {
    static GIVEN: std::cell::RefCell<Vec<MeshFile>> = const { std::cell::RefCell::new(Vec::new()) };
}

/// Lets scenarios name this mesh. It takes the place of an earlier one of its name.
#[cfg(target_arch = "wasm32")]
pub(crate) fn store_mesh(file: MeshFile) {
    GIVEN.with_borrow_mut(|given| {
        given.retain(|known| base_name(&known.name) != base_name(&file.name));
        given.push(file);
    });
}

/// A browser does not reveal a dropped file's folder.
#[cfg(target_arch = "wasm32")]
fn base_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

#[cfg(target_arch = "wasm32")]
fn find(_: &str, name: &str, inherited: Option<&MeshFile>) -> Result<MeshFile, String> {
    let given = GIVEN
        .with_borrow(|given| given.iter().find(|file| base_name(&file.name) == base_name(name)).cloned());
    let missing = "the page does not have this file, since a link or a scenario holds only its name. Drop the file \
                   on the page";
    let file = given.or(inherited.cloned()).ok_or(missing)?;
    Ok(MeshFile { name: name.into(), ..file })
}
