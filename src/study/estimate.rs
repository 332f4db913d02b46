//! An error estimate as users see it: its size beside the solution, what leads, and what to do.

use std::collections::BTreeMap;

use serde::Serialize;

use super::refinement::{finer_cells, shorter_steps};
use super::twins::Findings;
use crate::error::{readable, significant};
use crate::simulation::twin;
use crate::{Error, Simulation};

/// An error of this fraction of the solution's standard deviation is a warning.
const LARGE: f64 = 0.25;
/// An error of this fraction of the solution's size is rounding.
const ROUNDING: f64 = 1e-12;

/// Estimates on the scale of `errors.l2`, at the end of the run.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Estimates {
    pub time_error: f64,
    pub space_error: f64,
    /// Which to refine, in a sentence.
    pub advice: String,
}

/// What makes most of an error.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Leading {
    Mesh,
    Steps,
}

/// The estimated error of a run. Only `line` and `warning` are given if it could not be confirmed.
#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Estimate {
    /// In space and time together, on the scale of `errors.l2`.
    pub error: Option<f64>,
    /// The error over the solution's standard deviation.
    pub relative: Option<f64>,
    /// Absent at the level of rounding.
    pub leading: Option<Leading>,
    /// Such as "Error about 0.3%, mostly from the mesh".
    pub line: String,
    /// For an estimate that is large or not confirmed.
    pub warning: Option<String>,
    pub parts: Option<Estimates>,
    /// The scenario keys that halve the cells' width or the steps, whichever leads, if that can be done.
    #[cfg_attr(test, ts(type = "Record<string, string> | null"))]
    pub refine: Option<BTreeMap<&'static str, String>>,
}

impl Estimate {
    /// `since` is the time from which errors were counted, if not from the start.
    pub(super) fn new(run: &Simulation, findings: Findings, since: Option<f64>) -> Self {
        let Findings { time_error, space_error, steps_help, deviations } = findings;
        let error = time_error + space_error;
        let [mean, deviation] = twin::mean_and_deviation(run);
        let size = mean.hypot(deviation);
        let rounding = ROUNDING * size.max(deviations[1]);
        // A solution that is uniform to within its error is measured by its earlier variation, or by its size.
        let scale = match deviations {
            _ if deviation > 2.0 * error.max(rounding) => deviation,
            [first, largest] if first > rounding || largest > 2.0 * error.max(rounding) => {
                largest.max(deviation)
            }
            _ => size,
        };
        let relative = if error > 0.0 { error / scale.max(error / 10.0) } else { 0.0 };

        let gain = twin::time_order(run).exp2();
        let steps = shorter_steps(run, time_error / scale, gain).filter(|_| steps_help);
        let (leading, remedy, change) = match steps {
            _ if error <= rounding => (None, "Both are at the level of rounding.".to_owned(), None),
            Some((key, value)) if time_error > space_error => {
                let name = if key == "cfl" { "CFL" } else { key };
                let remedy = format!("The time error leads: take shorter steps, such as {name} {value}.");
                (Some(Leading::Steps), remedy, Some((key, value)))
            }
            _ => {
                let cause = match time_error > space_error {
                    true => "Shorter steps alone would not help",
                    false => "The space error leads",
                };
                let remedy = format!("{cause}: use more cells or a higher degree.");
                (Some(Leading::Mesh), remedy, finer_cells(run.scenario(), 2.0))
            }
        };

        let since = since.map(|time| significant(time, 4));
        let counted = since.map_or(String::new(), |time| format!(" since t = {time}"));
        let amount = format!("about {}{counted}", percentage(relative));
        let (line, cure) = match leading {
            None => (format!("Error{counted} at the level of rounding"), ""),
            Some(Leading::Mesh) => (format!("Error {amount}, mostly from the mesh"), "Use more cells"),
            Some(Leading::Steps) => (format!("Error {amount}, mostly from the steps"), "Take shorter steps"),
        };
        let warning = (leading.is_some() && relative >= LARGE).then(|| {
            format!(
                "the estimated error is large, about {} of the solution's variation. {cure}",
                percentage(relative)
            )
        });
        let advice = match since {
            Some(time) => format!("{remedy} Only the error made since t = {time} is counted."),
            None => remedy,
        };
        Self {
            error: Some(error),
            relative: Some(relative),
            leading,
            line,
            warning,
            parts: Some(Estimates { time_error, space_error, advice }),
            refine: change.map(|change| [change].into()),
        }
    }

    pub(super) fn unconfirmed(error: &Error) -> Self {
        Self { line: "Error not confirmed".into(), warning: Some(error.to_string()), ..Self::default() }
    }
}

/// A fraction to the one or two digits that an estimate is worth.
pub(super) fn percentage(fraction: f64) -> String {
    format!("{}%", readable(100.0 * fraction, if fraction < 0.1 { 1 } else { 2 }))
}
