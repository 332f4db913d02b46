//! Numbers, formulas and lists as people type them.
//!
//! Each reader also rewrites its value in the canonical spelling, in which scenarios are saved.

use eldg_formula::text::excerpt;
use eldg_formula::{Formula, Scope, SyntaxError};
use serde_json::Value;

use crate::Error;
use crate::formats::decimal::has_thousands;

/// A scenario's keys and values.
pub(super) type Document = serde_json::Map<String, Value>;

/// Null removes the key.
pub(super) fn set(document: &mut Document, key: &str, value: &Value) {
    match value {
        Value::Null => document.shift_remove(key),
        _ => document.insert(key.into(), value.clone()),
    };
}

/// Reads a key, if it is given.
pub(super) fn optional<T>(
    document: &mut Document,
    key: &str,
    scope: &Scope,
    read: fn(&str, &mut Value, &Scope) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    document.get_mut(key).map(|value| read(key, value, scope)).transpose()
}

/// The entries of a key that holds at most `max` named `things`. The key is removed if it has none.
pub(super) fn named<'a>(
    document: &'a mut Document,
    key: &str,
    max: usize,
    things: &str,
) -> Result<Option<&'a mut Document>, Error> {
    document.retain(|own, value| own != key || !value.as_object().is_some_and(Document::is_empty));
    match document.get_mut(key) {
        None => Ok(None),
        Some(Value::Object(entries)) if entries.len() > max => {
            Err(Error::input(key, format!("there may be at most {max}")))
        }
        Some(Value::Object(entries)) => Ok(Some(entries)),
        Some(other) => Err(Error::input(key, format!("needs names and {things}, not {}", describe(other)))),
    }
}

/// A single value as text; `None` for a list, an object or `null`.
pub(super) fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

/// A value, for a message. A list or an object is not quoted, since the user may never have typed it as JSON.
pub(super) fn describe(value: &Value) -> String {
    match (text(value), value) {
        (Some(text), _) => format!("`{}`", excerpt(&text)),
        (None, Value::Array(_)) => "a list".into(),
        (None, Value::Object(_)) => "an object".into(),
        (None, _) => "an empty value".into(),
    }
}

pub(super) fn formula(key: &str, value: &mut Value, scope: &Scope) -> Result<Formula, Error> {
    let Some(typed) = text(value).filter(|_| !value.is_boolean()) else {
        return Err(Error::input(key, format!("needs one number or formula, not {}", describe(value))));
    };
    *value = typed.trim().into();
    Formula::parse(&typed, scope).map_err(|SyntaxError { column, message }| Error::Input {
        key: Some(key.into()),
        column: Some(column),
        message,
    })
}

/// A number, perhaps in quotes or with a decimal comma, or a constant formula.
pub(super) fn constant(key: &str, value: &mut Value, scope: &Scope) -> Result<Formula, Error> {
    if let Some(pointed) =
        value.as_str().map(|typed| with_decimal_point(key, typed.trim())).transpose()?.flatten()
    {
        *value = pointed.into();
    }
    let formula = formula(key, value, scope)?;
    if let Some(plain) =
        value.as_str().and_then(|typed| typed.parse().ok()).filter(|plain: &f64| plain.is_finite())
    {
        *value = json_number(plain);
    }
    Ok(formula)
}

/// The value of a [`constant`], which must be finite.
pub(super) fn number(key: &str, value: &mut Value, scope: &Scope) -> Result<f64, Error> {
    let number = constant(key, value, scope)?.value(0.0, 0.0, 0.0);
    if !number.is_finite() {
        return Err(Error::input(key, format!("{} is not a finite number", describe(value))));
    }
    // Adding zero turns -0 into 0, which is how it is saved.
    Ok(number + 0.0)
}

/// A [`number`] that meets a `requirement`, which `holds` tests.
pub(super) fn bounded(
    key: &str,
    value: &mut Value,
    scope: &Scope,
    requirement: &str,
    holds: fn(f64) -> bool,
) -> Result<f64, Error> {
    let number = number(key, value, scope)?;
    if holds(number) {
        Ok(number)
    } else {
        Err(Error::input(key, format!("must be {requirement}, not {}", json_number(number))))
    }
}

/// Whole numbers are written without a point.
pub(super) fn json_number(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e15 { (number as i64).into() } else { number.into() }
}

/// `0,5` as `0.5`; `None` unless `typed` is a plain number with a decimal comma.
fn with_decimal_point(key: &str, typed: &str) -> Result<Option<String>, Error> {
    let pointed = typed.replacen(',', ".", 1).replace('−', "-");
    if has_thousands(typed, ',') {
        let (shown, whole, pointed) = (excerpt(typed), excerpt(&typed.replace(',', "")), excerpt(&pointed));
        let other = if pointed.contains(',') { String::new() } else { format!(" or {pointed}") };
        return Err(Error::input(key, format!("`{shown}` is ambiguous: write {whole}{other}")));
    }
    Ok((typed.contains(',') && !typed.ends_with(',') && pointed.parse::<f64>().is_ok()).then_some(pointed))
}

/// The entries of a JSON list, or of text such as `-y, x` or `[0, 1]`. Anything else is a list of one.
pub(super) fn list(value: Value) -> Vec<Value> {
    let typed = match value {
        Value::Array(entries) => return entries,
        Value::String(ref typed) => typed.trim(),
        _ => return vec![value],
    };
    let inside = typed.strip_prefix(['[', '(']).and_then(|rest| rest.strip_suffix([']', ')']));
    let entries = split(typed).filter(|entries| entries.len() > 1).or_else(|| split(inside?));
    match entries {
        Some(entries) if entries.len() > 1 => entries.into_iter().map(|entry| entry.trim().into()).collect(),
        _ => vec![value],
    }
}

/// Splits at the commas outside brackets; `None` if the brackets do not balance.
pub(super) fn split(typed: &str) -> Option<Vec<&str>> {
    let (mut entries, mut start, mut depth, mut previous) = (Vec::new(), 0, 0_usize, ' ');
    for (place, character) in typed.char_indices() {
        match character {
            '(' | '[' | '{' | '（' | '［' | '｛' | '〖' => depth += 1,
            ')' | ']' | '}' | '）' | '］' | '｝' | '〗' => depth = depth.checked_sub(1)?,
            // LaTeX's `\,` is a space.
            ',' if depth == 0 && previous != '\\' => {
                entries.push(&typed[start..place]);
                start = place + 1;
            }
            _ => {}
        }
        previous = character;
    }
    entries.push(&typed[start..]);
    (depth == 0).then_some(entries)
}

/// Reads a list with one entry per direction. `read` is given each entry's key, such as `velocity[1]`.
pub(super) fn each_direction<T>(
    key: &str,
    value: &mut Value,
    dimensions: usize,
    read: impl Fn(&str, &mut Value) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut entries =
        if dimensions == 1 && !value.is_array() { vec![value.take()] } else { list(value.take()) };
    if entries.len() != dimensions {
        let wanted = if dimensions == 1 { "one entry" } else { "two entries with a comma between them" };
        let message = format!("the domain is {dimensions}D, so give {wanted}, not {}", entries.len());
        return Err(Error::input(key, message));
    }
    let read = entries
        .iter_mut()
        .enumerate()
        .map(|(index, entry)| read(&format!("{key}[{index}]"), entry))
        .collect();
    *value = entries.into();
    read
}

/// Like [`each_direction`], but one value may serve all directions, and is saved so when it does.
pub(super) fn shared_or_each<T: Clone>(
    key: &str,
    value: &mut Value,
    dimensions: usize,
    read: impl Fn(&str, &mut Value) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    if !value.is_array() && (dimensions == 1 || list(value.clone()).len() == 1) {
        return Ok(vec![read(key, value)?; dimensions]);
    }
    let read = each_direction(key, value, dimensions, read)?;
    if value[0] == value[dimensions - 1] {
        *value = value[0].take();
    }
    Ok(read)
}

/// One formula a direction, if the key is given.
pub(super) fn vector(
    document: &mut Document,
    key: &str,
    dimensions: usize,
    scope: &Scope,
) -> Result<Option<Vec<Formula>>, Error> {
    let read = |value| each_direction(key, value, dimensions, |key, entry| formula(key, entry, scope));
    document.get_mut(key).map(read).transpose()
}

/// Each entry is a key, whether it is out of place, and why. Refuses the first such key that is given.
pub(super) fn refuse_misplaced<'a>(
    document: &Document,
    entries: impl IntoIterator<Item = (&'a str, bool, &'a str)>,
) -> Result<(), Error> {
    let given =
        entries.into_iter().find(|&(key, is_misplaced, _)| is_misplaced && document.contains_key(key));
    given.map_or(Ok(()), |(key, _, cause)| Err(Error::input(key, cause)))
}
