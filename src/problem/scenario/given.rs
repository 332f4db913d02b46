//! The files that a page was given. They are known by their names alone, since a browser does not reveal their folders.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::store::{Contents, Parse, Store, base_name};

#[derive(Default)]
struct File {
    /// A file that came in a saved state has only the parts that the state used.
    bytes: Option<Vec<u8>>,
    parts: Vec<(String, Contents)>,
}

thread_local! {
    static FILES: RefCell<BTreeMap<String, File>> = const { RefCell::new(BTreeMap::new()) };
}

/// It takes the place of an earlier file of its name.
pub(crate) fn add(file: &str, bytes: Vec<u8>) {
    FILES.with_borrow_mut(|files| {
        files.insert(base_name(file).into(), File { bytes: Some(bytes), parts: Vec::new() })
    });
}

impl Store {
    pub(super) fn read(&self, file: &str, part: &str, parse: &Parse) -> Result<Contents, String> {
        const MISSING: &str = "the page does not have this file, since a link or a scenario holds only its name. Drop \
                               the file on the page";
        FILES.with_borrow_mut(|files| {
            let File { bytes, parts } = files.get_mut(base_name(file)).ok_or(MISSING)?;
            if let Some((_, contents)) = parts.iter().find(|known| known.0 == part) {
                return Ok(contents.clone());
            }
            let contents = parse(bytes.as_deref().ok_or(MISSING)?)?;
            parts.push((part.into(), contents.clone()));
            Ok(contents)
        })
    }

    /// Adds what this store has read of a file to the page's files, in place of an earlier one of its name.
    pub(crate) fn give_to_page(&self, file: &str) {
        let is_of_file = |name: &str| base_name(name) == base_name(file);
        let mesh = self.mesh.iter().filter(|mesh| is_of_file(&mesh.name));
        let tables = self.tables.iter().filter(|table| is_of_file(&table.file));
        let parts = (mesh.map(|mesh| (String::new(), Contents::Mesh(mesh.clone()))))
            .chain(tables.map(|table| (table.part().into(), Contents::Table(table.samples.clone()))))
            .collect();
        FILES.with_borrow_mut(|files| files.insert(base_name(file).into(), File { bytes: None, parts }));
    }
}
