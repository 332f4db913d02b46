//! How far a run can be trusted, from two more runs beside it: one with each step halved, and one with the cells
//! halved too. With p the order in time and k the degree,
//!
//! ```text
//! time error  = ‖run − halved steps‖ / (1 − 2⁻ᵖ)          without what wiggles from cell to cell
//! space error = ‖halved steps − halved cells‖ / (1 − 2⁻ᵏ⁻¹)
//! ```

use serde::Serialize;

use crate::error::significant;
use crate::{Error, Scenario, Simulation};

/// Estimates on the scale of `errors.l2`, at the end of the run.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Estimates {
    pub time_error: f64,
    pub space_error: f64,
    /// Which to refine, in a sentence.
    pub advice: String,
}

/// A check in progress, which advances a step at a time so that its caller can show progress and cancel.
pub struct Check {
    run: Simulation,
    halved_steps: Simulation,
    other_mesh: Simulation,
    /// The other mesh has half the cells, since twice as many would be refused.
    is_coarser: bool,
    first_time: f64,
}

impl Check {
    /// Checks the whole of this run, however far it has come; or if its data were changed on the way, what is left.
    pub fn new(simulation: &Simulation) -> Result<Self, Error> {
        let scenario = simulation.scenario();
        let finer = with_cells(scenario, |cells| 2 * cells);
        #[cfg(target_arch = "wasm32")]
        let finer = finer.and_then(|finer| finer.check_page_limits().map(|()| finer));
        let is_coarser = finer.is_err();
        let other = finer.or_else(|_| with_cells(scenario, |cells| cells.div_ceil(2)))?;
        let run = simulation.twin(scenario)?;
        if run.is_altered() && run.is_finished() {
            return Err(crate::error::refuse(
                "this run's data were changed on the way, so only what is left of it can be checked, and it has ended",
            ));
        }
        Ok(Self {
            first_time: run.time(),
            halved_steps: run.clone(),
            other_mesh: simulation.twin(&other)?,
            run,
            is_coarser,
        })
    }

    /// Takes one step of the run, and brings the other two up to it.
    ///
    /// # Errors
    /// One of the three became unstable.
    pub fn advance(&mut self) -> Result<(), Error> {
        let before = self.run.time();
        self.run.step()?;
        let times = [(before + self.run.time()) / 2.0, self.run.time()];
        for twin in [&mut self.halved_steps, &mut self.other_mesh] {
            for time in times {
                while twin.time() < time && !twin.is_finished() {
                    twin.step_toward(time)?;
                }
            }
        }
        Ok(())
    }

    pub fn is_finished(&self) -> bool {
        self.run.is_finished()
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        if self.is_finished() {
            1.0
        } else {
            (self.run.time() - self.first_time) / (self.run.end_time() - self.first_time)
        }
    }

    /// The estimates at the time reached.
    pub fn estimates(&self) -> Result<Estimates, Error> {
        let Self { run, halved_steps, other_mesh, .. } = self;
        let extrapolated = |difference: f64, order: f64| difference / (1.0 - 0.5_f64.powf(order));
        // A coarser mesh errs more than this one, so its distance is a bound as it stands.
        let order = match run.scenario() {
            _ if self.is_coarser => f64::INFINITY,
            // At a shock or a fan's corner, no degree does better than first order.
            scenario if scenario.model.makes_shocks => 1.0,
            scenario => scenario.degree as f64 + 1.0,
        };
        let [whole, in_space] = [other_mesh.distance(run)?.l2, other_mesh.distance(halved_steps)?.l2];
        let time_error =
            extrapolated(run.smooth_distance(halved_steps).max(whole - in_space), run.time_order());
        let space_error = extrapolated(in_space, order).max(run.least_error() - time_error);
        // Each remap smears a little, so more steps can make a result worse, and are then no cure.
        let advice = self.advice([time_error, space_error], in_space < whole);
        Ok(Estimates { time_error, space_error, advice })
    }

    fn advice(&self, [time_error, space_error]: [f64; 2], steps_help: bool) -> String {
        let diagnostics = self.run.diagnostics();
        let remedy = if time_error + space_error <= 1e-12 * diagnostics.max.abs().max(diagnostics.min.abs()) {
            "Both are at the level of rounding.".to_owned()
        } else if time_error <= space_error {
            "The space error leads: use more cells or a higher degree.".to_owned()
        } else if steps_help {
            let half = significant(self.mean_cfl(), 2);
            format!("The time error leads: take shorter steps, such as CFL {half}.")
        } else {
            "Shorter steps would only smear the solution more: use more cells or a higher degree.".to_owned()
        };
        match self.run.is_altered() {
            true => format!(
                "{remedy} Only the error made since t = {} is counted.",
                significant(self.first_time, 4)
            ),
            false => remedy,
        }
    }

    /// The CFL number of the halved steps, on average.
    fn mean_cfl(&self) -> f64 {
        let last = self.run.diagnostics();
        last.cfl / last.step_size * last.time / last.steps as f64 / 2.0
    }
}

fn with_cells(scenario: &Scenario, count: impl Fn(usize) -> usize) -> Result<Scenario, Error> {
    let counts: Vec<_> = scenario.axes.iter().map(|axis| count(axis.cells).to_string()).collect();
    scenario.with("cells", &counts.join(","))
}
