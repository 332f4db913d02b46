//! The sections of format 2.2, in which each element carries its own physical tag.

use super::contents::{Contents, element_type};
use super::cursor::{Cursor, Encoding};

pub(super) fn read_nodes(
    cursor: &mut Cursor,
    contents: &mut Contents,
    is_parametric: bool,
) -> Result<(), String> {
    let count = cursor.count_line()?;
    contents.expect_entries(count, "nodes")?;
    for _ in 0..count {
        contents.nodes.push((cursor.natural()?, cursor.position()?));
        if is_parametric {
            let (dimension, _entity) = (cursor.natural()?, cursor.integer()?);
            // Only nodes on curves and surfaces have parameters.
            cursor.list(dimension % 3, Cursor::real)?;
        }
    }
    Ok(())
}

pub(super) fn read_elements(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), String> {
    let mut left = cursor.count_line()?;
    contents.expect_entries(left, "elements")?;
    let is_text = matches!(cursor.encoding, Encoding::Text);
    while left > 0 {
        // Text gives each element's number and then its type. Binary gives the type once for a run of elements.
        let [first, second] = [cursor.integer()?, cursor.integer()?];
        let (code, run) = if is_text { (second, 1) } else { (first, second as u64) };
        let (tag_count, (kind, node_count)) = (cursor.natural()?, element_type(code)?);
        left = left.checked_sub(run).ok_or_else(|| cursor.damaged())?;
        for _ in 0..run {
            if !is_text {
                cursor.integer()?;
            }
            let tags = cursor.list(tag_count, Cursor::integer)?;
            let physical = tags.first().map(|tag| tag.unsigned_abs()).filter(|&tag| tag != 0);
            contents.add(kind, &cursor.list(node_count, Cursor::natural)?, physical.as_slice())?;
        }
    }
    Ok(())
}
