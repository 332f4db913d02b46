//! A run's state for the page's timeline, which takes one at every step. It is written several times faster than an
//! `.npz` file, because it is not reordered and has no checksum. It never leaves the page, so it has no version either.
//!
//! It is the scenario and the record as JSON, each ended by a zero byte, then the coefficients as `[field][row][mode][column]`.

use super::array::damaged;
use super::record::Record;
use crate::simulation::Snapshot;
use crate::{Error, Scenario, Simulation};

pub(super) fn write(run: &Simulation) -> Vec<u8> {
    let record = serde_json::to_string(&Record::new(run.progress().clone(), false, 0))
        .expect("progress holds only numbers and text");
    let mut bytes = format!("{}\0{record}\0", run.scenario().to_json()).into_bytes();
    bytes.reserve_exact(run.lines().map(size_of_val).sum());
    for line in run.lines() {
        bytes.extend(line.iter().flat_map(|value| value.to_le_bytes()));
    }
    bytes
}

pub(super) fn read(frozen: &[u8]) -> Result<Snapshot, Error> {
    let mut parts = frozen.splitn(3, |&byte| byte == 0);
    let [scenario, record, values] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let scenario = Scenario::from_bytes(scenario)?;
    let record: Record = serde_json::from_str(&String::from_utf8_lossy(record)).map_err(damaged)?;
    let (columns, modes) =
        (scenario.axes[0].cells, crate::element::modes(scenario.axes.len(), scenario.degree).len());
    let (values, _) = values.as_chunks();
    let mut coefficients = vec![0.0; values.len()];
    for (index, line) in values.chunks_exact(columns).enumerate() {
        let places =
            coefficients[index / modes * modes * columns + index % modes..].iter_mut().step_by(modes);
        places.zip(line).for_each(|(place, &bytes)| *place = f64::from_le_bytes(bytes));
    }
    Ok(Snapshot {
        scenario,
        coefficients,
        progress: record.into_progress(),
        has_closure: false,
        is_edited: Some(false),
    })
}
