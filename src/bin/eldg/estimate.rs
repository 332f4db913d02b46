//! The error estimate of `eldg run`, and the search of `--accuracy`.

use eldg::Simulation;
use eldg::study::{Check, Estimate};
use serde::Serialize;
use serde_json::Value;

use crate::source::setting;
use crate::terminal::Progress;

pub fn estimate(mut check: Check) -> Option<Estimate> {
    let progress = Progress::new("checking".into());
    while !check.is_finished() && check.advance().is_ok() {
        progress.set(check.progress());
    }
    check.estimate()
}

/// Where `--accuracy` ended.
#[derive(Serialize)]
pub struct Refined {
    reached: bool,
    /// The refined scenario's keys. Only one of the first three is set.
    cells: Value,
    #[serde(skip_serializing_if = "Value::is_null")]
    cell_size: Value,
    #[serde(skip_serializing_if = "Value::is_null")]
    refinements: Value,
    cfl: Value,
    tolerance: Value,
}

impl Refined {
    pub fn new(run: &Simulation, reached: bool) -> Self {
        let [cell_size, refinements, cfl, tolerance] =
            ["cell_size", "refinements", "cfl", "tolerance"].map(|key| setting(run.scenario(), key));
        Self { reached, cells: run.scenario().cell_counts().into(), cell_size, refinements, cfl, tolerance }
    }

    /// The flags that repeat the run.
    pub fn flags(&self) -> String {
        let cells = match (&self.cells, &self.cell_size) {
            (Value::Array(counts), _) => {
                format!("--cells {}", counts.iter().map(Value::to_string).collect::<Vec<_>>().join("x"))
            }
            (_, Value::Null) => {
                format!("--set refinements={}", self.refinements.as_f64().unwrap_or_default())
            }
            (_, size) => format!("--set cell_size={size}"),
        };
        let steps = [("--cfl ", &self.cfl), ("--set tolerance=", &self.tolerance)];
        let steps = steps.iter().filter_map(|(flag, value)| Some(format!(" {flag}{}", value.as_f64()?)));
        cells + &steps.collect::<String>()
    }
}
