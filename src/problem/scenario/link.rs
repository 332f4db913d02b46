//! A scenario in a page address: `key=value` pairs joined by `&`, percent-encoded, where `+` is a plus.
//!
//! A written link starts with its format, such as `eldg=1`, and ends with `done`. So truncation is detected, yet the
//! values in between can be edited by hand. A typed link needs neither.

use eldg_formula::text::excerpt;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

use super::key_path::KeyPath;
use super::mesh_change::MeshChoice;
use super::parameters::SLIDER_PARTS;
use super::table::{KEYS, Key, Role, ValueShape, is_reset_between, key_is};
use super::{Document, Scenario, check_version, file, mesh_change, presets, reader, values};
use crate::Error;
use crate::error::refuse;
use crate::problem::equation::MODELS;

const OPENING: &str = "eldg";
const CLOSING: &str = "done";
const MAX_KEYS: usize = 1000;

/// `+` is encoded too, because other readers of addresses take it for a space.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'*')
    .remove(b'/')
    .remove(b',')
    .remove(b'(')
    .remove(b')');

pub(super) fn parse(link: &str) -> Result<Document, Error> {
    file::check_size(link.len())?;
    let link = link.trim();
    let is_address = link.split('=').next().is_some_and(|start| start.contains("://"));
    let fragment = link.split_once('#').map_or(if is_address { "" } else { link }, |halves| halves.1);
    // Some mail programs encode the whole fragment again, and HTML escapes its ampersands.
    let fragment = if fragment.contains('=') {
        fragment.into()
    } else {
        percent_decode_str(fragment).decode_utf8_lossy()
    };

    let fragment = fragment.replace("&amp;", "&");
    let pairs: Vec<_> = (fragment.split('&').filter(|pair| !pair.is_empty()))
        .map(|pair| pair.split_once('=').map_or((pair, None), |(key, text)| (key, Some(text))))
        .collect();
    let is_closing = |key: &str| key.trim_end_matches(['.', ',', ')', '>']) == CLOSING;
    match pairs.iter().find(|pair| pair.0 == OPENING) {
        _ if pairs.is_empty() => return Err(refuse("the link holds no scenario: nothing follows a `#`")),
        _ if pairs.len() > MAX_KEYS => return Err(refuse("the link is past the limit of 1,000 keys")),
        Some(_) if !pairs.iter().any(|pair| is_closing(pair.0)) => {
            return Err(refuse(format!(
                "the link is truncated: its closing `&{CLOSING}` is missing. Copy it again, whole"
            )));
        }
        Some((_, version)) => check_version(&version.unwrap_or_default().into())?,
        None => {}
    }
    let mut document = Document::new();
    for (key, text) in pairs.into_iter().filter(|pair| pair.0 != OPENING && !is_closing(pair.0)) {
        let key = decode(key, key)?;
        if KeyPath::parse(&key) == Ok(KeyPath::View) {
            continue;
        }
        let text = text
            .ok_or_else(|| Error::input(excerpt(&key), "has no `=` and value; the link may be truncated"))?;
        insert(&mut document, &key, &decode(&key, text)?)?;
    }
    Ok(document)
}

fn decode(key: &str, text: &str) -> Result<String, Error> {
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    match percent_decode_str(text).decode_utf8() {
        Ok(decoded) if text.split('%').skip(1).all(is_escape) => Ok(decoded.into_owned()),
        _ => Err(Error::input(excerpt(key), "has a broken `%` escape; the link is truncated or damaged")),
    }
}

pub(super) fn insert(document: &mut Document, key: &str, text: &str) -> Result<(), Error> {
    match document.insert(key.to_owned(), value(key, text)?) {
        Some(_) => Err(Error::input(excerpt(key), "is given twice")),
        None => Ok(()),
    }
}

/// Converts the text typed for `key`: to null if it is empty, to a JSON list or object if the key takes one.
fn value(key: &str, text: &str) -> Result<Value, Error> {
    file::check_size(text.len())?;
    // An unknown key is refused later, after the check for a newer format, which may explain it.
    let (may_be_empty, [may_be_list, may_be_object]) =
        KeyPath::parse(key).map_or((true, [false; 2]), |path| forms(&path));
    match text.trim().chars().next() {
        None if may_be_empty => Ok(Value::Null),
        None => Err(Error::input(excerpt(key), "has no value")),
        Some(first) if (first == '[' && may_be_list) || (first == '{' && may_be_object) => {
            Ok(file::parse(text).unwrap_or_else(|_| text.into()))
        }
        Some(_) => Ok(text.into()),
    }
}

/// Whether a path's text may be empty, and whether it may be a JSON list or an object.
fn forms(path: &KeyPath) -> (bool, [bool; 2]) {
    match path {
        KeyPath::Key(key) => {
            let may_be_object =
                key_is(key, |key| key.shape == ValueShape::Named || key.has_sides || key.name == "initial");
            (key_is(key, |key| key.is_optional), [key_is(key, Key::has_directions), may_be_object])
        }
        KeyPath::Direction(key, _) => (false, [matches!(*key, "domain" | "boundary"), false]),
        KeyPath::Side(key, _) => (*key != "boundary", [false, *key == "boundary_value"]),
        KeyPath::Parameter(_) | KeyPath::Field(_, None) => (true, [false, true]),
        KeyPath::Field(_, Some(inner)) => match **inner {
            KeyPath::Key(key) => (key != "initial", forms(inner).1),
            _ => forms(inner),
        },
        KeyPath::Slider(_, part) => (*part != "value", [false; 2]),
        KeyPath::Entry(key, _) => (true, [*key == "probes", *key == "data"]),
        KeyPath::Table(_, part) => (*part != "file", [*part == "range", false]),
        KeyPath::View => (true, [false; 2]),
    }
}

pub(super) fn write(scenario: &Scenario) -> String {
    let base = presets::nearest_to(scenario);
    let (own, cells) = (&scenario.document, MeshChoice::of(&scenario.document));
    let base_keys = &base.as_ref().map_or_else(
        || reader::defaults(cells != MeshChoice::Rectangle),
        |base| mesh_change::of_preset(base, &cells),
    );
    let differs = |key: &str| match key {
        // Reading starts from the preset, so the link must remove the preset's shape explicitly.
        "shape" => own.get(key) != base.as_ref().and_then(|base| base.document.get(key)),
        _ => own.get(key) != base_keys.get(key),
    };
    // Reading drops these keys from the preset when the keys that they depend on change.
    let problem_differs = KEYS.iter().any(|key| key.role == Role::Problem && differs(key.name));
    let is_dropped = |key: &str| {
        is_reset_between(key, base.as_ref().map_or(MODELS[0], |base| base.model), scenario.model)
            || (key_is(key, |key| key.role == Role::Exact) && (differs("exact") || problem_differs))
    };
    let mut pairs = vec![(OPENING.to_owned(), scenario.version().to_string())];
    pairs.extend(
        base.as_ref().and_then(|base| base.preset).map(|name| ("preset".to_owned(), name.to_owned())),
    );
    for key in KEYS.iter().map(|key| key.name) {
        let is_implied = key == "exact_every"
            && !own.contains_key(key)
            && scenario.fields.iter().any(|field| field.exact.is_some());
        match own.get(key) {
            _ if key == "parameters" => pairs.extend(parameter_pairs(own, base_keys)),
            _ if key == "fields" => {
                let inherited = base_keys.get(key).filter(|_| !is_dropped(key));
                pairs.extend(field_pairs(own.get(key), inherited, problem_differs));
            }
            // `cell_size` takes its place.
            None if key == "cells" => {}
            Some(value) if differs(key) || is_dropped(key) => {
                pairs.push((key.to_owned(), typed_for(key, value)))
            }
            None if differs(key) && (is_implied || key == "exact" || !is_dropped(key)) => {
                pairs.push((key.to_owned(), String::new()));
            }
            _ => {}
        }
    }
    let encode = |text| utf8_percent_encode(text, ENCODED);
    pairs.iter().map(|(key, text)| format!("{}={}&", encode(key), encode(text))).collect::<String>() + CLOSING
}

/// The pairs that turn the `inherited` fields into our `own`. If the problem differs, reading drops their `exact`.
fn field_pairs(
    own: Option<&Value>,
    inherited: Option<&Value>,
    problem_differs: bool,
) -> Vec<(String, String)> {
    let [own, mut inherited] =
        [own, inherited].map(|fields| fields.and_then(Value::as_object).cloned().unwrap_or_default());
    let mut pairs = Vec::new();
    if !inherited.keys().eq(own.keys().take(inherited.len())) {
        pairs.push(("fields".to_owned(), String::new()));
        inherited.clear();
    }
    for (name, keys) in &own {
        for key in KEYS.iter().filter(|key| key.is_per_field) {
            let (value, before) =
                (keys.get(key.name), inherited.get(name).and_then(|keys| keys.get(key.name)));
            if value != before || (value.is_some() && key.role == Role::Exact && problem_differs) {
                let text = value.map_or(String::new(), |value| typed_for(key.name, value));
                pairs.push((format!("fields.{name}.{}", key.name), text));
            }
        }
    }
    pairs
}

fn typed_for(key: &str, value: &Value) -> String {
    // Without brackets, 10,1 could be one number with a decimal comma.
    let is_ambiguous = value.is_array() && key_is(key, |key| key.shape == ValueShape::OneOrEach);
    if is_ambiguous { value.to_string() } else { typed(value) }
}

fn parameter_pairs(own: &Document, base_keys: &Document) -> Vec<(String, String)> {
    let [own, base_keys] =
        [own, base_keys].map(|document| document.get("parameters").unwrap_or(&Value::Null));
    let names = |entries: &Value| {
        entries.as_object().into_iter().flat_map(Document::keys).cloned().collect::<Vec<_>>()
    };
    let removed = names(base_keys).into_iter().filter(|name| own[name].is_null());
    let mut pairs: Vec<_> = removed.map(|name| (format!("parameters.{name}"), String::new())).collect();
    for name in names(own) {
        for field in SLIDER_PARTS {
            let part = |entry: &Value| {
                typed(if field == "value" && !entry.is_object() { entry } else { &entry[field] })
            };
            if part(&own[&name]) != part(&base_keys[&name]) {
                let suffix = if field == "value" { String::new() } else { format!(".{field}") };
                pairs.push((format!("parameters.{name}{suffix}"), part(&own[&name])));
            }
        }
    }
    pairs
}

/// A value as one would type it: `80,40`, or `(0,1),(0,2*pi)`.
fn typed(value: &Value) -> String {
    let entry = |entry: &Value| if entry.is_array() { format!("({})", typed(entry)) } else { typed(entry) };
    if value.is_object() {
        return value.to_string();
    }
    let Value::Array(entries) = value else { return values::text(value).unwrap_or_default() };
    let plain = entries.iter().map(entry).collect::<Vec<_>>().join(",");
    // A formula's brackets or backslashes could be mistaken for the list's own syntax. JSON is then unambiguous.
    let is_odd = plain.starts_with('[') || plain.contains(['\\', ']']);
    if is_odd { value.to_string() } else { plain }
}
