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

/// The known name closest to `typed`; the first of equals.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let start = loose(typed);
    let extends = |name: &str| start.len() > 2 && loose(name).contains(&start);
    known.into_iter().min_by_key(|name| slips(typed, name).min(if extends(name) { 1 } else { usize::MAX }))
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
