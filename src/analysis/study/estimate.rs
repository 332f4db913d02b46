//! An error estimate as users see it: its size relative to the solution, its main cause, and what to do.

use std::collections::BTreeMap;

use eldg_formula::text::{readable, significant};
use serde::Serialize;

use super::extrapolation::TwinErrors;
use super::refinement::{finer_cells, shorter_steps};
use crate::run::twin;
use crate::{Error, Simulation};

/// An error of this fraction of the solution's standard deviation raises a warning.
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

/// The main cause of an error.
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
    /// Of the main field, in space and time together, on the scale of `errors.l2`.
    pub error: Option<f64>,
    /// The largest ratio of a field's error to its standard deviation. The texts below are about that field.
    pub relative: Option<f64>,
    /// Absent at the level of rounding.
    pub leading: Option<Leading>,
    /// Such as "Error about 0.3%, mostly from the mesh".
    pub line: String,
    /// For an estimate that is large or not confirmed.
    pub warning: Option<String>,
    pub parts: Option<Estimates>,
    /// The main one comes first.
    pub fields: Vec<FieldEstimate>,
    /// The scenario keys that halve the cells' width or the steps, whichever leads, if that can be done.
    #[cfg_attr(test, ts(type = "Record<string, string> | null"))]
    pub refine: Option<BTreeMap<&'static str, String>>,
}

/// The estimated error of one field.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FieldEstimate {
    /// On the scale of `errors.l2`.
    pub error: f64,
    /// As fractions of the field's standard deviation: the whole error, and its part that comes from the steps.
    pub relative: f64,
    pub in_time: f64,
    is_rounding: bool,
}

impl FieldEstimate {
    fn new(run: &Simulation, field: usize, errors: TwinErrors) -> Self {
        let TwinErrors { time_error, space_error, deviations, .. } = errors;
        let error = time_error + space_error;
        let [mean, deviation] = twin::mean_and_deviation(field, run);
        let size = mean.hypot(deviation);
        let rounding = ROUNDING * size.max(deviations[1]).max(twin::sensitivity(field, run));
        // Where the solution is uniform to within its error, the scale is its earlier variation, or else its magnitude.
        let scale = match deviations {
            _ if deviation > 2.0 * error.max(rounding) => deviation,
            [first, largest] if first > rounding || largest > 2.0 * error.max(rounding) => {
                largest.max(deviation)
            }
            _ => size,
        };
        let [relative, in_time] =
            [error, time_error].map(|part| if part > 0.0 { part / scale.max(error / 10.0) } else { 0.0 });
        Self { error, relative, in_time, is_rounding: error <= rounding }
    }
}

/// The index of the field with the largest relative error.
pub(super) fn worst(fields: &[FieldEstimate]) -> usize {
    let weight = |n: usize| if fields[n].is_rounding { 0.0 } else { fields[n].relative };
    (0..fields.len()).fold(0, |worst, n| if weight(n) > weight(worst) { n } else { worst })
}

impl Estimate {
    /// `since` is the time from which errors were counted, if that is not the start.
    pub(super) fn new(run: &Simulation, twin_errors: &[TwinErrors], since: Option<f64>) -> Self {
        let fields: Vec<_> =
            twin_errors.iter().enumerate().map(|(n, &found)| FieldEstimate::new(run, n, found)).collect();
        let FieldEstimate { relative, in_time, is_rounding, .. } = fields[worst(&fields)];
        let TwinErrors { time_error, space_error, steps_help, damped, .. } = twin_errors[worst(&fields)];
        let name = &run.scenario().fields[worst(&fields)].terms.name;
        let (place, subject) = match fields.len() {
            1 => (String::new(), "the solution's variation".into()),
            _ => (format!(" in {name}"), format!("the variation of {name}")),
        };

        let gain = run.time_order().exp2();
        let steps = shorter_steps(run, in_time, gain).filter(|_| steps_help);
        let (leading, remedy, change) = match steps {
            _ if is_rounding => (None, "Both are at the level of rounding.".to_owned(), None),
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
                (Some(Leading::Mesh), remedy, finer_cells(run, 2.0))
            }
        };

        let since = since.map(|time| significant(time, 4));
        let counted = since.map_or(String::new(), |time| format!(" since t = {time}"));
        let amount = format!("about {}{place}{counted}", percentage(relative));
        let (line, cure) = match leading {
            None => (format!("Error{counted} at the level of rounding"), ""),
            Some(Leading::Mesh) => (format!("Error {amount}, mostly from the mesh"), "Use more cells"),
            Some(Leading::Steps) => (format!("Error {amount}, mostly from the steps"), "Take shorter steps"),
        };
        let size = format!("about {} of {subject}", percentage(relative));
        let warning = match damped {
            Some(damped) => {
                Some(format!("the estimated error is large, {size}: {}", damped.warning(worst(&fields), run)))
            }
            None => (leading.is_some() && relative >= LARGE)
                .then(|| format!("the estimated error is large, {size}. {cure}")),
        };
        let advice = match since {
            Some(time) => format!("{remedy} Only the error made since t = {time} is counted."),
            None => remedy,
        };
        let main = twin_errors[0];
        Self {
            error: Some(fields[0].error),
            relative: Some(relative),
            leading,
            line,
            warning,
            parts: Some(Estimates { time_error: main.time_error, space_error: main.space_error, advice }),
            fields,
            refine: change.map(|change| [change].into()),
        }
    }

    pub(super) fn unconfirmed(error: &Error) -> Self {
        Self { line: "Error not confirmed".into(), warning: Some(error.to_string()), ..Self::default() }
    }
}

/// A percentage with the one or two digits that an estimate justifies.
pub(super) fn percentage(fraction: f64) -> String {
    format!("{}%", readable(100.0 * fraction, if fraction < 0.1 { 1 } else { 2 }))
}
