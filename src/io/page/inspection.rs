//! What the view "Inside a step" draws.

use serde::Serialize;

use crate::Simulation;
use crate::analysis::view::inspect::{CellView, Inside, PathsView, StepView, inspect};

/// How many cells around the chosen point a 1D step is shown for.
const DIAGRAM_CELLS: usize = 24;

/// The next step: in 1D around a point, and in 2D with the cell that holds it or is nearest to it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Inspection {
    point: [f64; 2],
    step: StepView,
    cell: Option<CellView>,
    paths: Option<PathsView>,
    stable_cfl: Option<f64>,
    stable_step: Option<f64>,
    /// The largest relative speed, as a fraction of the flow's largest speed.
    leftover_share: Option<f64>,
}

impl Inspection {
    pub(crate) fn new(simulation: &Simulation, field: usize, mut point: [f64; 2]) -> Self {
        for (coordinate, [low, high]) in point.iter_mut().zip(simulation.domain()) {
            *coordinate = coordinate.clamp(low, high);
        }
        let Inside { mut step, cell, paths } = inspect(simulation, field, point);
        if !step.characteristics.is_empty() {
            let cells = step.vertices_x.len() - 1;
            let chosen = step.vertices_x.partition_point(|&edge| edge <= point[0]);
            let first = chosen.saturating_sub(DIAGRAM_CELLS / 2).min(cells.saturating_sub(DIAGRAM_CELLS));
            let near = first..=cells.min(first + DIAGRAM_CELLS);
            step.vertices_x = step.vertices_x[near.clone()].to_vec();
            step.feet_x = step.feet_x[near.clone()].to_vec();
            step.feet_y.clear();
            step.sides = step.sides[near.clone()].to_vec();
            // A system has two through each vertex.
            let each = step.characteristics.len() / (cells + 1);
            step.characteristics = step.characteristics[each * first..each * (near.end() + 1)].to_vec();
        }
        let stable_cfl = simulation.stable_cfl().filter(|cfl| cfl.is_finite());
        let stable_step =
            stable_cfl.map(|cfl| cfl * step.step_size / step.cfl).filter(|step| step.is_finite());
        let leftover_share = cell.as_ref().filter(|cell| cell.speed > 0.0).map(|cell| {
            let sizes = cell.leftover.iter().map(|arrow| arrow.velocity[0].hypot(arrow.velocity[1]));
            sizes.fold(0.0, f64::max) / cell.speed
        });
        Self { point, step, cell, paths, stable_cfl, stable_step, leftover_share }
    }
}
