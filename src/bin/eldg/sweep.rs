//! `eldg sweep --over`: one run for each value of a key, with its last figures and its measurements.

use eldg::{Scenario, Simulation};
use serde::Serialize;
use serde_json::{Value, json};

use crate::arguments::Listing;
use crate::run::step_to_end;
use crate::summary::Summary;
use crate::{Failure, csv, terminal};

#[derive(Serialize)]
struct Row {
    value: Value,
    #[serde(flatten)]
    summary: Summary,
}

pub fn sweep(scenario: &Scenario, key: &str, list: &str, listing: Listing) -> Result<(), Failure> {
    let variants = scenario.variants(key, list)?;
    let start = |(value, variant): &(String, Scenario)| {
        Simulation::new(variant).map_err(|error| Failure::Input(format!("with {key}={value}, {error}")))
    };
    // A refusal of the last value must not wait for all the other runs.
    variants.iter().skip(1).try_for_each(|variant| start(variant).map(drop))?;
    variants[0]
        .1
        .notes()
        .iter()
        .filter(|note| !scenario.notes().contains(note))
        .for_each(|note| terminal::tell("note", note));

    let mut rows = Vec::new();
    for variant @ (value, _) in &variants {
        let (mut run, label) = (start(variant)?, format!("{key}={value}"));
        let (stepping, stopped) = step_to_end(&mut run, &label, |_| {});
        let summary = Summary::new(&run, stepping, stopped.as_ref(), false, true);
        for message in summary.warnings.iter().chain(&summary.unstable) {
            terminal::tell("warning", &format!("{label}: {message}"));
        }
        let number = value.parse().ok().filter(|number: &f64| number.is_finite());
        rows.push(Row { value: number.map_or_else(|| json!(value), Value::from), summary });
    }

    let scheme = Some(variants[0].1.scheme_name())
        .filter(|&first| variants.iter().all(|own| own.1.scheme_name() == first));
    let labels = variants.iter().map(|variant| variant.0.clone());
    let table = Table::new(key, labels.zip(rows.iter().map(|row| row.summary.figures())).collect());
    match listing {
        Listing::Json => terminal::print_json(&json!({ "varied": key, "scheme": scheme, "rows": rows })),
        Listing::Csv => terminal::print(&csv::text(&table.header, &table.cells(csv::as_text, csv::exact))),
        Listing::Text => {
            let rounded = |value| eldg_formula::text::readable(value, 6);
            let header: Vec<_> = table.header.iter().map(String::as_str).collect();
            let note = scheme.map_or(String::new(), |scheme| format!("\n\nEach run is by {scheme}."));
            terminal::print(&(terminal::table(&header, &table.cells(str::to_owned, rounded)) + &note))
        }
    }
}

type Figures = Vec<(String, f64)>;

/// Its columns are those that any run has, since the varied key may add a field or a side.
struct Table {
    header: Vec<String>,
    rows: Vec<(String, Figures)>,
}

impl Table {
    fn new(key: &str, rows: Vec<(String, Figures)>) -> Self {
        let mut header = vec![key.to_owned()];
        for (name, _) in rows.iter().flat_map(|row| &row.1) {
            if !header[1..].contains(name) {
                header.push(name.clone());
            }
        }
        Self { header, rows }
    }

    fn cells(&self, text: fn(&str) -> String, number: fn(f64) -> String) -> Vec<Vec<String>> {
        let line = |(label, figures): &(String, Figures)| {
            let cell = |name: &String| {
                figures.iter().find(|own| own.0 == *name).map_or(String::new(), |own| number(own.1))
            };
            [text(label)].into_iter().chain(self.header[1..].iter().map(cell)).collect()
        };
        self.rows.iter().map(line).collect()
    }
}
