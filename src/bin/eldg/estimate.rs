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
    cells: Vec<usize>,
    cfl: Value,
    tolerance: Value,
}

impl Refined {
    pub fn new(run: &Simulation, reached: bool) -> Self {
        let [cfl, tolerance] = ["cfl", "tolerance"].map(|key| setting(run.scenario(), key));
        Self { reached, cells: run.cells(), cfl, tolerance }
    }

    /// The flags that repeat the run.
    pub fn flags(&self) -> String {
        let cells: Vec<_> = self.cells.iter().map(ToString::to_string).collect();
        let steps = [("--cfl ", &self.cfl), ("--set tolerance=", &self.tolerance)];
        let steps = steps.iter().filter_map(|(flag, value)| Some(format!(" {flag}{}", value.as_f64()?)));
        format!("--cells {}{}", cells.join("x"), steps.collect::<String>())
    }
}
