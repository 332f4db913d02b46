//! Saved states: a NumPy `.npz` archive that holds all that is needed to resume a run.

#[cfg(any(target_arch = "wasm32", test))]
mod frozen;
mod messages;
mod record;
mod tables;
#[cfg(test)]
mod tests;
mod triangles;

use std::sync::Arc;

use eldg_mesh::triangulation::Triangulation;
use messages::{SUBJECT, damaged};
use record::{Record, fingerprint};

use crate::formats::npz::Archive;
use crate::formats::{npy, npz};
use crate::problem::scenario::{Store, check_version};
use crate::run::{Snapshot, cell_counts};
use crate::{Error, Scenario, Simulation};

/// For the page's timeline.
#[cfg(any(target_arch = "wasm32", test))]
impl Simulation {
    pub(crate) fn freeze(&self) -> Vec<u8> {
        frozen::write(self)
    }

    /// The run that [`Self::freeze`] was called on.
    pub(crate) fn thaw(bytes: &[u8]) -> Result<Self, Error> {
        Self::resume(frozen::read(bytes, None)?)
    }

    /// Like [`Self::thaw`], but keeps what was set up if the state is of the same scenario.
    pub(crate) fn restore(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.adopt(frozen::read(bytes, Some(self))?)
    }
}

impl Simulation {
    /// The run as an `.npz` file, with the arrays `version`, `scenario`, `time`, `coefficients` and `progress`.
    /// Each further field adds `coefficients.NAME`. Triangles add `points`, `triangles`, `boundary`, `bulges` and `sides`,
    /// and a mesh from a file may add `groups`. Each table adds `data.NAME`.
    pub fn save(&self) -> Vec<u8> {
        npz::write(&self.arrays())
    }

    /// Like [`Self::save`], with one more array, `page`: text that only the page reads.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn save_with_page(&self, page: &str) -> Vec<u8> {
        let mut arrays = self.arrays();
        arrays.push(("page".into(), npy::from_text(page)));
        npz::write(&arrays)
    }

    fn arrays(&self) -> Vec<(String, Vec<u8>)> {
        let Snapshot { scenario, triangulation, coefficients, progress, has_closure, .. } = self.snapshot();
        let record = Record::new(progress, has_closure, fingerprint(&coefficients)).to_json();
        let head = [
            ("version", npy::from_integer(scenario.version())),
            ("scenario", npy::from_text(&scenario.to_json())),
            ("time", npy::from_floats(&[], &[self.time()])),
        ];
        let each = coefficients.chunks_exact(coefficients.len() / scenario.fields.len());
        let shape = shape(&scenario, triangulation.as_deref());
        let fields = array_names(&scenario).zip(each.map(|values| npy::from_floats(&shape, values)));
        let mesh =
            triangulation.iter().flat_map(|mesh| triangles::NAMES.into_iter().zip(triangles::write(mesh)));
        let head = head.into_iter().chain(mesh).map(|(name, bytes)| (name.into(), bytes));
        head.chain(tables::write(&scenario))
            .chain(fields)
            .chain([("progress".into(), npy::from_text(&record))])
            .collect()
    }

    /// Resumes what [`Self::save`] wrote. On the same build, the run goes on bit for bit as it would have.
    ///
    /// Coefficients that have been edited since are taken as new data.
    pub fn load(npz: &[u8]) -> Result<Self, Error> {
        let archive = open(npz)?;
        check_version(&archive.array("version")?.number()?.into())?;
        let (scenario, triangulation) = read_problem(&archive)?;
        #[cfg(target_arch = "wasm32")]
        scenario.check_page_limits()?;
        let record: Record = serde_json::from_str(&archive.array("progress")?.text()?)
            .map_err(|error| damaged(format!("`progress` cannot be read at character {}", error.column())))?;
        // It may have been saved again in single precision.
        let is_same = |time: f64| time == record.time || time == f64::from(record.time as f32);
        if !is_same(archive.array("time")?.number()?) {
            return Err(crate::error::refuse(
                "`time` differs from the time in `progress`; a state goes on from the time at which it was saved",
            ));
        }
        let shape = shape(&scenario, triangulation.as_deref());
        let fields = array_names(&scenario).map(|name| archive.array(&name)?.numbers(&shape));
        let coefficients = fields.collect::<Result<Vec<_>, _>>()?.concat();
        let is_edited = record.fingerprint.map(|saved| saved != fingerprint(&coefficients));
        let (has_closure, progress) = (record.has_closure, record.into_progress());
        Self::resume(Snapshot { scenario, triangulation, coefficients, is_edited, has_closure, progress })
    }
}

/// What [`Simulation::save_with_page`] added, if it is there. The run does not depend on it.
#[cfg(target_arch = "wasm32")]
pub(crate) fn saved_page(npz: &[u8]) -> Option<String> {
    open(npz).and_then(|archive| archive.array("page")?.text()).ok()
}

fn open(npz: &[u8]) -> Result<Archive<'_>, Error> {
    if !npz.starts_with(b"PK") {
        return Err(crate::error::refuse("this is not a saved state, which is an .npz archive"));
    }
    Archive::open(SUBJECT, npz)
}

/// Whether these bytes are a saved state, and not some other archive.
#[cfg(target_arch = "wasm32")]
pub(crate) fn is_state(npz: &[u8]) -> bool {
    open(npz).is_ok_and(|archive| archive.has("scenario") || archive.has("progress"))
}

/// The scenario, with its triangles if it has any.
fn read_problem(archive: &Archive) -> Result<(Scenario, Option<Arc<Triangulation>>), Error> {
    let mesh = || triangles::read(|name| archive.array(name), archive.has("groups")).map(Arc::new);
    let saved = archive.has("triangles").then(mesh).transpose()?;
    let store = Store::saved(saved.clone(), tables::read(archive)?);
    let scenario = Scenario::from_file(archive.array("scenario")?.text()?.as_bytes(), &store)?;
    let triangulation = scenario.mesh_source.as_ref().map(|_| saved.map_or_else(mesh, Ok)).transpose()?;
    Ok((scenario, triangulation))
}

/// The scenario of a saved state.
#[cfg(target_arch = "wasm32")]
pub(crate) fn saved_scenario(npz: &[u8]) -> Result<Scenario, Error> {
    Ok(read_problem(&open(npz)?)?.0)
}

/// `[rows, columns, modes]`, without the rows in 1D; or `[triangles, modes]`.
fn shape(scenario: &Scenario, triangulation: Option<&Triangulation>) -> Vec<usize> {
    let modes = eldg_mesh::element::modes(scenario.axes.len(), scenario.degree).len();
    cell_counts(scenario, triangulation).into_iter().rev().chain([modes]).collect()
}

/// The array of each field's coefficients.
fn array_names(scenario: &Scenario) -> impl Iterator<Item = String> {
    let further = scenario.fields().skip(1).map(|name| format!("coefficients.{name}"));
    ["coefficients".into()].into_iter().chain(further)
}
