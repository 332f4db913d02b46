//! The arrays that hold a scenario's tables: `data.NAME`, and for a CSV file's first column `data.NAME.points`.

use std::sync::Arc;

use super::messages::damaged;
use crate::formats::npz::Archive;
use crate::formats::{MAX_SAMPLES, Samples, npy};
use crate::{Error, Scenario};

pub(super) fn write(scenario: &Scenario) -> Vec<(String, Vec<u8>)> {
    let mut arrays = Vec::new();
    for table in &scenario.tables {
        let (name, Samples { shape, values, points, .. }) = (&table.source.name, &*table.source.samples);
        arrays.push((format!("data.{name}"), npy::from_floats(shape, values)));
        arrays.extend(
            points.iter().map(|points| (format!("data.{name}.points"), npy::from_floats(shape, points))),
        );
    }
    arrays
}

/// Each with its name.
pub(super) fn read(archive: &Archive) -> Result<Vec<(String, Arc<Samples>)>, Error> {
    let (mut tables, mut total) = (Vec::new(), 0);
    for stored in archive.names() {
        let Some(name) = stored.strip_prefix("data.").filter(|name| !name.contains('.')) else { continue };
        let (array, of_points) = (archive.array(&stored)?, format!("{stored}.points"));
        let fault = |cause: String| damaged(format!("in `{stored}`, {cause}"));
        total += Samples::count(array.shape()).map_err(fault)?;
        if total > MAX_SAMPLES {
            return Err(fault("the tables are past their limit".into()));
        }
        let points =
            archive.has(&of_points).then(|| archive.array(&of_points)?.numbers(array.shape())).transpose()?;
        let samples = Samples::new(array.shape(), array.numbers(array.shape())?, points).map_err(fault)?;
        tables.push((name.to_owned(), samples.into()));
    }
    Ok(tables)
}
