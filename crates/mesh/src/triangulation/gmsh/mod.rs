//! Reads Gmsh's `.msh` files, in the formats 2.2 and 4.1, as text or binary.

mod contents;
mod cursor;
mod curved_edge;
mod curves;
mod version2;
mod version4;
mod warnings;

use contents::Contents;
pub use contents::GmshMesh;
use cursor::{Cursor, Encoding};

#[derive(Clone, Copy)]
enum Version {
    Two,
    Four,
}

/// The sides take the names of the physical curves, or their numbers if they have none.
pub fn read_gmsh(bytes: &[u8], max_triangles: usize) -> Result<GmshMesh, String> {
    let mut cursor = Cursor::new(bytes);
    let version = read_format(&mut cursor)?;
    let mut contents = Contents::new(max_triangles);
    let mut has_elements = false;
    while let Some(section) = cursor.open_section() {
        match (section.as_str(), version) {
            ("PhysicalNames", _) => read_names(&mut cursor, &mut contents),
            ("Nodes", Version::Two) => version2::read_nodes(&mut cursor, &mut contents, false),
            ("ParametricNodes", Version::Two) => version2::read_nodes(&mut cursor, &mut contents, true),
            ("Elements", Version::Two) => version2::read_elements(&mut cursor, &mut contents),
            ("Entities", Version::Four) => version4::read_entities(&mut cursor, &mut contents, false),
            ("PartitionedEntities", Version::Four) => {
                version4::read_entities(&mut cursor, &mut contents, true)
            }
            ("Nodes", Version::Four) => version4::read_nodes(&mut cursor, &mut contents),
            ("Elements", Version::Four) => version4::read_elements(&mut cursor, &mut contents),
            ("Periodic", _) => {
                contents.is_periodic = true;
                cursor.skip_contents()
            }
            _ => cursor.skip_contents(),
        }?;
        cursor.close_section()?;
        has_elements |= section == "Elements";
    }
    if !has_elements {
        return Err("the file has no $Elements section: it is truncated, or was saved before meshing".into());
    }
    contents.triangulate()
}

/// Reads the first section, and sets the cursor's encoding.
fn read_format(cursor: &mut Cursor) -> Result<Version, String> {
    const ADVICE: &str = "save it in version 4.1 or 2.2, as with `gmsh -2 -format msh41`";
    loop {
        match cursor.open_section().as_deref() {
            Some("MeshFormat") => break,
            Some("Comments") => cursor.skip_contents().and_then(|()| cursor.close_section())?,
            Some("NOD") => return Err(format!("the file is in version 1 of Gmsh's format; {ADVICE}")),
            _ => return Err("this is not a Gmsh mesh (.msh), which begins with $MeshFormat".into()),
        }
    }
    let version = match cursor.word::<f64>()? {
        2.0..=2.2 => Version::Two,
        4.1 => Version::Four,
        other => return Err(format!("the file is in version {other:?} of Gmsh's format; {ADVICE}")),
    };
    let (is_binary, count_bytes) = (cursor.word::<u8>()? != 0, cursor.count_line()?);
    if is_binary {
        let encoding = |is_big_endian| Encoding::Binary { is_big_endian, has_wide_counts: count_bytes == 8 };
        // The number 1 shows the order of the bytes.
        cursor.encoding = encoding(false);
        cursor.encoding = match cursor.integer()? {
            1 => encoding(false),
            0x0100_0000 => encoding(true),
            _ => return Err(cursor.damaged()),
        };
    }
    cursor.close_section()?;
    Ok(version)
}

fn read_names(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), String> {
    for _ in 0..cursor.count_line()? {
        let (dimension, tag) = (cursor.word::<u8>()?, cursor.word::<i64>()?);
        let name = String::from_utf8_lossy(cursor.line());
        contents.names.insert((dimension, tag.unsigned_abs()), name.trim_matches('"').into());
    }
    Ok(())
}
