//! What `eldg run` prints, as text or as JSON.

use std::time::Duration;

use eldg::study::{Estimate, Estimates};
use eldg::{Error, Errors, Field, Measurements, Simulation};
use serde::Serialize;

use crate::estimate::Refined;
use crate::source::setting;

#[derive(Serialize)]
pub struct Summary {
    pub cells: usize,
    /// The text gives the count only for triangles, where the user did not choose it.
    #[serde(skip)]
    pub shows_count: bool,
    pub steps: u64,
    pub cut_steps: u64,
    pub time: f64,
    /// The wall time of the stepping alone.
    pub seconds: f64,
    pub errors: Option<Errors>,
    pub estimated_error: Option<f64>,
    #[serde(skip)]
    pub estimate: Option<Estimate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub check: Option<Estimates>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<Refined>,
    pub mass_drift: f64,
    pub mass_balance: f64,
    pub min: f64,
    pub max: f64,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "by_name")]
    pub fields: Vec<(String, FieldSummary)>,
    #[serde(flatten)]
    measurements: Measurements,
    pub warnings: Vec<String>,
    /// Why the run stopped early.
    pub unstable: Option<String>,
}

#[derive(Serialize)]
pub struct FieldSummary {
    min: f64,
    max: f64,
    errors: Option<Errors>,
    estimated_error: Option<f64>,
    mass_drift: f64,
    mass_balance: f64,
}

impl FieldSummary {
    pub fn new(field: Field, is_traced: bool) -> Self {
        let eldg::Diagnostics { min, max, errors, mass_drift, mass_balance, .. } = field.diagnostics();
        let errors = errors.or_else(|| is_traced.then(|| field.true_errors()).flatten());
        Self { min, max, errors, estimated_error: None, mass_drift, mass_balance }
    }

    fn line(&self, name: &str) -> String {
        let mut line = format!("{name:<11} {:.4e} to {:.4e}", self.min, self.max);
        line.extend((!self.mass_balance.is_nan()).then(|| format!(", balance {:.2e}", self.mass_balance)));
        line.extend(self.errors.map(|errors| format!(", l2 error {:.2e}", errors.l2)));
        line
    }
}

fn by_name<S: serde::Serializer>(
    fields: &[(String, FieldSummary)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(fields.iter().map(|(name, field)| (name, field)))
}

impl Summary {
    /// With `is_traced`, errors are found by tracing where no formula gives them.
    pub fn new(
        run: &Simulation,
        stepping: Duration,
        stopped: Option<&Error>,
        is_traced: bool,
        is_measured: bool,
    ) -> Self {
        let (diagnostics, mut warnings) = (run.diagnostics(), run.warnings().to_vec());
        let traces_main = is_traced || !setting(run.scenario(), "exact").is_null();
        let errors = diagnostics.errors.or_else(|| traces_main.then(|| run.true_errors()).flatten());
        if is_traced && errors.is_none() {
            let reason = run
                .why_no_true_errors()
                .unwrap_or("the true solution is not finite, or too finely structured to trace".into());
            warnings.push(format!("{reason}; see the estimate, or try eldg converge"));
        }
        let measurements = if is_measured { run.measurements() } else { Measurements::default() };
        let undefined =
            measurements.iter().filter(|(name, value)| !value.is_finite() && name.starts_with("integrals."));
        warnings.extend(
            undefined.map(|(name, _)| {
                format!("`{name}` has no value, since its formula is not finite everywhere.")
            }),
        );
        // A fluid is given by its velocity and its pressure, so it is reported by them too.
        let is_fluid = matches!(setting(run.scenario(), "model").as_str(), Some("gas" | "shallow-water"));
        Self {
            cells: run.cells().iter().product(),
            shows_count: run.has_triangles(),
            steps: diagnostics.steps,
            cut_steps: diagnostics.cut_steps,
            time: diagnostics.time,
            seconds: stepping.as_secs_f64(),
            errors,
            estimated_error: None,
            estimate: None,
            check: None,
            accuracy: None,
            mass_drift: diagnostics.mass_drift,
            mass_balance: diagnostics.mass_balance,
            min: diagnostics.min,
            max: diagnostics.max,
            fields: (run
                .fields_to_write(is_fluid)
                .into_iter()
                .filter(|field| field.name() != "bed" || !is_fluid))
            .filter(|_| run.scenario().fields().ne(["u"]))
            .map(|field| (field.name().into(), FieldSummary::new(field, is_traced)))
            .collect(),
            measurements,
            warnings,
            unstable: stopped.map(Error::to_string),
        }
    }

    /// The numbers for a row of a table, under the dotted names that they have in JSON.
    pub fn figures(&self) -> Vec<(String, f64)> {
        let of_field = |prefix: String, [min, max, drift]: [f64; 3], errors: Option<Errors>| {
            let errors = errors
                .into_iter()
                .flat_map(|own| [("errors.l1", own.l1), ("errors.l2", own.l2), ("errors.linf", own.linf)]);
            let all = [("min", min), ("max", max), ("mass_drift", drift)].into_iter().chain(errors);
            all.map(move |(name, value)| (format!("{prefix}{name}"), value))
        };
        let mut figures = vec![("steps".into(), self.steps as f64), ("time".into(), self.time)];
        figures.extend(of_field(String::new(), [self.min, self.max, self.mass_drift], self.errors));
        for (name, own) in self.fields.iter().skip(1) {
            figures.extend(of_field(
                format!("fields.{name}."),
                [own.min, own.max, own.mass_drift],
                own.errors,
            ));
        }
        figures.extend(self.measurements.iter());
        figures
    }

    /// With `shows_parts`, the errors in time and in space are given too.
    pub fn add_estimate(&mut self, estimate: &Estimate, shows_parts: bool) {
        (self.estimate, self.estimated_error) = (Some(estimate.clone()), estimate.error);
        self.check = estimate.parts.clone().filter(|_| shows_parts);
        for ((_, field), own) in self.fields.iter_mut().zip(&estimate.fields) {
            field.estimated_error = Some(own.error);
        }
    }

    pub fn results(&self) -> String {
        let cut = if self.cut_steps > 0 { format!(" ({} cut)", self.cut_steps) } else { String::new() };
        let mut lines = vec![
            format!("time        {}", self.time),
            format!("steps       {}{cut}", self.steps),
            format!("seconds     {:.3}", self.seconds),
            format!("range       {:.4e} to {:.4e}", self.min, self.max),
            format!("mass drift  {:.2e}, balance {:.2e}", self.mass_drift, self.mass_balance),
        ];
        if self.shows_count {
            lines.insert(1, format!("triangles   {}", self.cells));
        }
        if let Some(Errors { l1, l2, linf, .. }) = self.errors {
            lines.push(format!("errors      l1 {l1:.2e}, l2 {l2:.2e}, linf {linf:.2e}"));
        }
        lines.extend(self.fields.iter().skip(1).map(|(name, field)| field.line(name)));
        let width = self.measurements.iter().map(|entry| entry.0.chars().count()).max().unwrap_or(0);
        lines.extend(self.measurements.iter().map(|(name, value)| format!("{name:width$}  {value:.6e}")));
        lines.join("\n")
    }

    /// The lines that follow the results, if there are any.
    pub fn estimates(&self) -> Option<String> {
        let mut lines = Vec::new();
        if let Some(Estimate { error, line, .. }) = &self.estimate {
            let size = error.map_or(String::new(), |error| format!("l2 {error:.1e}. "));
            lines.push(format!("estimate    {size}{line}"));
        }
        for (name, field) in self.fields.iter().skip(1) {
            lines.extend(field.estimated_error.map(|error| format!("            l2 {error:.1e} in {name}")));
        }
        if let Some(refined) = &self.accuracy {
            lines.push(format!("refined to  {}", refined.flags()));
        }
        if let Some(Estimates { time_error, space_error, advice }) = &self.check {
            lines.push(format!(
                "check       time error {time_error:.1e}, space error {space_error:.1e}, in l2"
            ));
            lines.push(format!("            {advice}"));
        }
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}
