//! What `eldg run` prints, as text or as JSON.

use eldg::study::{Estimate, Estimates};
use eldg::{Errors, Field};
use serde::Serialize;

use crate::estimate::Refined;

#[derive(Serialize)]
pub struct Summary<'a> {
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
    pub estimate: Option<&'a Estimate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub check: Option<&'a Estimates>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<Refined>,
    pub mass_drift: f64,
    pub mass_balance: f64,
    pub min: f64,
    pub max: f64,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "by_name")]
    pub fields: Vec<(&'a str, FieldSummary)>,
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
        let mut line =
            format!("{name:<11} {:.4e} to {:.4e}, balance {:.2e}", self.min, self.max, self.mass_balance);
        line.extend(self.errors.map(|errors| format!(", l2 error {:.2e}", errors.l2)));
        line
    }
}

fn by_name<S: serde::Serializer>(fields: &[(&str, FieldSummary)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(fields.iter().map(|(name, field)| (name, field)))
}

impl<'a> Summary<'a> {
    /// With `shows_parts`, the errors in time and in space are given too.
    pub fn add_estimate(&mut self, estimate: &'a Estimate, shows_parts: bool) {
        (self.estimate, self.estimated_error) = (Some(estimate), estimate.error);
        self.check = estimate.parts.as_ref().filter(|_| shows_parts);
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
        lines.join("\n")
    }

    /// The lines that follow the results, if there are any.
    pub fn estimates(&self) -> Option<String> {
        let mut lines = Vec::new();
        if let Some(Estimate { error, line, .. }) = self.estimate {
            let size = error.map_or(String::new(), |error| format!("l2 {error:.1e}. "));
            lines.push(format!("estimate    {size}{line}"));
        }
        for (name, field) in self.fields.iter().skip(1) {
            lines.extend(field.estimated_error.map(|error| format!("            l2 {error:.1e} in {name}")));
        }
        if let Some(refined) = &self.accuracy {
            lines.push(format!("refined to  {}", refined.flags()));
        }
        if let Some(Estimates { time_error, space_error, advice }) = self.check {
            lines.push(format!(
                "check       time error {time_error:.1e}, space error {space_error:.1e}, in l2"
            ));
            lines.push(format!("            {advice}"));
        }
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}
