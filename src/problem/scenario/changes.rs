//! Flattens a JSON object into a list of changes, and applies them to a document.

use eldg_formula::text::{edit_distance, excerpt, loose};
use serde_json::{Value, json};

use super::key_path::KeyPath;
use super::side_names::OTHERS;
use super::table::{ValueShape, key_is};
use super::values::{describe, list, set};
use super::{Document, fields, parameters};
use crate::Error;

pub(super) type Changes = Vec<(KeyPath, Value)>;

/// One change for each key, list entry and part of a parameter, with whole keys first.
pub(super) fn flatten(document: Document) -> Result<Changes, Error> {
    let mut changes = Changes::new();
    for (key, value) in document {
        add(&mut changes, KeyPath::parse(&key)?, value, &excerpt(&key))?;
    }
    changes.sort_by_key(|change| depth(&change.0));
    Ok(changes)
}

fn depth(path: &KeyPath) -> usize {
    match path {
        KeyPath::Key(_) => 0,
        KeyPath::Table(..) => 2,
        KeyPath::Field(_, Some(inner)) => 2 + depth(inner),
        _ => 1,
    }
}

fn add(changes: &mut Changes, path: KeyPath, value: Value, key: &str) -> Result<(), Error> {
    match (path, value) {
        (KeyPath::View, _) => Ok(()),
        (KeyPath::Key("parameters"), Value::Object(entries)) => {
            entries.into_iter().try_for_each(|(name, entry)| {
                add(changes, KeyPath::Parameter(name.trim().into()), entry, &parameters::key(&name))
            })
        }
        (KeyPath::Key("parameters"), value) if !value.is_null() => Err(Error::input(
            "parameters",
            format!("needs names and values, as {{\"T\": 1.5}}, not {}", describe(&value)),
        )),
        (KeyPath::Parameter(name), Value::Object(fields)) if !fields.is_empty() => fields
            .into_iter()
            .try_for_each(|(field, value)| add(changes, KeyPath::slider(&name, &field)?, value, key)),
        (KeyPath::Parameter(name), value) if !value.is_null() => {
            add(changes, KeyPath::Slider(name, "value"), value, key)
        }
        (KeyPath::Key("fields"), Value::Object(entries)) => {
            fields::check_count(entries.len())?;
            add(changes, KeyPath::Key("fields"), Value::Null, key)?;
            entries.into_iter().try_for_each(|(name, entry)| {
                add(changes, KeyPath::Field(name.trim().into(), None), entry, &fields::key(&name))
            })
        }
        (KeyPath::Field(name, None), Value::Object(keys)) if !keys.is_empty() => {
            add(changes, KeyPath::Field(name.clone(), None), json!({}), key)?;
            keys.into_iter().try_for_each(|(inner, value)| {
                let whole = format!("{}.{}", fields::key(&name), excerpt(&inner));
                add(changes, KeyPath::in_field(&name, inner)?, value, &whole)
            })
        }
        (path @ (KeyPath::Key("fields") | KeyPath::Field(_, None)), value)
            if !value.is_null() && !value.is_object() =>
        {
            let example =
                if depth(&path) == 0 { r#"{"T": {"initial": "0"}}"# } else { r#"{"initial": "0"}"# };
            Err(Error::input(key, format!("needs an object, as {example}, not {}", describe(&value))))
        }
        (path, _) if changes.iter().any(|change| change.0 == path) => {
            Err(Error::input(key, "is given twice"))
        }
        (path, value) => {
            changes.push((path, value));
            // A parameter takes at most four changes: three parts and a removal. So this bounds the work on a huge
            // input.
            parameters::check_count(changes.len() / 5)
        }
    }
}

pub(super) fn merge(mut document: Document, changes: &Changes) -> Result<Document, Error> {
    let inherited =
        document.shift_remove("parameters").and_then(|value| value.as_object().cloned()).unwrap_or_default();
    let mut entries: Document = (inherited.iter())
        .map(|(name, entry)| {
            (name.clone(), if entry.is_object() { entry.clone() } else { json!({ "value": entry }) })
        })
        .collect();
    let dimensions = document.get("domain").and_then(Value::as_array).map_or(0, Vec::len);
    for (path, value) in changes {
        // Whole keys come first, so `mesh` is already settled.
        let path = &if document.contains_key("mesh") { path.with_numbered_side() } else { path.clone() };
        match path {
            KeyPath::Key("version" | "preset") | KeyPath::View => {}
            KeyPath::Key("parameters") => entries.clear(),
            KeyPath::Key(_) | KeyPath::Direction(..) | KeyPath::Side(..) => {
                set_path(&mut document, path, value, dimensions)
            }
            KeyPath::Field(name, inner) => {
                set_field(&mut document, name, inner.as_deref(), value, dimensions)
            }
            KeyPath::Parameter(name) => set(&mut entries, name, value),
            KeyPath::Entry("initial", name) => {
                // The reader knows each variable's other spellings, so it also removes one that is null.
                let state = document.entry("initial").or_insert(Value::Null);
                *state = if state.is_object() { state.take() } else { json!({}) };
                state[name] = value.clone();
            }
            KeyPath::Entry(key, name) => {
                if let Value::Object(entries) = document.entry(*key).or_insert(json!({})) {
                    set(entries, name, value);
                }
            }
            KeyPath::Table(name, part) => set_table_part(&mut document, name, part, value),
            KeyPath::Slider(name, field) => {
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
    if document.get("fields").is_some_and(|fields| *fields == json!({})) {
        document.shift_remove("fields");
    }
    Ok(document)
}

/// For a path to a key, or to its part for a direction or a side.
fn set_path(document: &mut Document, path: &KeyPath, value: &Value, dimensions: usize) {
    match *path {
        KeyPath::Key(key) => set(document, key, value),
        KeyPath::Direction(key, index) => set_entry(document, key, index, value, dimensions),
        KeyPath::Side(key, ref side) => {
            let sides = document.entry(key).or_insert(json!({}));
            if !sides.is_object() {
                *sides = json!({ OTHERS: sides.take() });
            }
            if let Value::Object(sides) = sides {
                sides.retain(|known, _| loose(known) != loose(side));
            }
            sides[side] = value.clone();
        }
        KeyPath::Entry(key, ref name) => set(document, key, &json!({ name: value })),
        _ => {}
    }
}

fn set_table_part(document: &mut Document, name: &str, part: &str, value: &Value) {
    let Value::Object(tables) = document.entry("data").or_insert(json!({})) else { return };
    let entry = tables.entry(name).or_insert(json!({}));
    if !entry.is_object() {
        *entry = json!({ "file": entry.take() });
    }
    entry[part] = value.clone();
}

fn set_field(document: &mut Document, name: &str, inner: Option<&KeyPath>, value: &Value, dimensions: usize) {
    // A further field inherits these two keys from the main field, and may override them in one direction.
    let inherited = match inner {
        Some(&KeyPath::Direction(key @ ("velocity" | "boundary"), _)) => {
            document.get(key).map(|value| (key, value.clone()))
        }
        _ => None,
    };
    let Value::Object(fields) = document.entry("fields").or_insert(json!({})) else { return };
    let Some(inner) = inner else { return set(fields, name, value) };
    if let Value::Object(keys) = fields.entry(name).or_insert(json!({})) {
        inherited.into_iter().for_each(|(key, value)| _ = keys.entry(key).or_insert(value));
        set_path(keys, inner, value, dimensions);
    }
}

fn set_entry(document: &mut Document, key: &str, index: usize, value: &Value, dimensions: usize) {
    let mut entries = document.get(key).cloned().map(list).unwrap_or_default();
    if key_is(key, |key| matches!(key.shape, ValueShape::SharedOrEach | ValueShape::OneOrEach))
        && entries.len() == 1
    {
        entries.resize(dimensions.max(1), entries[0].clone());
    }
    entries.resize(entries.len().max(index + 1), Value::Null);
    // Left as text, `0,2` would be read as one end of an interval, with a decimal comma.
    let ends = Some(list(value.clone())).filter(|ends| key == "domain" && ends.len() > 1);
    entries[index] = ends.map_or_else(|| value.clone(), Value::from);
    document.insert(key.into(), entries.into());
}

/// Catches misspelled parameters. A new one that no formula uses would change nothing. So if it resembles an inherited
/// one, it is either that one in another letter case, or a typing error.
fn intended_name(
    name: &str,
    inherited: &Document,
    document: &Document,
    changes: &Changes,
) -> Result<String, Error> {
    let is_near = |known: &&String| edit_distance(name, known) <= known.len() / 4;
    let is_removed = |known: &&String| {
        changes.iter().any(|change| matches!(&change.0, KeyPath::Parameter(gone) if gone == *known))
    };
    let known = inherited
        .keys()
        .filter(is_near)
        .filter(|known| !is_removed(known))
        .min_by_key(|known| edit_distance(name, known));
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
        Value::Object(entries) => entries.values().any(|entry| mentions(entry, name)),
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
