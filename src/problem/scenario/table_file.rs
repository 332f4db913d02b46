//! Reads `data`, as far as the values that each table's file holds.

use serde_json::{Value, json};

use super::key_path::table_part;
use super::store::{Contents, Store, TableFile, short_name, table_key};
use super::values::{Document, describe, text};
use crate::Error;
use crate::formats::{MAX_SAMPLES, read_table};

const MAX_TABLES: usize = 32;

/// Each entry is rewritten as an object with its keys spelled in full, or as its file's name if it has nothing else.
pub(super) fn open(document: &mut Document, store: &Store) -> Result<Vec<TableFile>, Error> {
    let Some(entries) = super::values::named(document, "data", MAX_TABLES, r#"files, as {"U": "u.npy"}"#)?
    else {
        return Ok(Vec::new());
    };
    let tables = entries
        .iter_mut()
        .map(|(name, entry)| open_one(name, entry, store))
        .collect::<Result<Vec<_>, _>>()?;
    if tables.iter().map(|table| table.samples.values.len()).sum::<usize>() > MAX_SAMPLES {
        let message =
            format!("the tables together are past the limit of {} million values", MAX_SAMPLES / 1_000_000);
        return Err(Error::input("data", message));
    }
    Ok(tables)
}

fn open_one(name: &str, entry: &mut Value, store: &Store) -> Result<TableFile, Error> {
    let mut parts = Document::new();
    let given = if let Value::Object(given) = entry {
        std::mem::take(given)
    } else {
        Document::from_iter([("file".into(), entry.take())])
    };
    for (typed, value) in given.into_iter().filter(|part| !part.1.is_null()) {
        parts.insert(table_part(name, &typed)?.into(), value);
    }
    let mut read = |part: &str, wanted: &str| {
        let Some(value) = parts.get_mut(part) else { return Ok(None) };
        let typed = text(value).map(|typed| typed.trim().to_owned()).filter(|typed| !typed.is_empty());
        let typed = typed.ok_or_else(|| {
            Error::input(table_key(name), format!("needs {wanted}, not {}", describe(value)))
        })?;
        *value = json!(typed);
        Ok::<_, Error>(Some(typed))
    };
    let (file, array) =
        (read("file", "the name of a file")?, read("array", "the name of an array or a column")?);
    let file = file.ok_or_else(|| Error::input(table_key(name), "has no `file`"))?;
    *entry = if parts.len() == 1 { json!(file) } else { parts.into() };

    let wanted = (name, &file, &array);
    if let Some(known) =
        store.tables.iter().find(|known| (known.name.as_str(), &known.file, &known.array) == wanted)
    {
        return Ok(known.clone());
    }
    let parse = |bytes: &[u8]| Ok(Contents::Table(read_table(&file, bytes, array.as_deref(), name)?.into()));
    let samples = match &store.saved_tables {
        Some(saved) => saved
            .iter()
            .find(|own| own.0 == name)
            .map(|own| own.1.clone())
            .ok_or("the saved state does not hold it".into()),
        None => {
            store.read(&file, array.as_deref().unwrap_or(name), &parse).and_then(|contents| match contents {
                Contents::Table(samples) => Ok(samples),
                Contents::Mesh(_) => Err("this is a mesh, not a table".into()),
            })
        }
    };
    let samples = samples.map_err(|cause: String| {
        Error::input(table_key(name), format!("`{}`: {cause}", short_name(&file)))
    })?;
    Ok(TableFile { name: name.into(), file, array, samples, spread_over: None })
}
