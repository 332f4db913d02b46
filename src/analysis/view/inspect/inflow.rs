//! The ghost cells that a step reads beyond an inflow side, for drawing.

use eldg_kernels::transport::Upstream;
use eldg_mesh::triangulation::Point;
use eldg_mesh::{Field, Grid, Side};
use serde::Serialize;

use super::polygon::place;
use crate::discretisation::{PaddedGrid, Padding};

/// A cell outside the domain, with what will flow in from it.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct GhostCell {
    pub(crate) low: Point,
    pub(crate) high: Point,
    /// In 1D, the solution at 9 equally spaced places from `low` to `high`. In 2D, its mean.
    pub(crate) values: Vec<f64>,
}

/// The ghost cells out to the feet of the nearest boundary face.
pub(super) fn ghost_cells(
    domain: &Grid,
    padding: &Padding,
    padded: &Field,
    upstream: &Upstream,
) -> Vec<GhostCell> {
    const PLACES: usize = 9;
    let padding = PaddedGrid::new(domain, |side| padding.depth(side), |_| false);
    let reach = |side: Side, along: f64| {
        let line = if side.is_high { domain.axis(side.direction).cells } else { 0 };
        let face = (along as usize).min(domain.cells_along(side) - 1);
        let ends = (face..face + domain.dimensions).map(|vertex| side.orient(line, vertex));
        ends.map(|[i, j]| side.outward() * upstream.displacement(i, j)[side.direction]).fold(0.0, f64::max)
    };
    let view = |[i, j]: [usize; 2]| {
        let [low, high] = [-0.5, 0.5].map(|corner| padding.grid_point([i, j], [corner; 2]));
        let centre = padding.grid_point([i, j], [0.0; 2]);
        let is_reached = domain.sides().all(|(side, boundary)| {
            let (c, line) = (side.direction, domain.grid_line(side));
            let depth = side.outward() * (if side.is_high { low[c] } else { high[c] } - line);
            side.outward() * (centre[c] - line) < 0.0
                || (boundary.takes_boundary_value() && depth + 1e-9 < reach(side, centre[1 - c]))
        });
        let values = || match domain.dimensions {
            1 => (0..PLACES)
                .map(|n| padded.value((i, n as f64 / (PLACES - 1) as f64 - 0.5), (j, 0.0)))
                .collect(),
            _ => vec![padded.row(j).line(0)[i]],
        };
        is_reached.then(|| GhostCell { low: place(domain, low), high: place(domain, high), values: values() })
    };
    padding.ghosts().filter_map(view).collect()
}

#[cfg(test)]
mod tests {
    use crate::Simulation;
    use crate::analysis::view::inspect::inspect;

    fn inflow(link: &str) -> Vec<super::GhostCell> {
        inspect(&Simulation::of_link(link), 0, [0.0; 2]).step.inflow
    }

    #[test]
    fn the_ghost_cells_hold_the_signal_that_is_about_to_enter() {
        let cells = inflow("preset=signal&cfl=5");
        // The feet reach 5 / 1.5 cells beyond the left side, and stay inside on the right.
        assert_eq!((cells.len(), cells[3].high[0]), (4, 0.0));
        for cell in cells {
            let speed = 1.0 + (cell.low[0] + cell.high[0]) / 4.0;
            assert!((cell.values[4] - (-36.0 * speed.ln()).sin() / speed).abs() < 1e-4);
        }
        let cells = inflow("preset=smith-hutton&cfl=3");
        assert!(cells.len() >= 20 && cells.iter().all(|cell| cell.high[1] < 1e-12 && cell.low[0] < 0.01));
        assert!(inflow("preset=swirl&cells=8").is_empty());
    }
}
