//! Numbers as spreadsheets write them, with a decimal point or comma, and with their thousands set off.

/// Whether `typed` could be a whole number with its thousands set off by `separator`.
pub(crate) fn has_thousands(typed: &str, separator: char) -> bool {
    let groups: Vec<_> = typed.trim_start_matches(['+', '-', '−']).split(separator).collect();
    groups.len() > 1
        && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
}

/// The values of a cell if its decimal mark is a point, and if that is a comma. Each is `None` if it is then no number.
pub(super) fn readings(cell: &str) -> [Option<f64>; 2] {
    ['.', ','].map(|mark| read(cell, mark))
}

fn read(cell: &str, mark: char) -> Option<f64> {
    let cell = cell.trim_start_matches('\'').replace('−', "-");
    let (cell, unit) =
        cell.strip_suffix('%').map_or((cell.as_str(), 1.0), |number| (number.trim_end(), 100.0));
    let (whole, decimals) = cell.split_once(mark).map_or((cell, None), |(whole, rest)| (whole, Some(rest)));
    let separators = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\'', '’'];
    let mut plain = match separators.into_iter().find(|&separator| whole.contains(separator)) {
        Some(separator) => has_thousands(whole, separator).then(|| whole.replace(separator, ""))?,
        None => whole.to_owned(),
    };
    plain.extend(decimals.into_iter().flat_map(|decimals| [".", decimals]));
    plain.parse().ok().filter(|value: &f64| value.is_finite()).map(|value| value / unit)
}
