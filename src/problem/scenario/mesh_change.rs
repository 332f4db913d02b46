//! What a scenario inherits when its mesh changes between a rectangle, a shape and a file.

use eldg_mesh::Boundary;
use serde_json::{Value, json};

use super::inheritance::Inheritance;
use super::side_names::OTHERS;
use super::table::further_fields;
use super::values::Document;
use super::{Choice, Scenario};
use crate::problem::equation::Terms;

#[derive(Clone, PartialEq)]
pub(super) enum MeshChoice {
    Rectangle,
    Shape,
    /// With the file's name.
    File(Value),
}

impl MeshChoice {
    pub(super) fn of(document: &Document) -> Self {
        Self::Rectangle.after(document.get("shape"), document.get("mesh"))
    }

    /// The choice after these values are given to `shape` and `mesh`.
    pub(super) fn after(self, shape: Option<&Value>, mesh: Option<&Value>) -> Self {
        match (self, shape, mesh) {
            (_, _, Some(name)) if !name.is_null() => Self::File(name.clone()),
            (_, Some(condition), _) if !condition.is_null() => Self::Shape,
            (Self::Shape, Some(_), _) | (Self::File(_), _, Some(_)) => Self::Rectangle,
            (unchanged, ..) => unchanged,
        }
    }
}

pub(super) const OTHER_MESH: &str = "the new mesh cannot use that";
pub(super) const NO_SUCH_SIDE: &str = "the new mesh has no such side";

/// The keys of `base`, without those that describe its own mesh.
fn without_mesh(base: &Scenario, mesh: &MeshChoice) -> Inheritance {
    let mut inherited = Inheritance::new(base.document.clone());
    let unused: &[&str] = match mesh {
        MeshChoice::Rectangle => &["shape", "mesh", "cell_size", "ideal_flow", "refinements"],
        MeshChoice::Shape => &["mesh", "refinements"],
        MeshChoice::File(_) => &["domain", "shape", "cells", "cell_size"],
    };
    for key in unused {
        inherited.remove(&[key], OTHER_MESH);
    }
    if !unused.contains(&"domain") {
        inherited
            .document
            .entry("domain")
            .or_insert_with(|| json!(base.each_axis(|axis| [axis.low, axis.high])));
    }
    inherited
}

/// The keys of `base` that may apply on another mesh. Each side's kind is listed under its name.
pub(super) fn carried_over(base: &Scenario, mesh: &MeshChoice) -> Inheritance {
    let before = MeshChoice::of(&base.document);
    if before == *mesh {
        return Inheritance::new(base.document.clone());
    }
    let mut inherited = without_mesh(base, mesh);
    let is_file = |mesh: &MeshChoice| matches!(mesh, MeshChoice::File(_));
    let mut periodic = Vec::new();
    let mut list_sides = |keys: &mut Document, terms: &Terms, field: &[&str]| {
        if !keys.contains_key("boundary") {
            return;
        }
        let sides = || terms.side_names.iter().zip(&terms.kinds);
        if is_file(&before) {
            // A file's sides are walls by default, and those of other meshes are not.
            let listed =
                keys["boundary"].as_object_mut().filter(|sides| !sides.is_empty() && field.is_empty());
            listed.filter(|_| !is_file(mesh)).map(|sides| sides.entry(OTHERS).or_insert("wall".into()));
        } else if is_file(mesh)
            && sides().all(|(_, &kind)| kind == terms.kinds[0] && kind != Boundary::Periodic)
        {
            keys["boundary"] = json!({ OTHERS: terms.kinds[0].name() });
        } else {
            keys["boundary"] = sides().map(|(name, kind)| (name.clone(), kind.name())).collect();
            let path =
                |side: &str| [field, &["boundary", side]].concat().into_iter().map(String::from).collect();
            periodic.extend(sides().filter(|side| *side.1 == Boundary::Periodic).map(|side| path(side.0)));
        }
    };
    list_sides(&mut inherited.document, &base.main().terms, &[]);
    for (keys, field) in further_fields(&mut inherited.document).zip(&base.fields[1..]) {
        list_sides(keys, &field.terms, &["fields", &field.terms.name]);
    }
    periodic.iter().for_each(|path: &Vec<String>| _ = inherited.remove(path, "triangles cannot be periodic"));
    inherited
}

/// The keys that a link or a file takes from its preset, when it has another mesh.
pub(super) fn of_preset(base: &Scenario, cells: &MeshChoice) -> Document {
    let before = MeshChoice::of(&base.document);
    if before == *cells {
        return base.document.clone();
    }
    let mut document = without_mesh(base, cells).document;
    document.retain(|key, value| key != "scheme" || before != MeshChoice::Rectangle || value == "rkdg");
    let keeps_sides = !matches!(cells, MeshChoice::File(_));
    let adapt = |keys: &mut Document, terms: &Terms| adapt_sides(keys, keeps_sides.then_some(terms));
    adapt(&mut document, &base.main().terms);
    further_fields(&mut document).zip(&base.fields[1..]).for_each(|(keys, field)| adapt(keys, &field.terms));
    document
}

/// Adapts one field's boundary keys. With `terms`, the rectangle's sides keep their kinds unless periodic. Without, all
/// the boundary keys are dropped.
fn adapt_sides(keys: &mut Document, terms: Option<&Terms>) {
    let Some(terms) = terms else {
        keys.retain(|key, _| !key.starts_with("boundary"));
        return;
    };
    for key in ["boundary_value", "boundary_flux"] {
        keys.get_mut(key).and_then(Value::as_object_mut).map(|sides| sides.shift_remove("shape"));
    }
    if let Some(boundary) = keys.get_mut("boundary") {
        let sides = terms.side_names.iter().zip(&terms.kinds).take(4);
        let kept = sides.filter(|(_, kind)| **kind != Boundary::Periodic);
        *boundary = kept.map(|(name, kind)| (name.clone(), kind.name())).collect();
    }
}
