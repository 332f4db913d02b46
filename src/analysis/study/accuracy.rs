//! Chooses the cells and the steps of one run after another, until the estimated error is small enough.

use eldg_formula::text::readable;

use super::estimate::{Estimate, FieldEstimate, Leading, percentage, worst};
use super::refinement::{finer_cells, shorter_steps, work};
use crate::error::refuse;
use crate::problem::scenario::Cfl;
use crate::run::twin;
use crate::{Error, Scenario, Simulation};

/// No run is started that is predicted to take more cells times steps than this, which is a few minutes at most.
const MAX_WORK: f64 = 2e8;
/// The fractions of the allowed error that the next run aims at. They sum to less than 1, since the prediction is
/// inexact.
const SPACE_AIM: f64 = 0.55;
const TIME_AIM: f64 = 0.25;
/// Bounds on one round's refinement factor. Less would waste a run, and more would trust the observed order too far.
const MIN_GROWTH: f64 = 1.25;
const MAX_GROWTH: f64 = 4.0;
/// Ends a search whose error does not fall.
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
    rounds: Vec<Round>,
}

struct Round {
    cells_per_direction: f64,
    space_error: f64,
}

impl Accuracy {
    /// # Errors
    /// `first` was altered, so no scenario reproduces it.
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
        self.rounds
            .push(Round { cells_per_direction: run.view().mesh.cells_per_direction(), space_error: space });
        if self.rounds.len() == MAX_ROUNDS {
            return Err(format!("{MAX_ROUNDS} refinements did not bring the error down to it"));
        }

        // Where shorter steps do not help, finer cells must remove the time error too.
        let [space_gain, time_gain] =
            [space / SPACE_AIM, time / TIME_AIM].map(|part| (part / self.allowed).max(1.0));
        let needs_cells = estimate.leading != Some(Leading::Steps);
        let space_gain = if needs_cells && time > space { space_gain.max(time_gain) } else { space_gain };

        let (best_order, time_order) = (scenario.space_order(), run.time_order());
        let order = self.observed_order().map_or(best_order, |order| order.clamp(0.5, best_order));
        let growth_at = |order: f64| space_gain.powf(order.recip());
        let work_at = |growth: f64, shortening: f64| {
            work(run, run.steps()) * growth.powi(scenario.axes.len() as i32) * growth.max(shortening)
        };
        // The order rises as the mesh comes to resolve the solution, so give up only if a higher order would cost too
        // much too.
        let (growth_at_best, shortening) =
            (growth_at(best_order.min(2.0 * order)), time_gain.powf(time_order.recip()));
        let mut growth = if space_gain > 1.0 { growth_at(order).clamp(MIN_GROWTH, MAX_GROWTH) } else { 1.0 };
        while growth > MIN_GROWTH && (work_at(growth, 1.0) > MAX_WORK || finer_cells(run, growth).is_none()) {
            growth = (growth / MIN_GROWTH).max(MIN_GROWTH);
        }
        let is_resolved = self.rounds.len() > 1 && relative < 0.1;
        if work_at(growth, shortening.min(MAX_GROWTH)) > MAX_WORK
            || (is_resolved && work_at(growth_at_best, shortening) > MAX_WORK)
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
        let time_gain = (shortening.min(MAX_GROWTH.powi(2)) / by_cells).powf(time_order);
        let mut changes = vec![finer_cells(run, growth).ok_or("it needs more cells than a run may have")?];
        changes.extend((time_gain > 1.0).then(|| shorter_steps(run, time, time_gain)).flatten());
        let changes: Vec<_> = changes.iter().map(|(key, value)| (*key, value.as_str())).collect();
        scenario.with_all(&changes).map(Some).map_err(|error| error.to_string())
    }

    /// The order in space between the last two meshes.
    fn observed_order(&self) -> Option<f64> {
        let Round { cells_per_direction: cells, space_error } = *self.rounds.last()?;
        let before = self.rounds.iter().rfind(|round| round.cells_per_direction < cells)?;
        super::report::order(space_error / before.space_error, before.cells_per_direction / cells)
    }
}
