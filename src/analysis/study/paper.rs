//! The 180 errors in the six tables of Cai, Qiu and Yang, and ours beside them.
//!
//! `paper.csv` corrects their misprints, which `docs/validation.md` lists. Its `recorded` column has reference values
//! for some rows. The tests keep our errors close to those, so that a change of convention shows.

use serde::Serialize;

use super::report::order;
use super::{Norm, Report};
use crate::{Error, Scenario};

/// An error of ours may be this many times the paper's.
pub const TOLERANCE: f64 = 1.25;
/// The meshes of each series that a quick check runs.
pub const COARSE_MESHES: usize = 2;

/// One scheme and degree on one problem, over a range of meshes.
#[derive(Debug, Clone, Serialize)]
pub struct Series {
    pub preset: &'static str,
    pub scheme: &'static str,
    pub degree: usize,
    pub cfl: f64,
    #[serde(skip)]
    integrator: &'static str,
    #[serde(skip)]
    end_time: &'static str,
    #[serde(skip)]
    entries: Vec<TableEntry>,
}

#[derive(Debug, Clone, Copy)]
struct TableEntry {
    cells: usize,
    norm: Norm,
    paper: f64,
    recorded: Option<f64>,
}

/// One entry of a table beside our result, which is `None` if the run became unstable.
#[derive(Debug, Clone, Serialize)]
pub struct Comparison {
    pub cells: usize,
    pub norm: Norm,
    pub error: Option<f64>,
    pub order: Option<f64>,
    pub paper: f64,
    pub paper_order: Option<f64>,
    /// Released under this name in `eldg reproduce --json`.
    #[serde(rename = "independent")]
    pub recorded: Option<f64>,
    /// Ours over the paper's.
    pub ratio: Option<f64>,
    pub passed: bool,
}

impl Series {
    /// Every series, in the order of the paper's tables.
    pub fn all() -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for line in include_str!("paper.csv").lines().skip(1) {
            let (mut series, entry) = Self::parse(line).expect("paper.csv is well formed");
            let name = |series: &Self| (series.preset, series.scheme, series.degree);
            match all.iter_mut().find(|known| name(known) == name(&series)) {
                Some(known) => known.entries.push(entry),
                None => {
                    series.entries.push(entry);
                    all.push(series);
                }
            }
        }
        all
    }

    fn parse(line: &'static str) -> Option<(Self, TableEntry)> {
        let [preset, scheme, degree, cfl, integrator, end_time, cells, norm, paper, recorded] =
            line.split(',').collect::<Vec<_>>().try_into().ok()?;
        let (degree, cfl) = (degree.parse().ok()?, cfl.parse().ok()?);
        let entry = TableEntry {
            cells: cells.parse().ok()?,
            norm: Norm::ALL.into_iter().find(|known| known.name() == norm)?,
            paper: paper.parse().ok()?,
            recorded: recorded.parse().ok(),
        };
        Some((Self { preset, scheme, degree, cfl, integrator, end_time, entries: Vec::new() }, entry))
    }

    /// The series that differs from this scenario in nothing but the mesh and the time stepping.
    pub(super) fn matching(scenario: &Scenario) -> Option<Self> {
        let is_square = scenario.axes.iter().all(|axis| axis.cells == scenario.axes[0].cells);
        let mut candidates =
            Self::all().into_iter().filter(|series| is_square && series.degree == scenario.degree);
        candidates
            .find(|series| series.scenario().is_ok_and(|theirs| theirs.differs_only_in_resolution(scenario)))
    }

    pub(super) fn error(&self, cells: usize, norm: Norm) -> Option<f64> {
        self.entries.iter().find(|entry| (entry.cells, entry.norm) == (cells, norm)).map(|entry| entry.paper)
    }

    pub(super) fn scenario(&self) -> Result<Scenario, Error> {
        let (degree, cfl) = (self.degree.to_string(), self.cfl.to_string());
        let mut settings =
            vec![("degree", &*degree), ("scheme", self.scheme), ("cfl", &*cfl), ("end_time", self.end_time)];
        if !self.integrator.is_empty() {
            settings.push(("integrator", self.integrator));
        }
        Scenario::preset(self.preset)?.with_all(&settings)
    }

    /// The cells a direction of each run, coarsest first.
    pub(super) fn meshes(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().filter(|entry| entry.norm == self.entries[0].norm).map(|entry| entry.cells)
    }

    /// The entries for the meshes that the study has run.
    pub fn compare(&self, report: &Report) -> Vec<Comparison> {
        let compare = |(index, entry): (usize, &TableEntry)| {
            let row = report.rows.iter().find(|row| row.cells == entry.cells)?;
            let before = self.entries[..index].last().filter(|before| before.norm == entry.norm);
            let error = row.errors.map(|errors| entry.norm.of(&errors));
            let ratio = error.map(|error| error / entry.paper);
            Some(Comparison {
                cells: entry.cells,
                norm: entry.norm,
                error,
                order: row.orders.and_then(|orders| orders.get(entry.norm)),
                paper: entry.paper,
                paper_order: before.and_then(|before| {
                    order(entry.paper / before.paper, before.cells as f64 / entry.cells as f64)
                }),
                recorded: entry.recorded,
                ratio,
                passed: ratio.is_some_and(|ratio| ratio <= TOLERANCE),
            })
        };
        self.entries.iter().enumerate().filter_map(compare).collect()
    }
}
