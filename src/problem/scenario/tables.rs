//! Makes each table a function for formulas, with a range for each argument.

use eldg_formula::{Scope, Table, Variable, check_parameter_name};
use eldg_mesh::Axis;
use serde_json::Value;

use super::store::{TableFile, short_name, table_key};
use super::values::{Document, list};
use super::{Choice, values};
use crate::Error;
use crate::formats::image::is_image;

#[derive(Debug, Clone)]
pub(crate) struct TableSettings {
    pub(crate) source: TableFile,
    pub(super) function: Table,
    pub(super) ranges: Vec<[f64; 2]>,
    /// The coordinate that each argument spans. It is empty if the ranges are given, by `range` or by a CSV file.
    pub(super) spans: Vec<Variable>,
    is_cubic: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Interpolation {
    Cubic,
    Linear,
}

impl Choice for Interpolation {
    const NAMES: &[(Self, &str)] = &[(Self::Cubic, "cubic"), (Self::Linear, "linear")];
}

/// What a table with no `range` is spread over.
pub(super) struct Extent<'a> {
    pub(super) axes: &'a [Axis],
    pub(super) end_time: f64,
    /// [`TableSettings::spans`] for each table, once the formulas have shown them.
    pub(super) spans: Option<&'a [Vec<Variable>]>,
}

/// A name that is already `taken` is refused.
pub(super) fn read<'a>(
    document: &mut Document,
    files: Vec<TableFile>,
    constants: &Scope,
    extent: &Extent,
    taken: impl Iterator<Item = &'a str>,
) -> Result<Vec<TableSettings>, Error> {
    let mut taken = taken.fold(Scope::constants(), |scope, name| scope.constant(name, 0.0));
    let mut tables = Vec::new();
    for (index, file) in files.into_iter().enumerate() {
        check_parameter_name(&file.name, &taken)
            .map_err(|cause| Error::input(table_key(&file.name), cause))?;
        taken = taken.constant(&file.name, 0.0);
        let (entry, spans) = (&mut document["data"][&file.name], extent.spans.map(|all| &all[index]));
        tables.push(TableSettings::new(file, entry, constants, extent, spans)?);
    }
    Ok(tables)
}

pub(super) fn extend(scope: Scope, tables: &[TableSettings]) -> Scope {
    tables.iter().fold(scope, |scope, table| scope.table(table.function.clone()))
}

impl TableSettings {
    fn new(
        mut source: TableFile,
        entry: &mut Value,
        constants: &Scope,
        extent: &Extent,
        spans: Option<&Vec<Variable>>,
    ) -> Result<Self, Error> {
        let (samples, key) = (source.samples.clone(), table_key(&source.name));
        let origin = match samples.points {
            Some(_) => format!("`{}` is a function of its first column", short_name(&source.file)),
            None => format!("`{}` has the shape {}", short_name(&source.file), samples.describe_shape()),
        };
        let mut is_cubic = !is_image(&source.file);
        if let Some(value) = entry.get_mut("interpolation") {
            let choice = Interpolation::read(&format!("{key}.interpolation"), value)?;
            (*value, is_cubic) = (choice.name().into(), choice == Interpolation::Cubic);
        }

        let (rank, key) = (samples.shape.len(), format!("{key}.range"));
        let coordinates = [Variable::X, Variable::Y][..extent.axes.len()].iter().chain([&Variable::Time]);
        let (ranges, spans) = match (entry.get_mut("range"), &samples.points) {
            (Some(_), Some(_)) => {
                return Err(Error::input(key, format!("cannot be given, because {origin}")));
            }
            (None, Some(points)) => (vec![[points[0], points[points.len() - 1]]], Vec::new()),
            (Some(value), None) => (given_ranges(&key, value, rank, &origin, constants)?, Vec::new()),
            (None, None) if rank > extent.axes.len() + 1 => {
                return Err(Error::input(
                    key,
                    format!("is missing. It is needed because {origin}, and a 1D run has only x and t"),
                ));
            }
            (None, None) => {
                let spans = spans.cloned().unwrap_or_else(|| coordinates.take(rank).copied().collect());
                let range = |span: &Variable| match span.coordinate().filter(|&c| c < 2) {
                    Some(c) => [extent.axes[c].low, extent.axes[c].high],
                    None => [0.0, extent.end_time],
                };
                (spans.iter().map(range).collect(), spans)
            }
        };
        source.spread_over =
            spans.contains(&Variable::Time).then(|| source.spread_over.unwrap_or(extent.end_time));
        let function = Table::new(&source.name, &origin, samples.spline(is_cubic).clone(), &ranges);
        Ok(Self { source, function, ranges, spans, is_cubic })
    }

    /// A spline through unevenly spaced points can swing far beyond them.
    pub(super) fn overshoot(&self) -> Option<f64> {
        /// Of the values' range. At a jump, evenly spaced points give 0.11.
        const ALLOWED: f64 = 0.25;
        let samples = &self.source.samples;
        let middles = samples
            .points
            .as_ref()
            .filter(|_| self.is_cubic)?
            .windows(2)
            .map(|pair| pair[0].midpoint(pair[1]));
        let [low, high] = samples
            .values
            .iter()
            .fold(eldg_mesh::NO_RANGE, |range, &value| eldg_mesh::joined(range, [value; 2]));
        let excess = |value: &f64| (low - value).max(value - high) - 1e-9 * value.abs();
        let values = middles.map(|middle| self.function.value([middle, 0.0, 0.0]));
        values
            .max_by(|one, other| excess(one).total_cmp(&excess(other)))
            .filter(|worst| excess(worst) > ALLOWED * (high - low))
    }
}

/// One `[low, high]` for each argument.
fn given_ranges(
    key: &str,
    value: &mut Value,
    rank: usize,
    origin: &str,
    constants: &Scope,
) -> Result<Vec<[f64; 2]>, Error> {
    let entries = list(value.take());
    let mut pairs: Vec<_> = entries.iter().cloned().map(list).collect();
    if pairs.iter().all(|pair| pair.len() == 1) {
        pairs = vec![entries];
    }
    if pairs.len() != rank || pairs.iter().any(|pair| pair.len() != 2) {
        let example = ["0, 1", "(0, 1), (0, 2)", "(0, 1), (0, 2), (0, 10)"][rank - 1];
        return Err(Error::input(
            key,
            format!("needs two ends for each argument, as {example}, because {origin}"),
        ));
    }
    let ends = |pair: &mut Vec<Value>| {
        let [low, high] =
            [values::number(key, &mut pair[0], constants)?, values::number(key, &mut pair[1], constants)?];
        if (high - low).is_normal() {
            Ok([low, high])
        } else {
            Err(Error::input(key, "needs two different ends for each argument"))
        }
    };
    let ranges = pairs.iter_mut().map(ends).collect();
    *value = pairs.into();
    ranges
}
