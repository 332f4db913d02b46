//! Lays keys over a preset or an earlier scenario, and drops what the change makes untrue.

use super::changes::{flatten, merge};
use super::path::Path;
use super::table::{Role, is_lost_between, key_is};
use super::values::{self, describe};
use super::{Document, Scenario, VERSION, choices, presets, reader};
use crate::Error;
use crate::equation::MODELS;
use crate::error::refuse;
use crate::formula::Scope;
use crate::spelling::loose;
use serde_json::Value;

pub(super) fn apply(base: Option<&Scenario>, changes: Value) -> Result<Scenario, Error> {
    let Value::Object(changes) = changes else {
        return Err(refuse(format!("a scenario is a JSON object, in braces, not {}", describe(&changes))));
    };
    // A newer format may have keys unknown here, so its version is the first thing to report.
    changes
        .iter()
        .filter(|(key, _)| loose(key) == "version")
        .try_for_each(|(_, value)| check_version(value, VERSION))?;
    let changes = flatten(changes)?;
    let given = |key| changes.iter().find(|change| change.0 == Path::Key(key)).map(|change| &change.1);
    let preset = given("preset").filter(|name| !name.is_null()).map(presets::read).transpose()?;
    let Some(base) = preset.as_ref().or(base) else {
        return reader::read(merge(Document::new(), &changes)?, None);
    };

    let mut inherited = base.document.clone();
    let model = given("model").map(|name| if name.is_null() { Ok(MODELS[0]) } else { choices::model(name) });
    if let Some(model) = model.transpose()? {
        inherited.retain(|key, _| !is_lost_between(key, base.model, model));
    }
    let mut unsolved = inherited.clone();
    unsolved.retain(|key, _| !key_is(key, |key| key.role == Role::Answer));
    let is_new_exact = given("exact").is_some_and(|exact| Some(exact) != base.document.get("exact"));
    if is_new_exact || !inherited.contains_key("exact") {
        return reader::read(merge(unsolved, &changes)?, base.preset);
    }
    // Only a scenario that has been read tells whether the problem is the same one, spelled another way.
    let mut without_exact = merge(unsolved.clone(), &changes)?;
    without_exact.retain(|key, _| !key_is(key, |key| key.role == Role::Answer));
    let changed = reader::read(without_exact, base.preset)?;
    let still_holds = given("exact").is_some() || changed.is_same_problem_as_typed(base);
    reader::read(merge(if still_holds { inherited } else { unsolved }, &changes)?, base.preset)
}

/// Refuses a format other than the `known` one.
pub(crate) fn check_version(value: &Value, known: u64) -> Result<(), Error> {
    let version = values::number("version", &mut value.clone(), &Scope::constants())?;
    let shown = describe(value);
    match version - known as f64 {
        0.0 => Ok(()),
        0.0.. => Err(Error::input(
            "version",
            format!("format {shown} is newer than this eldg, which reads {known}; update eldg"),
        )),
        _ => Err(Error::input("version", format!("there is no format {shown}; the first is 1"))),
    }
}
