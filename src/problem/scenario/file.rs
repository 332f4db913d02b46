//! Decodes a file into JSON, tolerating other encodings, comments and trailing commas.

use std::collections::HashSet;

use eldg_formula::text::excerpt;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use crate::Error;
use crate::error::refuse;
use crate::formats::text;

/// The limit on a scenario, as a file or a link.
const MAX_BYTES: usize = 1_000_000;

pub(super) fn check_size(bytes: usize) -> Result<(), Error> {
    if bytes > MAX_BYTES { Err(refuse("the scenario is past the limit of 1 MB")) } else { Ok(()) }
}

/// Also returns a warning if a value's encoding had to be guessed.
pub(super) fn decode(file: &[u8]) -> Result<(String, Option<String>), Error> {
    check_size(file.len())?;
    if file.starts_with(b"PK\x03\x04") {
        return Err(refuse("this is a zip archive, such as a saved state, not a scenario file"));
    }
    let text = text::decode(file).ok_or_else(|| refuse("the file is not UTF-8 or UTF-16 text"))?;
    if text::is_utf16(file) {
        return Ok((text, None));
    }
    // In a comment the guess does not matter.
    let without_comments = strict_json(&String::from_utf8_lossy(file))?;
    let warning = without_comments.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).map(|line| {
        let shown = text.replace("\r\n", "\n").split(['\n', '\r']).nth(line).unwrap_or_default().trim().to_owned();
        let from = shown.char_indices().find(|(_, c)| !c.is_ascii()).map_or(0, |(place, _)| place.saturating_sub(20));
        format!(
            "The scenario file is not UTF-8, so line {} was read as Windows-1252: `{}`. If that is wrong, save it as UTF-8.",
            line + 1,
            excerpt(&shown[from..])
        )
    });
    Ok((text, warning))
}

pub(super) fn parse(text: &str) -> Result<Value, Error> {
    check_size(text.len())?;
    let json = strict_json(text)?;
    if json.trim().is_empty() {
        return Err(refuse("the scenario is empty"));
    }
    if let Some(line) = json.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)) {
        return Err(refuse(format!("line {} is not UTF-8 or UTF-16 text; save the file as UTF-8", line + 1)));
    }
    let read = serde_json::from_str::<DistinctKeys>(&json).and_then(|_| json.parse());
    read.map_err(|error| explain(&error, &json))
}

/// Blanks comments and trailing commas, keeping lines and columns as they were.
fn strict_json(text: &str) -> Result<String, Error> {
    let (text, mut json) =
        (text.replace("\r\n", "\n").replace('\r', "\n"), String::with_capacity(text.len()));
    let (mut rest, mut comma, mut follows_value) = (text.as_str(), None, false);
    while let Some(first) = rest.chars().next() {
        let comment = comment_length(rest)?;
        let length = match first {
            '"' => string_length(rest),
            _ if first.is_ascii_alphabetic() => {
                rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())
            }
            _ => comment.unwrap_or(first.len_utf8()),
        };
        let (piece, after) = rest.split_at(length);
        rest = after;
        if comment.is_some() || first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}' | '\u{1a}') {
            json.extend(piece.chars().filter(|&c| c != '\u{feff}').map(|c| if c == '\n' { c } else { ' ' }));
            continue;
        }
        if let (Some(place), ']' | '}') = (comma, first) {
            json.replace_range(place..=place, " ");
        }
        comma = (first == ',' && follows_value).then_some(json.len());
        follows_value = !"[{,:".contains(first);
        json += match piece {
            "True" | "TRUE" => "true",
            "False" | "FALSE" => "false",
            "None" | "NULL" => "null",
            _ => piece,
        };
    }
    Ok(json)
}

fn comment_length(text: &str) -> Result<Option<usize>, Error> {
    if let Some(body) = text.strip_prefix("/*") {
        let end = body
            .find("*/")
            .ok_or_else(|| refuse("a `/*` comment is never closed; the file may be truncated"))?;
        return Ok(Some(end + 4));
    }
    // The fences of a Markdown code block are skipped like comments.
    Ok(["//", "#", "```"]
        .iter()
        .any(|start| text.starts_with(start))
        .then(|| text.find('\n').unwrap_or(text.len())))
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    let closes = |byte: u8| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = byte == b'\\';
            byte == b'"'
        }
    };
    text.bytes().position(closes).map_or(text.len(), |place| place + 1)
}

fn explain(error: &serde_json::Error, json: &str) -> Error {
    if error.is_eof() {
        return refuse(format!(
            "the scenario is truncated, or a bracket or quote is left open: it ends at line {}",
            error.line()
        ));
    }
    let line = json.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let place = (0..error.column()).rev().find(|&place| line.is_char_boundary(place)).unwrap_or(0);
    let (before, rest) = line.split_at(place);
    let cause = error.to_string();
    let word = rest.to_ascii_lowercase();
    let is_digit = |c: char| c.is_ascii_digit();
    let advice = if word.starts_with("nan") || word.starts_with("inf") || cause.contains("out of range") {
        "; numbers must be finite"
    } else if rest.starts_with(['\'', '“', '”', '„', '‘', '’']) {
        "; text goes in straight double quotes"
    } else if rest.starts_with(is_digit)
        && before.strip_suffix(',').is_some_and(|whole| whole.ends_with(is_digit))
    {
        "; write a decimal comma as a point"
    } else if cause.contains("escape") {
        "; a backslash must be doubled"
    } else if rest.starts_with(|c: char| c.is_alphabetic() || "*/(^.".contains(c)) {
        "; names and formulas go in double quotes"
    } else {
        ""
    };
    let kind = if error.is_data() { "" } else { "the scenario is not valid JSON: " };
    refuse(format!("{kind}{cause}, in `{}`{advice}", excerpt(line.trim())))
}

/// Any JSON in which no object repeats a key. A `Value` would silently keep the last.
struct DistinctKeys;

impl<'de> Deserialize<'de> for DistinctKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

macro_rules! accept {
    ($($visit:ident($($kind:ty)?)),*) => {
        $(fn $visit<E>(self $(, _: $kind)?) -> Result<Self, E> { Ok(self) })*
    };
}

impl<'de> Visitor<'de> for DistinctKeys {
    type Value = Self;

    accept!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("JSON")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        while entries.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self, A::Error> {
        let mut seen = HashSet::new();
        while let Some(key) = entries.next_key::<String>()? {
            if let Some(key) = seen.replace(key) {
                return Err(serde::de::Error::custom(format!("`{}` is given twice", excerpt(&key))));
            }
            entries.next_value::<Self>()?;
        }
        Ok(self)
    }
}
