//! Names and numbers as text: loose comparison of names, suggestions, and quotation and rounding for messages.

/// The name without letter case or separators, so that `End Time` equals `end_time`.
pub fn loose(name: &str) -> String {
    name.chars()
        .filter(|&c| !c.is_whitespace() && !"_-–‑".contains(c))
        .map(|c| c.to_ascii_lowercase())
        .collect()
}

/// The edit distance between the [`loose`] forms of two names. Swapping two neighbours counts as one edit.
pub fn edit_distance(typed: &str, known: &str) -> usize {
    strsim::osa_distance(&loose(&excerpt(typed)), &loose(known))
}

/// The known name closest to `typed`, if it is within one edit in three letters, or one contains the other.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let spelling = loose(typed);
    let distance = |name: &str| {
        let (edits, name) = (edit_distance(typed, name), loose(name));
        let is_part = (spelling.len() > 2 && name.contains(&spelling))
            || (name.len() > 4 && spelling.starts_with(&name));
        if is_part {
            Some(edits.min(1))
        } else {
            Some(edits).filter(|edits| 3 * edits <= name.len().max(spelling.chars().count()))
        }
    };
    known.into_iter().filter(|name| distance(name).is_some()).min_by_key(|name| distance(name))
}

/// The user's text, short enough for a message and without control characters.
pub fn excerpt(text: &str) -> String {
    const LENGTH: usize = 40;
    let visible = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let mut shown: String = text.chars().take(LENGTH).map(visible).collect();
    if text.chars().nth(LENGTH).is_some() {
        shown.push('…');
    }
    shown
}

/// A number rounded for a message.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A rounded number as text, with an exponent if it is very large or very small.
pub fn readable(value: f64, digits: usize) -> String {
    // Adding zero turns −0 into 0.
    let value = significant(value, digits) + 0.0;
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// A point as a message names it, such as `x = 0.5, y = 1`.
pub fn describe(names: &[char], values: &[f64]) -> String {
    let parts: Vec<_> =
        names.iter().zip(values).map(|(name, &value)| format!("{name} = {}", readable(value, 4))).collect();
    parts.join(", ")
}
