//! Chooses the cells and the steps of one run after another, until the estimated error is small enough.

use eldg_formula::text::readable;

use super::estimate::{Estimate, FieldEstimate, Leading, percentage, worst};
use super::refinement::{finer_cells, shorter_steps, work};
use crate::error::refuse;
use crate::problem::scenario::Cfl;
use crate::run::twin;
use crate::{Error, Scenario, Simulation};

/// No run is started that is predicted to take more cells times steps. It is a minute or a few.
const MAX_WORK: f64 = 2e8;
/// The fractions of the allowed error that the next run aims at, in space and in time.
const AIMS: [f64; 2] = [0.55, 0.25];
/// The least and the most by which one round multiplies the cells a direction.
const GROWTH: [f64; 2] = [1.25, 4.0];
const MAX_ROUNDS: usize = 10;

/// What to do after a run.
pub enum Verdict {
    Reached,
    Refine(Box<Scenario>),
    /// The reason, as a warning.
    OutOfReach(String),
}

/// A search for a run whose estimated error is under a fraction of its standard deviation.
pub struct Accuracy {
    allowed: f64,
    /// For each run so far: its cells a direction, and its relative errors in space and in time.
    rounds: Vec<[f64; 3]>,
}

impl Accuracy {
    /// # Errors
    /// No scenario leads to `first`.
    pub fn new(allowed: f64, first: &Simulation) -> Result<Self, Error> {
        if twin::is_altered(first) {
            return Err(refuse(
                "this run's data were changed on the way, so it cannot be repeated on other cells",
            ));
        }
        Ok(Self { allowed, rounds: Vec::new() })
    }

    /// Judges a finished run by its estimate.
    pub fn judge(&mut self, run: &Simulation, estimate: &Estimate) -> Verdict {
        match self.next(run, estimate) {
            Ok(None) => Verdict::Reached,
            Ok(Some(scenario)) => Verdict::Refine(Box::new(scenario)),
            Err(cause) => {
                let reached = estimate.relative.map_or(String::new(), |relative| {
                    format!(". The estimated error is {}", percentage(relative))
                });
                let asked = readable(self.allowed, 3);
                Verdict::OutOfReach(format!("an accuracy of {asked} was not reached, since {cause}{reached}"))
            }
        }
    }

    fn next(&mut self, run: &Simulation, estimate: &Estimate) -> Result<Option<Scenario>, String> {
        let Some(&FieldEstimate { relative, in_time: time, .. }) =
            estimate.fields.get(worst(&estimate.fields))
        else {
            // Twins fail mostly where a fixed CFL number is too high for them.
            return match run.scenario().cfl {
                Cfl::Fixed(_) => {
                    run.scenario().with("cfl", "auto").map(Some).map_err(|error| error.to_string())
                }
                Cfl::Auto => Err("the error could not be estimated".into()),
            };
        };
        if relative <= self.allowed {
            return Ok(None);
        }
        if estimate.leading.is_none() {
            return Err("the error is already at the level of rounding".into());
        }
        let space = relative - time;
        let scenario = run.scenario();
        self.rounds.push([run.view().mesh.cells_per_direction(), space, time]);
        if self.rounds.len() == MAX_ROUNDS {
            return Err(format!("{MAX_ROUNDS} refinements did not bring the error down to it"));
        }

        // Where shorter steps are no cure, the cells must remove the time error too.
        let [space_gain, time_gain] =
            [space / AIMS[0], time / AIMS[1]].map(|part| (part / self.allowed).max(1.0));
        let needs_cells = estimate.leading != Some(Leading::Steps);
        let space_gain = if needs_cells && time > space { space_gain.max(time_gain) } else { space_gain };

        let (best_order, time_order) = (scenario.space_order(), run.time_order());
        let order = self.observed_order().map_or(best_order, |order| order.clamp(0.5, best_order));
        let growth_at = |order: f64| space_gain.powf(order.recip());
        let work_at = |growth: f64, shortening: f64| {
            work(run, run.steps()) * growth.powi(scenario.axes.len() as i32) * growth.max(shortening)
        };
        // The order rises as the mesh comes to resolve the solution, so the search ends only if a higher one would not do.
        let (least_growth, shortening) =
            (growth_at(best_order.min(2.0 * order)), time_gain.powf(time_order.recip()));
        let mut growth = if space_gain > 1.0 { growth_at(order).clamp(GROWTH[0], GROWTH[1]) } else { 1.0 };
        while growth > GROWTH[0] && (work_at(growth, 1.0) > MAX_WORK || finer_cells(run, growth).is_none()) {
            growth = (growth / GROWTH[0]).max(GROWTH[0]);
        }
        let is_resolved = self.rounds.len() > 1 && relative < 0.1;
        if work_at(growth, shortening.min(GROWTH[1])) > MAX_WORK
            || (is_resolved && work_at(least_growth, shortening) > MAX_WORK)
        {
            let needed = run.view().mesh.describe_refined(growth_at(order));
            return Err(match space_gain > 1.0 {
                true => format!(
                    "at order {} it needs about {needed} cells, which would take too long",
                    readable(order, 2)
                ),
                false => format!(
                    "it needs steps {} times shorter, which would take too long",
                    readable(shortening, 2)
                ),
            });
        }

        // At a fixed CFL number, smaller cells shorten the steps too.
        let by_cells = if scenario.cfl == Cfl::Auto { 1.0 } else { growth };
        let time_gain = (shortening.min(GROWTH[1].powi(2)) / by_cells).powf(time_order);
        let mut changes = vec![finer_cells(run, growth).ok_or("it needs more cells than a run may have")?];
        changes.extend((time_gain > 1.0).then(|| shorter_steps(run, time, time_gain)).flatten());
        let changes: Vec<_> = changes.iter().map(|(key, value)| (*key, value.as_str())).collect();
        scenario.with_all(&changes).map(Some).map_err(|error| error.to_string())
    }

    /// The order in space between the last two meshes.
    fn observed_order(&self) -> Option<f64> {
        let [cells, error, _] = *self.rounds.last()?;
        let before = self.rounds.iter().rfind(|round| round[0] < cells)?;
        super::report::order(error / before[1], before[0] / cells)
    }
}
