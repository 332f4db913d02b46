//! Studies: one scenario run on several meshes or at several CFL numbers, with each run's error.
//!
//! A study advances one solver step at a time, so that its caller can show progress and cancel.
//! This module is public for the command's sake, and is no part of the stable interface.

mod accuracy;
mod amplification;
mod check;
mod damping;
mod estimate;
mod extrapolation;
pub mod paper;
mod plan;
mod refinement;
mod report;
mod step_log;
mod twins;

use std::collections::VecDeque;

pub use accuracy::{Accuracy, Verdict};
pub use amplification::{Amplification, Wave};
pub use check::Check;
use eldg_mesh::sort::sorted_by;
pub use estimate::{Estimate, Estimates, FieldEstimate, Leading};
use paper::Series;
use report::fixed_cfl;
pub use report::{FieldRow, Norm, Norms, Reference, Report, Row, Varied};
pub use step_log::StepLog;

use super::view::{errors, truth};
use crate::problem::scenario::FieldSettings;
use crate::{Error, Scenario, Simulation};

/// A reference run has this many times the cells a direction of the finest run.
const FINER_MESH: usize = 2;
/// A reference run has the smallest CFL number divided by this.
const SMALLER_STEP: f64 = 5.0;

/// A series of runs in progress.
pub struct Study {
    /// The runs not yet started, the reference run first if there is one.
    waiting: VecDeque<Scenario>,
    running: Option<Simulation>,
    /// The reference run, once it has finished.
    reference: Option<Simulation>,
    /// What each field's errors are against.
    references: Vec<Reference>,
    work_done: f64,
    work_in_all: f64,
    report: Report,
}

impl Series {
    /// The runs of this series on its coarsest meshes, `meshes` of them at most.
    pub fn study(&self, meshes: usize) -> Result<Study, Error> {
        Study::convergence(&self.scenario()?, &self.meshes().take(meshes).collect::<Vec<_>>())
    }
}

impl Study {
    /// Runs the scenario with each of these counts of cells in every direction.
    pub fn convergence(scenario: &Scenario, cells: &[impl ToString]) -> Result<Self, Error> {
        Self::new(scenario, Varied::Cells, cells)
    }

    /// Runs the scenario at each of these CFL numbers.
    pub fn cfl_sweep(scenario: &Scenario, cfl: &[impl ToString]) -> Result<Self, Error> {
        Self::new(scenario, Varied::Cfl, cfl)
    }

    fn new(scenario: &Scenario, varied: Varied, values: &[impl ToString]) -> Result<Self, Error> {
        let key = varied.key();
        let mut runs = Vec::new();
        for value in values {
            let run = scenario.with(key, &value.to_string())?;
            let value = varied.value(&run)?;
            runs.push((value, run));
        }
        let mut runs = sorted_by(runs, |run| run.0);
        runs.dedup_by(|left, right| left.0 == right.0);
        let (Some(&(min, _)), Some(&(max, _))) = (runs.first(), runs.last()) else {
            return Err(Error::input(key, "a study needs at least one value"));
        };
        let mut waiting: VecDeque<_> = runs.into_iter().map(|(_, run)| run).collect();

        let references = references(&waiting[0], varied)?;
        let value = if varied == Varied::Cells { max * FINER_MESH as f64 } else { min / SMALLER_STEP };
        let mut reference_value = references.iter().any(|own| own.is_run()).then_some(value);
        match reference_value.map(|value| scenario.with(key, &value.to_string())) {
            Some(Ok(run)) => waiting.push_front(run),
            Some(Err(error)) if references[0].is_run() => return Err(refuse_reference(key, value, &error)),
            // The main field's errors can still be given.
            Some(Err(_)) | None => reference_value = None,
        }
        let (scheme, reference) = (waiting[0].scheme_name(), references[0]);
        Ok(Self {
            work_in_all: waiting.iter().map(work).sum(),
            waiting,
            running: None,
            reference: None,
            references,
            work_done: 0.0,
            report: Report { varied, scheme, reference, reference_value, rows: Vec::new() },
        })
    }

    /// Refuses a study with a run too large for the page.
    #[cfg(target_arch = "wasm32")]
    pub(crate) fn check_page_limits(&self) -> Result<(), Error> {
        self.waiting.iter().enumerate().try_for_each(|(index, run)| {
            run.check_page_limits().map_err(|error| match self.report.reference_value {
                Some(value) if index == 0 => refuse_reference(self.report.varied.key(), value, &error),
                _ => error,
            })
        })
    }

    /// Starts a run, takes one step of it, or measures it. An unstable run becomes a row that says so.
    ///
    /// # Errors
    /// A run is refused, or the reference run becomes unstable. The study then ends.
    pub fn advance(&mut self) -> Result<(), Error> {
        self.try_advance().inspect_err(|_| {
            self.waiting.clear();
            self.running = None;
        })
    }

    fn try_advance(&mut self) -> Result<(), Error> {
        let Some(running) = &mut self.running else {
            self.running = self.waiting.pop_front().as_ref().map(Simulation::new).transpose()?;
            return Ok(());
        };
        if running.is_finished() {
            return self.record(None);
        }
        match running.step() {
            Err(error @ Error::Unstable { .. }) => self.record(Some(error)),
            outcome => outcome,
        }
    }

    fn record(&mut self, instability: Option<Error>) -> Result<(), Error> {
        let Some(run) = self.running.take() else { return Ok(()) };
        self.work_done += work(run.scenario());
        if self.report.reference_value.is_some() && self.reference.is_none() {
            self.reference = Some(run);
            return instability.map_or(Ok(()), Err);
        }
        let of_field = |(n, &reference): (usize, &Reference)| {
            let view = run.view_of(n);
            let errors = match &self.reference {
                _ if instability.is_some() => None,
                Some(finer) if reference.is_run() => errors::distance(&view, &finer.view_of(n)),
                _ => errors::true_errors(&view),
            };
            FieldRow { name: view.name.into(), reference, errors, orders: None }
        };
        let fields = self.references.iter().enumerate().map(of_field).collect();
        let (scenario, cells) = (run.scenario(), run.scenario().axes[0].cells);
        let series = (self.report.varied == Varied::Cells).then(|| Series::matching(scenario)).flatten();
        let paper = series.map(|series| (series.cfl, Norms::from_fn(|norm| series.error(cells, norm))));
        self.report.add(&run, fields, instability, paper);
        Ok(())
    }

    /// Whether every run has been measured.
    pub fn is_finished(&self) -> bool {
        self.running.is_none() && self.waiting.is_empty()
    }

    /// The fraction of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        if self.is_finished() {
            return 1.0;
        }
        let running = self.running.as_ref().filter(|run| run.end_time() > 0.0);
        let partial = running.map_or(0.0, |run| work(run.scenario()) * run.time() / run.end_time());
        ((self.work_done + partial) / self.work_in_all).min(1.0)
    }

    /// The runs measured so far.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

/// What each field's errors can be measured against.
fn references(scenario: &Scenario, varied: Varied) -> Result<Vec<Reference>, Error> {
    let is_exact = |field: &FieldSettings| {
        scenario.reverse || (field.exact.is_some() && scenario.is_time_of_exact(scenario.end_time))
    };
    let may_trace = (scenario.model.takes("velocity") || scenario.model.makes_shocks)
        && !scenario.fields.iter().all(is_exact);
    let run = may_trace.then(|| Simulation::new(scenario)).transpose()?;
    let of_field = |(n, field)| match varied {
        _ if is_exact(field) => Reference::Exact,
        _ if run.as_ref().is_some_and(|run| truth::why_unknown(&run.view_of(n)).is_none()) => {
            if scenario.is_system() { Reference::Exact } else { Reference::Traced }
        }
        Varied::Cells => Reference::FinerMesh,
        Varied::Cfl => Reference::SmallerStep,
    };
    Ok(scenario.fields.iter().enumerate().map(of_field).collect())
}

fn refuse_reference(key: &str, value: f64, error: &Error) -> Error {
    let cause = format!("with no exact solution the study needs a reference run with {key} = {value}");
    Error::input(key, format!("{cause}, which is refused ({error})"))
}

/// Cells times steps, up to a factor that all runs of a study share.
fn work(scenario: &Scenario) -> f64 {
    let cells: f64 = scenario.axes.iter().map(|axis| axis.cells as f64).product();
    cells * scenario.axes[0].cells as f64 / fixed_cfl(scenario).unwrap_or(1.0)
}
