//! Saved states: a NumPy `.npz` archive that holds all that a run needs to go on.

mod archive;
mod array;
#[cfg(any(target_arch = "wasm32", test))]
mod frozen;
mod record;
#[cfg(test)]
mod tests;

use crate::scenario::check_version;
use crate::simulation::Snapshot;
use crate::{Error, Scenario, Simulation};
use archive::Archive;
use array::damaged;
use record::{Record, fingerprint};

/// For the page's timeline.
#[cfg(any(target_arch = "wasm32", test))]
impl Simulation {
    pub(crate) fn freeze(&self) -> Vec<u8> {
        frozen::write(self)
    }

    /// The run that [`Self::freeze`] was called on.
    pub(crate) fn thaw(bytes: &[u8]) -> Result<Self, Error> {
        Self::resume(frozen::read(bytes)?)
    }

    /// Like [`Self::thaw`], but keeps what was set up if the state is of the same scenario.
    pub(crate) fn restore(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.adopt(frozen::read(bytes)?)
    }
}

impl Simulation {
    /// The run as an `.npz` file, with the arrays `version`, `scenario`, `time`, `coefficients` and `progress`.
    /// Each further field adds `coefficients.NAME`.
    pub fn save(&self) -> Vec<u8> {
        archive::write(&self.arrays())
    }

    /// Like [`Self::save`], with one more array, `page`: text that only the page reads.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn save_with_page(&self, page: &str) -> Vec<u8> {
        archive::write(
            &self.arrays().into_iter().chain([("page".into(), array::from_text(page))]).collect::<Vec<_>>(),
        )
    }

    fn arrays(&self) -> Vec<(String, Vec<u8>)> {
        let Snapshot { scenario, coefficients, progress, has_closure, .. } = self.snapshot();
        let record = serde_json::to_string(&Record::new(progress, has_closure, fingerprint(&coefficients)))
            .expect("progress holds only numbers and text");
        let head = [
            ("version", array::from_integer(scenario.version())),
            ("scenario", array::from_text(&scenario.to_json())),
            ("time", array::from_floats(&[], &[self.time()])),
        ];
        let each = coefficients.chunks_exact(coefficients.len() / scenario.fields.len());
        let fields =
            array_names(&scenario).zip(each.map(|values| array::from_floats(&shape(&scenario), values)));
        let head = head.into_iter().map(|(name, bytes)| (name.into(), bytes));
        head.chain(fields).chain([("progress".into(), array::from_text(&record))]).collect()
    }

    /// Resumes what [`Self::save`] wrote. On the same build, the run goes on bit for bit as it would have.
    ///
    /// Coefficients that have been edited since are taken as new data.
    pub fn load(npz: &[u8]) -> Result<Self, Error> {
        let archive = Archive::open(npz)?;
        check_version(&archive.array("version")?.number()?.into())?;
        let scenario = Scenario::from_json(&archive.array("scenario")?.text()?)?;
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
        let fields = array_names(&scenario).map(|name| archive.array(&name)?.numbers(&shape(&scenario)));
        let coefficients = fields.collect::<Result<Vec<_>, _>>()?.concat();
        let is_edited = record.fingerprint.map(|saved| saved != fingerprint(&coefficients));
        Self::resume(Snapshot {
            scenario,
            coefficients,
            is_edited,
            has_closure: record.has_closure,
            progress: record.into_progress(),
        })
    }
}

/// What [`Simulation::save_with_page`] added, if it is there. The run does not depend on it.
#[cfg(target_arch = "wasm32")]
pub(crate) fn saved_page(npz: &[u8]) -> Option<String> {
    Archive::open(npz).and_then(|archive| archive.array("page")?.text()).ok()
}

/// `[rows, columns, modes]`, without the rows in 1D.
fn shape(scenario: &Scenario) -> Vec<usize> {
    let modes = crate::element::modes(scenario.axes.len(), scenario.degree).len();
    scenario.axes.iter().rev().map(|axis| axis.cells).chain([modes]).collect()
}

/// The array of each field's coefficients.
fn array_names(scenario: &Scenario) -> impl Iterator<Item = String> {
    let further = scenario.fields().skip(1).map(|name| format!("coefficients.{name}"));
    ["coefficients".into()].into_iter().chain(further)
}
