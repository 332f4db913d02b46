//! The scenario keys that make the cells smaller or the steps shorter.

use eldg_formula::text::readable;

use crate::problem::scenario::{Cfl, MeshSource};
use crate::{Scenario, Simulation, discretisation};

/// A scenario key and its new value, as typed.
pub(super) type Change = (&'static str, String);

/// Cells that are `factor` times smaller across, and the factor that is reached. A file's triangles can only be
/// halved, as often as it takes.
pub(super) fn scaled_cells(scenario: &Scenario, factor: f64) -> (Change, f64) {
    match &scenario.mesh_source {
        Some(MeshSource::File { refinements, .. }) => {
            let halvings = factor.log2().ceil() as u32;
            (("refinements", (refinements + halvings).to_string()), f64::from(halvings).exp2())
        }
        Some(MeshSource::Shape { size: Some(_), .. }) => {
            let typed = scenario.to_value()["cell_size"].take();
            let text = match typed.as_f64() {
                Some(size) => (size / factor).to_string(),
                None if factor == 1.0 => typed.as_str().unwrap_or_default().into(),
                None => format!("({})/{}", typed.as_str().unwrap_or_default(), readable(factor, 3)),
            };
            (("cell_size", text), factor)
        }
        Some(MeshSource::Shape { size: None, .. }) | None => {
            let counts = scenario.axes.iter().map(|axis| (axis.cells as f64 * factor).ceil().to_string());
            (("cells", counts.collect::<Vec<_>>().join(",")), factor)
        }
    }
}

/// Whether a run's cells can be made larger, as those of a file cannot.
pub(super) fn can_coarsen_cells(scenario: &Scenario) -> bool {
    scaled_cells(scenario, 0.5).1 < 1.0
}

/// Cells that are `factor` times smaller across, unless there would be too many.
pub(super) fn finer_cells(run: &Simulation, factor: f64) -> Option<Change> {
    let (scenario, mesh) = (run.scenario(), run.view().mesh);
    let ((key, cells), factor) = scaled_cells(scenario, factor);
    let count = factor.powi(mesh.dimensions as i32) * mesh.layout().cells as f64;
    if discretisation::of(mesh).max_cells(scenario).is_some_and(|max| count > max as f64) {
        return None;
    }
    let finer = scenario.with(key, &cells);
    #[cfg(target_arch = "wasm32")]
    let finer = finer.and_then(|finer| finer.check_page_limits());
    finer.is_ok().then_some((key, cells))
}

pub(super) fn can_refine_cells(run: &Simulation, factor: f64) -> bool {
    finer_cells(run, factor).is_some()
}

/// Steps that make the time error `gain` times smaller. That error is now `relative` times the standard deviation.
pub(super) fn shorter_steps(run: &Simulation, relative: f64, gain: f64) -> Option<Change> {
    let scenario = run.scenario();
    let (key, value) = match scenario.cfl {
        Cfl::Fixed(cfl) => ("cfl", cfl / gain.powf(run.time_order().recip())),
        Cfl::Auto => ("tolerance", scenario.tolerance.map_or(relative, |asked| asked.min(relative)) / gain),
    };
    let value = readable(value, 2);
    scenario.with(key, &value).is_ok().then_some((key, value))
}

/// Cells times steps, a measure of cost that does not depend on the machine.
pub(super) fn work(run: &Simulation, steps: u64) -> f64 {
    run.cells().iter().product::<usize>() as f64 * steps as f64
}
