//! The sections of format 4.1, in which nodes and elements come in blocks, one for each entity of the geometry.

use super::contents::{Contents, Kind, element_type};
use super::cursor::Cursor;

/// A count, and that many tags.
fn tags(cursor: &mut Cursor) -> Result<Vec<i64>, String> {
    let count = cursor.count()?;
    cursor.list(count, Cursor::integer)
}

pub(super) fn read_entities(
    cursor: &mut Cursor,
    contents: &mut Contents,
    is_partitioned: bool,
) -> Result<(), String> {
    if is_partitioned {
        let (_partitions, ghosts) = (cursor.count()?, cursor.count()?);
        cursor.list(ghosts.saturating_mul(2), Cursor::integer)?;
    }
    // The volumes come last, and are not needed.
    for (dimension, count) in cursor.list(4, Cursor::count)?.into_iter().enumerate().take(3) {
        for _ in 0..count {
            let entity = cursor.integer()?;
            if is_partitioned {
                let (_parent, _partitions) = (cursor.list(2, Cursor::integer)?, tags(cursor)?);
            }
            let _extent = cursor.list(if dimension == 0 { 1 } else { 2 }, Cursor::position)?;
            // A negative tag only reverses the curve.
            let physicals = tags(cursor)?.into_iter().map(i64::unsigned_abs).collect();
            if dimension > 0 {
                let _boundary = tags(cursor)?;
                contents.physicals.insert((dimension as u64, entity), physicals);
            }
        }
    }
    cursor.skip_contents()
}

/// Reads the four numbers that begin a section, and calls `read_block` with the four that begin each block: the
/// entity's dimension and tag, a number that depends on the section, and the count.
fn read_blocks(
    cursor: &mut Cursor,
    contents: &mut Contents,
    what: &str,
    read_block: impl Fn(&mut Cursor, &mut Contents, (u64, i64, i64, u64)) -> Result<(), String>,
) -> Result<(), String> {
    let (blocks, mut left, _tag_range) = (cursor.count()?, cursor.count()?, cursor.list(2, Cursor::count)?);
    contents.expect_entries(left, what)?;
    for _ in 0..blocks {
        let heading = (cursor.natural()?, cursor.integer()?, cursor.integer()?, cursor.count()?);
        left = left.checked_sub(heading.3).ok_or_else(|| cursor.damaged())?;
        read_block(cursor, contents, heading)?;
    }
    Ok(())
}

pub(super) fn read_nodes(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), String> {
    read_blocks(cursor, contents, "nodes", |cursor, contents, (dimension, _, is_parametric, count)| {
        for tag in cursor.list(count, Cursor::count)? {
            contents.nodes.push((tag, cursor.position()?));
            cursor.list(if is_parametric == 0 { 0 } else { dimension }, Cursor::real)?;
        }
        Ok(())
    })
}

pub(super) fn read_elements(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), String> {
    read_blocks(cursor, contents, "elements", |cursor, contents, (dimension, entity, code, count)| {
        let (kind, node_count) = element_type(code)?;
        let physicals = contents.physicals.get(&(dimension, entity)).cloned().unwrap_or_default();
        contents.expect_entries(count.saturating_mul(physicals.len() as u64), "elements")?;
        if kind == Kind::Triangle {
            contents.expect_triangles(count)?;
        }
        for _ in 0..count {
            let _tag = cursor.count()?;
            contents.add(kind, &cursor.list(node_count, Cursor::count)?, &physicals)?;
        }
        Ok(())
    })
}
