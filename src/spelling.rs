//! Names as people spell them: loose comparison, suggestions, and safe quotation in messages.

/// The name without letter case or separators, so that `End Time` equals `end_time`.
pub(crate) fn loose(name: &str) -> String {
    name.chars()
        .filter(|&c| !c.is_whitespace() && !"_-–‑".contains(c))
        .map(|c| c.to_ascii_lowercase())
        .collect()
}

/// The number of slips of the finger between two names.
pub(crate) fn slips(typed: &str, known: &str) -> usize {
    strsim::osa_distance(&loose(&excerpt(typed)), &loose(known))
}

/// The known name closest to `typed`, if one is close: a slip in three letters, or a part of the other.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let spelling = loose(typed);
    let distance = |name: &str| {
        let (slips, name) = (slips(typed, name), loose(name));
        let is_part = (spelling.len() > 2 && name.contains(&spelling))
            || (name.len() > 4 && spelling.starts_with(&name));
        if is_part {
            Some(slips.min(1))
        } else {
            Some(slips).filter(|slips| 3 * slips <= name.len().max(spelling.chars().count()))
        }
    };
    known
        .into_iter()
        .filter_map(|name| Some((distance(name)?, name)))
        .min_by_key(|entry| entry.0)
        .map(|entry| entry.1)
}

/// The user's text, short enough for a message and without control characters.
pub(crate) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 40;
    let visible = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let mut shown: String = text.chars().take(LENGTH).map(visible).collect();
    if text.chars().nth(LENGTH).is_some() {
        shown.push('…');
    }
    shown
}
