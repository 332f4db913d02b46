//! The fields, the history and the measurements as CSV, with every digit that a number needs to be read back exactly.

use std::io::{self, Write};

use eldg::{Diagnostics, Measurements, Simulation};

use crate::source::setting;

/// The most samples along one side of a 2D field.
const MAX_SIDE: usize = 8192;

pub fn second_coordinate(simulation: &Simulation) -> &'static str {
    if setting(simulation.scenario(), "model") == "vlasov-poisson" { "v" } else { "y" }
}

/// Writes enough points per cell to determine its polynomial: with both ends in 1D, and evenly spread in 2D.
pub fn write_field(simulation: &Simulation, has_derived: bool, file: &mut dyn Write) -> io::Result<()> {
    let points = simulation.scenario().polynomial_degree().unwrap_or(0) + 1;
    // A name is letters, digits and underscores, and starts with a letter, so no spreadsheet takes it for a formula.
    let fields = simulation.fields_to_write(has_derived);
    let mut names: Vec<_> = fields.iter().map(|field| field.name()).collect();
    if simulation.scenario().fields().eq(["u"]) {
        names[0] = "value";
    }
    let names = names.join(",");
    if let Some(rows) = simulation.points_in_triangles(has_derived) {
        writeln!(file, "x,y,{names}")?;
        return rows.chunks(2 + fields.len()).try_for_each(|row| write_row(file, row.iter().copied()));
    }
    let [columns, rows] = simulation.cells()[..] else {
        let curves: Vec<_> = fields.iter().map(|field| field.curve(points.max(2))).collect();
        writeln!(file, "x,{names}")?;
        let row = |(n, &x): (usize, &f64)| {
            write_row(file, [x].into_iter().chain(curves.iter().map(|curve| curve.value[n])))
        };
        return curves[0].x.iter().enumerate().try_for_each(row);
    };
    let [width, height] = [columns, rows].map(|cells| (cells * points).min(MAX_SIDE));
    let fields: Vec<_> = fields
        .iter()
        .map(|field| field.samples(width, height))
        .collect::<Result<_, _>>()
        .map_err(io::Error::other)?;
    writeln!(file, "x,{},{names}", second_coordinate(simulation))?;
    (0..width * height).try_for_each(|n| {
        let place = [fields[0].x[n % width], fields[0].y[n / width]];
        write_row(file, place.into_iter().chain(fields.iter().map(|field| field.values[n])))
    })
}

pub fn write_history(history: &[Diagnostics], file: &mut dyn Write) -> io::Result<()> {
    if let Some(first) = history.first() {
        writeln!(file, "{}", columns(first).map(|(name, _)| name).collect::<Vec<_>>().join(","))?;
    }
    history.iter().try_for_each(|row| write_row(file, columns(row).map(|(_, value)| value)))
}

/// Each with its time.
pub fn write_measurements(series: &[(f64, Measurements)], file: &mut dyn Write) -> io::Result<()> {
    let names = series.iter().take(1).flat_map(|first| first.1.iter().map(|entry| entry.0));
    file.write_all(text(&["time".into()].into_iter().chain(names).collect::<Vec<_>>(), &[]).as_bytes())?;
    series.iter().try_for_each(|(time, own)| {
        write_row(file, [*time].into_iter().chain(own.iter().map(|entry| entry.1)))
    })
}

/// A table, with quotes round the cells that need them. A heading must start with a letter, as a key does.
pub fn text(header: &[String], rows: &[Vec<String>]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = [header]
        .into_iter()
        .chain(rows.iter().map(Vec::as_slice))
        .try_for_each(|row| writer.write_record(row));
    written.expect("the rows are as long as the header");
    String::from_utf8_lossy(&writer.into_inner().expect("writing to memory cannot fail")).into()
}

/// What the user typed, with an apostrophe before it if a spreadsheet would take it for a formula or a date.
pub fn as_text(typed: &str) -> String {
    let is_safe = typed.parse::<f64>().is_ok() || typed.starts_with(char::is_alphabetic);
    if is_safe { typed.into() } else { format!("'{typed}") }
}

pub fn exact(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e15 { value.to_string() } else { format!("{value:?}") }
}

/// The columns that apply to the model.
fn columns(row: &Diagnostics) -> impl Iterator<Item = (&'static str, f64)> {
    let always = [
        ("time", row.time),
        ("mass", row.mass),
        ("l1", row.l1),
        ("l2", row.l2),
        ("min", row.min),
        ("max", row.max),
    ];
    let by_model = [
        ("energy", row.energy),
        ("entropy", row.entropy),
        ("enstrophy", row.enstrophy),
        ("field_x_l2", row.field_x_l2),
        ("field_y_l2", row.field_y_l2),
    ];
    always.into_iter().chain(by_model.into_iter().filter_map(|(name, value)| Some((name, value?))))
}

fn write_row(file: &mut dyn Write, values: impl IntoIterator<Item = f64>) -> io::Result<()> {
    for (column, value) in values.into_iter().enumerate() {
        write!(file, "{}{value:?}", if column == 0 { "" } else { "," })?;
    }
    writeln!(file)
}
