//! Reads a table from a file of any kind.

use eldg_formula::text::excerpt;

use super::npy::{self, Array};
use super::npz::Archive;
use super::{Samples, csv, image};
use crate::Error;

const SUBJECT: &str = "the file";

/// `array` chooses among a file's arrays or columns. Without it there must be only one, or one with the table's `name`.
pub(crate) fn read_table(
    file: &str,
    bytes: &[u8],
    array: Option<&str>,
    name: &str,
) -> Result<Samples, String> {
    let ending = file.rsplit_once('.').map_or(String::new(), |parts| parts.1.to_lowercase());
    let has_one_array = bytes.starts_with(npy::MAGIC) || ending == "npy" || image::is_image(file);
    match ending.as_str() {
        _ if bytes.is_empty() => Err("it is empty".into()),
        _ if has_one_array && array.is_some() => Err("it holds only one array, so leave out `array`".into()),
        _ if bytes.starts_with(npy::MAGIC) || ending == "npy" => of_array(Array::parse(SUBJECT, name, bytes)),
        _ if has_one_array => image::read(bytes),
        "npz" => of_archive(bytes, array, name),
        "csv" | "tsv" | "txt" | "dat" => csv::read(bytes, array, name),
        "xlsx" | "xls" | "ods" => Err("this is a workbook. Save its sheet as CSV".into()),
        _ => Err("a table's file must end in .npy, .npz, .csv, .png or .jpg".into()),
    }
}

fn of_archive(bytes: &[u8], array: Option<&str>, name: &str) -> Result<Samples, String> {
    let archive = Archive::open(SUBJECT, bytes).map_err(|error| error.to_string())?;
    let names = archive.names();
    let chosen = match (array, &names[..]) {
        (None, [only]) => Some(only),
        _ => names.iter().find(|own| *own == array.unwrap_or(name)),
    };
    let listed = || names.iter().take(20).map(|name| excerpt(name)).collect::<Vec<_>>().join(", ");
    match (chosen, array) {
        (Some(chosen), _) => of_array(archive.array(chosen)),
        _ if names.is_empty() => Err("it holds no NumPy array".into()),
        (None, Some(array)) => {
            Err(format!("it has no array `{}`. Its arrays are {}", excerpt(array), listed()))
        }
        (None, None) => {
            Err(format!("choose one of its arrays with `data.{name}.array`. They are {}", listed()))
        }
    }
}

fn of_array(array: Result<Array, Error>) -> Result<Samples, String> {
    let array = array.map_err(|error| error.to_string())?;
    Samples::count(array.shape())?;
    Samples::new(array.shape(), array.numbers(array.shape()).map_err(|error| error.to_string())?, None)
}
