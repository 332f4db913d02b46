//! The scenario keys that make the cells smaller or the steps shorter.

use crate::error::readable;
use crate::scenario::Cfl;
use crate::simulation::twin;
use crate::{Scenario, Simulation};

/// A scenario key and its new value, as typed.
pub(super) type Change = (&'static str, String);

/// Cells that are `factor` times smaller across, unless they would be refused.
pub(super) fn finer_cells(scenario: &Scenario, factor: f64) -> Option<Change> {
    let cells = twin::scaled_cells(scenario, factor);
    let finer = scenario.with("cells", &cells);
    #[cfg(target_arch = "wasm32")]
    let finer = finer.and_then(|finer| finer.check_page_limits());
    finer.is_ok().then_some(("cells", cells))
}

pub(super) fn can_refine_cells(scenario: &Scenario, factor: f64) -> bool {
    finer_cells(scenario, factor).is_some()
}

/// Steps that make the time error `gain` times smaller. It is now `relative` times the standard deviation.
pub(super) fn shorter_steps(run: &Simulation, relative: f64, gain: f64) -> Option<Change> {
    let scenario = run.scenario();
    let (key, value) = match scenario.cfl {
        Cfl::Fixed(cfl) => ("cfl", cfl / gain.powf(twin::time_order(run).recip())),
        Cfl::Auto => ("tolerance", scenario.tolerance.map_or(relative, |asked| asked.min(relative)) / gain),
    };
    let value = readable(value, 2);
    scenario.with(key, &value).is_ok().then_some((key, value))
}

/// Cells times steps, which measures a run's cost alike on every machine.
pub(super) fn work(run: &Simulation, steps: u64) -> f64 {
    run.cells().iter().product::<usize>() as f64 * steps as f64
}
