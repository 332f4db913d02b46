//! A run's state for the page's timeline, which takes one at every step. It is written several times faster than an
//! `.npz` file, because it is not reordered and has no checksum. It never leaves the page, so it has no version either.
//!
//! It is a list of parts, each after its length: the scenario, the record, the number of columns, the coefficients as
//! `[field][row][mode][column]`, and the arrays of the triangles if there are any. Tables are left out, since the page
//! still has their files.

use std::sync::Arc;

use eldg_mesh::triangulation::Triangulation;

use super::messages::{SUBJECT, damaged};
use super::record::Record;
use super::triangles;
use crate::formats::npy::Array;
use crate::problem::scenario::Store;
use crate::run::Snapshot;
use crate::{Error, Scenario, Simulation};

pub(super) fn write(run: &Simulation) -> Vec<u8> {
    let record = Record::new(run.view().progress.clone(), false, 0).to_json();
    let (mesh, size) = (run.view().mesh, run.lines().map(size_of_val).sum::<usize>());
    let (arrays, mut bytes) = (run.triangulation().map(|mesh| triangles::write(mesh)), Vec::new());
    let append = |bytes: &mut Vec<u8>, part: &[u8]| {
        bytes.extend((part.len() as u32).to_le_bytes());
        bytes.extend_from_slice(part);
    };
    for text in [run.scenario().to_json(), record, mesh.x.cells.to_string()] {
        append(&mut bytes, text.as_bytes());
    }
    bytes.reserve_exact(4 + size + arrays.iter().flatten().map(|array| 4 + array.len()).sum::<usize>());
    bytes.extend((size as u32).to_le_bytes());
    for line in run.lines() {
        bytes.extend(line.iter().flat_map(|value| value.to_le_bytes()));
    }
    arrays.iter().flatten().for_each(|array| append(&mut bytes, array));
    bytes
}

/// Reuses the triangles of the run `like`, if the state has the same ones.
pub(super) fn read(mut frozen: &[u8], like: Option<&Simulation>) -> Result<Snapshot, Error> {
    let mut parts = std::iter::from_fn(|| {
        let length = u32::from_le_bytes(frozen.split_off(..4)?.try_into().ok()?);
        frozen.split_off(..length as usize)
    });
    let [scenario, record, columns, values] = [(); 4].map(|()| parts.next().unwrap_or_default());
    let arrays: Vec<_> = parts.collect();
    let triangulation = (!arrays.is_empty()).then(|| mesh(&arrays, like)).transpose()?;
    let mut store = like.map_or_else(Store::default, |run| run.scenario().store());
    store.saved_mesh = triangulation.clone();
    let scenario = Scenario::from_file(scenario, &store)?;
    let record: Record = serde_json::from_str(&String::from_utf8_lossy(record)).map_err(damaged)?;
    let columns: usize = String::from_utf8_lossy(columns).parse().map_err(damaged)?;
    let (values, modes) =
        (values.as_chunks().0, eldg_mesh::element::modes(scenario.axes.len(), scenario.degree).len());
    let mut coefficients = vec![0.0; values.len()];
    let each = values.len() / scenario.fields.len();
    for (field, values) in coefficients.chunks_mut(each).zip(values.chunks(each)) {
        for (row, lines) in field.chunks_mut(modes * columns).zip(values.chunks(modes * columns)) {
            for (mode, line) in lines.chunks(lines.len() / modes).enumerate() {
                let places = row[mode..].iter_mut().step_by(modes);
                places.zip(line).for_each(|(place, &bytes)| *place = f64::from_le_bytes(bytes));
            }
        }
    }
    let (progress, is_edited) = (record.into_progress(), Some(false));
    Ok(Snapshot { scenario, triangulation, coefficients, progress, has_closure: false, is_edited })
}

fn mesh(arrays: &[&[u8]], like: Option<&Simulation>) -> Result<Arc<Triangulation>, Error> {
    let known = like.and_then(Simulation::triangulation);
    if let Some(known) = known.filter(|known| triangles::write(known) == arrays) {
        return Ok(known.clone());
    }
    let array = |name: &str| {
        let found = triangles::NAMES.iter().zip(arrays).find(|entry| *entry.0 == name);
        Array::parse(SUBJECT, name, found.map_or(&[], |entry| entry.1))
    };
    triangles::read(array, arrays.len() == triangles::NAMES.len()).map(Arc::new)
}
