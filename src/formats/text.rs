//! The encodings in which Windows and spreadsheets save text.

/// UTF-16 is recognised by its byte-order mark, or by a zero byte in its first character. Bytes that are not UTF-8 are
/// read as Windows-1252. `None` for UTF-32 and for most binary files.
pub(crate) fn decode(file: &[u8]) -> Option<String> {
    let unit: fn([u8; 2]) -> u16 = match file {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => return None,
        [0xff, 0xfe, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, ..] => u16::from_be_bytes,
        _ => return Some(decode_bytes(file)),
    };
    let units: Vec<_> = file.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
    Some(String::from_utf16_lossy(&units))
}

pub(crate) fn is_utf16(file: &[u8]) -> bool {
    matches!(file, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, ..] | [0, ..])
}

fn decode_bytes(file: &[u8]) -> String {
    const FROM_128: &str = "€\u{fffd}‚ƒ„…†‡ˆ‰Š‹Œ\u{fffd}Ž\u{fffd}\u{fffd}‘’“”•–—˜™š›œ\u{fffd}žŸ";
    let legacy =
        |&byte: &u8| FROM_128.chars().nth(usize::from(byte).wrapping_sub(128)).unwrap_or(byte.into());
    file.utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(legacy)))
        .collect()
}
