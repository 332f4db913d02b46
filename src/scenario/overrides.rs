//! Lays keys over a preset or an earlier scenario, and drops what the change makes untrue.

use super::keys::Path;
use super::values::{self, describe, list};
use super::{Choice, Document, Model, Scenario, VERSION, parameters, presets, reader, refuse};
use crate::Error;
use crate::formula::Scope;
use crate::spelling::{excerpt, loose, slips};
use serde_json::{Value, json};

/// The keys that `exact` is the solution of.
pub(super) const PROBLEM: [&str; 5] = ["model", "domain", "boundary", "velocity", "initial"];

/// The keys that are not inherited from another model.
pub(super) const OF_THE_MODEL: [&str; 5] = ["boundary", "velocity", "mesh_velocity", "integrator", "reverse"];

type Changes = Vec<(Path, Value)>;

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
    let model = given("model")
        .map(|name| if name.is_null() { Ok(Model::Transport) } else { Model::read("model", name) });
    if model.transpose()?.is_some_and(|model| model != base.model) {
        inherited.retain(|key, _| !OF_THE_MODEL.contains(&key.as_str()));
    }
    let mut unsolved = inherited.clone();
    unsolved.retain(|key, _| !key.starts_with("exact"));
    let is_new_exact = given("exact").is_some_and(|exact| Some(exact) != base.document.get("exact"));
    if is_new_exact || !inherited.contains_key("exact") {
        return reader::read(merge(unsolved, &changes)?, base.preset);
    }
    // Only a scenario that has been read tells whether the problem is the same one, spelled another way.
    let mut without_exact = merge(unsolved.clone(), &changes)?;
    without_exact.retain(|key, _| !key.starts_with("exact"));
    let changed = reader::read(without_exact, base.preset)?;
    let compact =
        |scenario: &Scenario, key| scenario.document.get(key).map(|value| value.to_string().replace(' ', ""));
    let still_holds =
        given("exact").is_some() || PROBLEM.iter().all(|&key| compact(&changed, key) == compact(base, key));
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

/// One change for each key, list entry and field of a parameter, with whole keys first.
fn flatten(document: Document) -> Result<Changes, Error> {
    let mut changes = Changes::new();
    for (key, value) in document {
        add(&mut changes, Path::parse(&key)?, value, &excerpt(&key))?;
    }
    changes.sort_by_key(|change| !matches!(change.0, Path::Key(_)));
    Ok(changes)
}

fn add(changes: &mut Changes, path: Path, value: Value, key: &str) -> Result<(), Error> {
    match (path, value) {
        (Path::View, _) => Ok(()),
        (Path::Key("parameters"), Value::Object(entries)) => {
            entries.into_iter().try_for_each(|(name, entry)| {
                add(changes, Path::Parameter(name.trim().into()), entry, &parameters::key(&name))
            })
        }
        (Path::Key("parameters"), value) if !value.is_null() => Err(Error::input(
            "parameters",
            format!("needs names and values, as {{\"T\": 1.5}}, not {}", describe(&value)),
        )),
        (Path::Parameter(name), Value::Object(fields)) if !fields.is_empty() => fields
            .into_iter()
            .try_for_each(|(field, value)| add(changes, Path::field(&name, &field)?, value, key)),
        (Path::Parameter(name), value) if !value.is_null() => {
            add(changes, Path::Field(name, "value"), value, key)
        }
        (path, _) if changes.iter().any(|change| change.0 == path) => {
            Err(Error::input(key, "is given twice"))
        }
        (path, value) => {
            changes.push((path, value));
            // At most three fields are set for each parameter, and as many parameters removed as there may be.
            parameters::check_count(changes.len() / 5)
        }
    }
}

fn merge(mut document: Document, changes: &Changes) -> Result<Document, Error> {
    let inherited =
        document.shift_remove("parameters").and_then(|value| value.as_object().cloned()).unwrap_or_default();
    let mut entries: Document = (inherited.iter())
        .map(|(name, entry)| {
            (name.clone(), if entry.is_object() { entry.clone() } else { json!({ "value": entry }) })
        })
        .collect();
    let dimensions = document.get("domain").and_then(Value::as_array).map_or(0, Vec::len);
    for (path, value) in changes {
        match path {
            Path::Key("version" | "preset") | Path::View => {}
            Path::Key("parameters") => entries.clear(),
            Path::Key(key) => set(&mut document, key, value),
            Path::Entry(key, index) => set_entry(&mut document, key, *index, value, dimensions),
            Path::Parameter(name) => set(&mut entries, name, value),
            Path::Field(name, field) => {
                let name = intended_name(name, &inherited, &document, changes)?;
                if let Value::Object(fields) = entries.entry(name).or_insert(json!({})) {
                    set(fields, field, value);
                }
            }
        }
    }
    if !entries.is_empty() {
        document.insert("parameters".into(), entries.into());
    }
    Ok(document)
}

fn set(document: &mut Document, key: &str, value: &Value) {
    match value {
        Value::Null => document.shift_remove(key),
        _ => document.insert(key.into(), value.clone()),
    };
}

fn set_entry(document: &mut Document, key: &str, index: usize, value: &Value, dimensions: usize) {
    let mut entries = document.get(key).cloned().map(list).unwrap_or_default();
    if matches!(key, "cells" | "boundary") && entries.len() == 1 {
        entries.resize(dimensions.max(1), entries[0].clone());
    }
    entries.resize(entries.len().max(index + 1), Value::Null);
    entries[index] = value.clone();
    document.insert(key.into(), entries.into());
}

/// A new parameter that nothing mentions would change nothing, so one that resembles an inherited
/// parameter is that one in another letter case, or else a slip.
fn intended_name(
    name: &str,
    inherited: &Document,
    document: &Document,
    changes: &Changes,
) -> Result<String, Error> {
    let is_near = |known: &&String| slips(name, known) <= known.len() / 4;
    let is_removed = |known: &&String| {
        changes.iter().any(|change| matches!(&change.0, Path::Parameter(gone) if gone == *known))
    };
    let known = inherited
        .keys()
        .filter(is_near)
        .filter(|known| !is_removed(known))
        .min_by_key(|known| slips(name, known));
    let Some(known) = known.filter(|_| !inherited.contains_key(name)) else { return Ok(name.to_owned()) };
    if document.values().chain(changes.iter().map(|change| &change.1)).any(|value| mentions(value, name)) {
        Ok(name.to_owned())
    } else if loose(known) == loose(name) {
        Ok(known.clone())
    } else {
        Err(Error::input(parameters::key(name), format!("no formula uses it; did you mean `{known}`?")))
    }
}

fn mentions(value: &Value, name: &str) -> bool {
    match value {
        Value::Array(entries) => entries.iter().any(|entry| mentions(entry, name)),
        // A lone `t` is time, whatever parameter might be meant by that name.
        Value::String(text) => {
            let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
            name != "t"
                && words
                    .map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()))
                    .any(|word| word == name)
        }
        _ => false,
    }
}
