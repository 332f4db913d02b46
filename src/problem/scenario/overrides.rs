//! Merges keys into a preset or an earlier scenario, and drops those that the change invalidates.

use eldg_formula::text::loose;
use serde_json::Value;

use super::changes::{flatten, merge};
use super::key_path::KeyPath;
use super::mesh_change::MeshChoice;
use super::table::{Role, is_reset_between, key_is, retain};
use super::values::describe;
use super::{
    Document, MeshSource, MeshStore, Scenario, check_version, choices, mesh_change, presets, reader,
};
use crate::Error;
use crate::error::refuse;
use crate::problem::equation::MODELS;

pub(super) fn apply(base: Option<&Scenario>, changes: Value, store: MeshStore) -> Result<Scenario, Error> {
    let Value::Object(changes) = changes else {
        return Err(refuse(format!(
            "a scenario is a JSON object, as {{\"preset\": \"swirl\"}}, not {}",
            describe(&changes)
        )));
    };
    // A newer format may have keys unknown here, so its version is the first thing to report.
    changes
        .iter()
        .filter(|(key, _)| loose(key) == "version")
        .try_for_each(|(_, value)| check_version(value))?;
    let changes = flatten(changes)?;
    let given = |key| changes.iter().find(|change| change.0 == KeyPath::Key(key)).map(|change| &change.1);
    let preset = given("preset").filter(|name| !name.is_null()).map(presets::read).transpose()?;
    let Some(base) = preset.as_ref().or(base) else {
        return reader::read(merge(Document::new(), &changes)?, store, None);
    };

    let read = |document: Document| {
        let file = base.mesh_source.as_ref().and_then(MeshSource::file);
        reader::read(document, store, file).map(|read| Scenario { preset: base.preset, ..read })
    };
    let mut inherited =
        mesh_change::inherited(base, &MeshChoice::of(&base.document).after(given("shape"), given("mesh")));
    if changes.iter().any(|change| matches!(change.0, KeyPath::Key("cells") | KeyPath::Direction("cells", _)))
    {
        inherited.shift_remove("cell_size");
    }
    let model = given("model").map(|name| if name.is_null() { Ok(MODELS[0]) } else { choices::model(name) });
    if let Some(model) = model.transpose()? {
        inherited.retain(|key, _| !is_reset_between(key, base.model, model));
    }
    let is_exact = |key: &str| key_is(key, |key| key.role == Role::Exact);
    if given("exact").is_some_and(|exact| Some(exact) != base.document.get("exact")) {
        inherited.retain(|key, _| !is_exact(key));
    }
    let without_exact = |mut document: Document| {
        retain(&mut document, &|key| key.role != Role::Exact);
        document
    };
    let mut stripped = without_exact(inherited.clone());
    if stripped == inherited {
        return read(merge(inherited, &changes)?);
    }
    // `exact` is kept if the problem is only spelled differently. To know that, the scenario must be read first.
    let changed = read(without_exact(merge(stripped.clone(), &changes)?))?;
    let still_holds = changed.is_same_problem_as_typed(base);
    if given("exact").is_some() {
        stripped.extend(inherited.clone().into_iter().filter(|(key, _)| is_exact(key)));
    }
    read(merge(if still_holds { inherited } else { stripped }, &changes)?)
}
