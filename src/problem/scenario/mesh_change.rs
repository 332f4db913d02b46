//! What a scenario inherits when its mesh changes between a rectangle, a shape and a file.

use eldg_mesh::Boundary;
use serde_json::{Value, json};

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

/// The keys of `base` that still apply on the new mesh.
pub(super) fn inherited(base: &Scenario, cells: &MeshChoice) -> Document {
    let (mut document, before) = (base.document.clone(), MeshChoice::of(&base.document));
    if before == *cells {
        return document;
    }
    let dropped: &[&str] = match cells {
        MeshChoice::Rectangle => &["shape", "cell_size", "ideal_flow", "mesh", "refinements"],
        MeshChoice::Shape => &["mesh", "refinements"],
        MeshChoice::File(_) => &["domain", "shape", "cells", "cell_size", "refinements"],
    };
    document.retain(|key, value| {
        let is_lost_scheme = key == "scheme" && before == MeshChoice::Rectangle && value != "rkdg";
        !dropped.contains(&key.as_str()) && !is_lost_scheme
    });
    if !dropped.contains(&"domain") {
        document.entry("domain").or_insert_with(|| json!(base.each_axis(|axis| [axis.low, axis.high])));
    }
    let keeps_sides = ![&before, cells].iter().any(|cells| matches!(cells, MeshChoice::File(_)));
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
