//! What a study found: errors, and the orders `log(e₂ / e₁) / log(h₂ / h₁)` between neighbouring runs.

use serde::Serialize;

use crate::problem::scenario::Cfl;
use crate::run::monitor::Topic;
use crate::{Error, Errors, Scenario, Simulation};

/// Twice the highest order of any integrator. A steeper slope is the onset of an instability.
const MAX_TIME_ORDER: f64 = 8.0;

/// The setting that differs from run to run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Varied {
    Cells,
    Cfl,
}

impl Varied {
    /// The setting's key in a scenario.
    pub fn key(self) -> &'static str {
        match self {
            Self::Cells => "cells",
            Self::Cfl => "cfl",
        }
    }

    pub(super) fn value(self, scenario: &Scenario) -> Result<f64, Error> {
        let cells = scenario.axes[0].cells;
        match self {
            Self::Cells if scenario.axes.iter().all(|axis| axis.cells == cells) => Ok(cells as f64),
            Self::Cells => Err(Error::input("cells", "a study takes one count for all directions of a run")),
            Self::Cfl => {
                fixed_cfl(scenario).ok_or_else(|| Error::input("cfl", "a sweep needs numbers, not auto"))
            }
        }
    }
}

/// What errors are measured against.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Reference {
    /// The scenario's exact solution, or the initial data of a reversed run.
    Exact,
    /// The initial data carried along characteristics.
    Traced,
    FinerMesh,
    SmallerStep,
}

impl Reference {
    pub(super) fn is_run(self) -> bool {
        matches!(self, Self::FinerMesh | Self::SmallerStep)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Norm {
    L1,
    L2,
    Linf,
}

impl Norm {
    pub const ALL: [Self; 3] = [Self::L1, Self::L2, Self::Linf];

    pub fn name(self) -> &'static str {
        ["l1", "l2", "linf"][self as usize]
    }

    pub fn of(self, errors: &Errors) -> f64 {
        [errors.l1, errors.l2, errors.linf][self as usize]
    }
}

/// A number for each norm that has one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Norms {
    pub l1: Option<f64>,
    pub l2: Option<f64>,
    pub linf: Option<f64>,
}

impl Norms {
    pub(super) fn from_fn(value: impl FnMut(Norm) -> Option<f64>) -> Self {
        let [l1, l2, linf] = Norm::ALL.map(value);
        Self { l1, l2, linf }
    }

    pub fn get(&self, norm: Norm) -> Option<f64> {
        [self.l1, self.l2, self.linf][norm as usize]
    }
}

/// One field of a run.
#[derive(Debug, Clone, Serialize)]
pub struct FieldRow {
    #[serde(skip)]
    pub name: String,
    pub reference: Reference,
    pub errors: Option<Errors>,
    pub orders: Option<Norms>,
}

fn by_name<S: serde::Serializer>(fields: &[FieldRow], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(fields.iter().map(|field| (&field.name, field)))
}

/// One run of a study.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Row {
    /// The cells along `x`.
    pub cells: usize,
    /// `None` for `auto`.
    pub cfl: Option<f64>,
    pub steps: u64,
    /// The steps that were shortened because their upstream cells tangled.
    pub cut_steps: u64,
    /// `None` for an unstable run.
    pub errors: Option<Errors>,
    /// Against the row before. A sweep has none beside a run that is past its limit or whose error leaps.
    pub orders: Option<Norms>,
    /// Every field, if there are several. The errors above are the main one's.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "by_name")]
    #[cfg_attr(test, ts(skip))]
    pub fields: Vec<FieldRow>,
    /// The paper's errors for this problem, scheme, degree and mesh, at `paper_cfl`.
    pub paper: Norms,
    pub paper_cfl: Option<f64>,
    /// The predicted stability limit.
    pub stable_cfl: Option<f64>,
    /// The steps were too long to be stable, whether or not the error has had time to grow.
    pub past_limit: bool,
    /// Why the run stopped early.
    pub unstable: Option<String>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Report {
    pub varied: Varied,
    /// That of every run.
    pub scheme: &'static str,
    /// That of the main field.
    pub reference: Reference,
    /// The cells or the CFL number of the reference run, if there is one.
    pub reference_value: Option<f64>,
    /// By rising cells or CFL number.
    pub rows: Vec<Row>,
}

impl Report {
    /// `paper` is the CFL number and the errors that the paper has for this run.
    pub(super) fn add(
        &mut self,
        run: &Simulation,
        fields: Vec<FieldRow>,
        instability: Option<Error>,
        paper: Option<(f64, Norms)>,
    ) {
        let scenario = run.scenario();
        let topics = &run.view().progress.warnings.topics;
        let mut row = Row {
            cells: scenario.axes[0].cells,
            cfl: fixed_cfl(scenario),
            steps: run.steps(),
            cut_steps: run.view().progress.step_history.cut_steps,
            errors: fields[0].errors,
            orders: None,
            fields: if fields.len() > 1 { fields } else { Vec::new() },
            paper: paper.map(|paper| paper.1).unwrap_or_default(),
            paper_cfl: paper.map(|paper| paper.0),
            stable_cfl: run.stable_cfl(),
            past_limit: topics.contains(&Topic::PastLimit) || topics.contains(&Topic::Growth),
            unstable: instability.map(|error| error.to_string()),
            warnings: run.warnings().to_vec(),
        };
        if let Some(before) = self.rows.last() {
            row.orders = self.orders(before, &row, |own| own.errors);
            for n in 0..row.fields.len() {
                row.fields[n].orders = self.orders(before, &row, |own| own.fields[n].errors);
            }
        }
        self.rows.push(row);
    }

    fn orders(&self, before: &Row, row: &Row, errors: impl Fn(&Row) -> Option<Errors>) -> Option<Norms> {
        let size_ratio = match self.varied {
            Varied::Cells => before.cells as f64 / row.cells as f64,
            Varied::Cfl if before.past_limit || row.past_limit => return None,
            Varied::Cfl => row.cfl? / before.cfl?,
        };
        let (before, errors) = (errors(before)?, errors(row)?);
        let is_order = |order: &f64| self.varied == Varied::Cells || order.abs() <= MAX_TIME_ORDER;
        Some(Norms::from_fn(|norm| order(norm.of(&errors) / norm.of(&before), size_ratio).filter(is_order)))
    }
}

/// The power of `size_ratio` that gives `error_ratio`; `None` when an error is zero.
pub(super) fn order(error_ratio: f64, size_ratio: f64) -> Option<f64> {
    Some(error_ratio.ln() / size_ratio.ln()).filter(|order| order.is_finite())
}

pub(super) fn fixed_cfl(scenario: &Scenario) -> Option<f64> {
    match scenario.cfl {
        Cfl::Fixed(cfl) => Some(cfl),
        Cfl::Auto => None,
    }
}
