//! Reads the keys that choose a triangular mesh, and refuses the settings that triangles do not support.

use eldg_formula::text::loose;
use eldg_formula::{Formula, Scope, Variable};
use serde_json::Value;

use super::mesh_file::MeshFile;
use super::store::{Store, short_name};
use super::values::{Document, describe, refuse_misplaced};
use super::{Choice, Scheme, choices, values};
use crate::Error;
use crate::problem::equation::Terms;

/// Where the triangles come from.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum MeshSource {
    /// The part of the domain where the condition holds. Without a size, `cells` gives one.
    Shape { condition: Formula, size: Option<Formula> },
    /// Each refinement cuts every triangle into four.
    File { file: MeshFile, refinements: u32 },
}

impl MeshSource {
    pub(super) fn condition(&self) -> Option<&Formula> {
        if let Self::Shape { condition, .. } = self { Some(condition) } else { None }
    }

    pub(crate) fn size(&self) -> Option<&Formula> {
        if let Self::Shape { size, .. } = self { size.as_ref() } else { None }
    }

    pub(super) fn file(&self) -> Option<&MeshFile> {
        if let Self::File { file, .. } = self { Some(file) } else { None }
    }

    pub(crate) fn refinements(&self) -> Option<u32> {
        if let Self::File { refinements, .. } = self { Some(*refinements) } else { None }
    }
}

/// The mesh that the document names, if any.
pub(super) fn open_file(document: &mut Document, store: &Store) -> Result<Option<MeshFile>, Error> {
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
    let file = match (&store.saved_mesh, store.mesh.as_ref().filter(|file| file.name == name)) {
        (Some(saved), _) => Ok(MeshFile {
            name: name.clone(),
            triangulation: saved.clone(),
            refinements: None,
            warnings: Vec::new(),
        }),
        (None, Some(known)) => Ok(known.clone()),
        (None, None) => store.read_mesh(&name),
    };
    file.map(Some).map_err(|cause| Error::input("mesh", format!("`{}`: {cause}", short_name(&name))))
}

/// Refuses mesh keys that conflict, or that would have no effect.
pub(super) fn check_keys(document: &Document) -> Result<(), Error> {
    let has = |key: &str| document.contains_key(key);
    let (with_file, on_triangles) = (has("mesh"), has("mesh") || has("shape"));
    let from_file = "cannot be given with `mesh`, whose file holds the whole domain";
    let by_refinements =
        "cannot be given with `mesh`. `refinements` cuts each of the file's triangles into four";
    let conflicts = [
        ("domain", with_file, from_file),
        ("shape", with_file, from_file),
        ("cells", with_file, by_refinements),
        ("cell_size", with_file, by_refinements),
        ("cell_size", !on_triangles, "is for triangles. Give a `shape`, such as 1 for the whole domain"),
        ("refinements", !with_file, "is for a `mesh` from a file. Use `cells`"),
        ("mesh_velocity", on_triangles, "is not available on triangles"),
    ];
    refuse_misplaced(document, conflicts)
}

/// `space` has x and y.
pub(super) fn read(
    document: &mut Document,
    file: Option<MeshFile>,
    space: &Scope,
) -> Result<Option<MeshSource>, Error> {
    let scope =
        space.clone().refusing("t", "cannot be used here, because the mesh does not change with time");
    if let Some(mut file) = file {
        let is_count = |count: f64| (0.0..=10.0).contains(&count) && count.fract() == 0.0;
        let read =
            |value| values::bounded("refinements", value, &scope, "a whole number from 0 to 10", is_count);
        let refinements = document.get_mut("refinements").map_or(Ok(0.0), read)? as u32;
        if refinements < *file.refinements.get_or_insert(refinements) {
            let message = "cannot be reduced, since the saved state holds only the refined mesh";
            return Err(Error::input("refinements", message));
        }
        return Ok(Some(MeshSource::File { file, refinements }));
    }
    let Some(condition) = document.get_mut("shape") else { return Ok(None) };
    let condition = values::formula("shape", condition, &scope)?;
    let size = values::optional(document, "cell_size", &scope, values::constant)?;
    if size.is_some() {
        document.shift_remove("cells");
    }
    Ok(Some(MeshSource::Shape { condition, size }))
}

/// The default is not stored in the document, so that it does not outlast a change back to a rectangle.
pub(super) fn scheme(document: &mut Document, follow: f64) -> Result<Scheme, Error> {
    if document.get("scheme").and_then(Value::as_str).is_some_and(|name| loose(name) == "eldg") {
        document.shift_remove("scheme");
    }
    if follow != 0.0 && follow != 1.0 {
        return Err(Error::input("follow", "must be 1 on triangles, or 0 for RKDG"));
    }
    match choices::given(document, "scheme")?.unwrap_or(Scheme::EldgCurved) {
        scheme @ (Scheme::EldgCurved | Scheme::Rkdg) => Ok(scheme),
        other => {
            let message =
                format!("{} is not available on triangles. Use \"eldg-curved\" or \"rkdg\"", other.name());
            Err(Error::input("scheme", message))
        }
    }
}

pub(super) fn ideal_flow(document: &mut Document) -> Result<bool, Error> {
    let is_ideal = document.get("ideal_flow").map_or(Ok(false), |value| bool::read("ideal_flow", value))?;
    values::set(document, "ideal_flow", &is_ideal.then_some(true).into());
    if is_ideal && !document.contains_key("shape") && !document.contains_key("mesh") {
        return Err(Error::input("ideal_flow", "is for triangles. Give a `shape` for the flow to go round"));
    }
    Ok(is_ideal)
}

/// Refuses what a field may not have in an ideal flow.
pub(super) fn check_ideal(terms: &Terms, main: &Terms) -> Result<(), Error> {
    let uses_velocity = terms.source.iter().any(|source| (0..2).any(|c| source.uses(Variable::Velocity(c))));
    if main.ideal_flow.is_none() {
        Ok(())
    } else if terms.velocity != main.velocity {
        Err(Error::input("velocity", "cannot be given with `ideal_flow`, where one flow carries every field"))
    } else if uses_velocity && main.velocity.iter().any(Formula::uses_time) {
        Err(Error::input("source", "cannot use `vx` or `vy` of an ideal flow that changes with time"))
    } else {
        Ok(())
    }
}
