//! When open sides with zero inflow need ghost cells.
//!
//! The linear step takes the solution as zero beyond the moving mesh. At an outflow, the relative velocity can point
//! back into that mesh. It must then carry back the solution that has just left, which only ghost cells hold.

use eldg_kernels::transport::{Method, Step, Upstream};
use eldg_mesh::{Field, Grid, State};

use crate::discretisation::Numerics;

/// Ghost cells cost about half a step, so they are used only once a boundary cell's mean is this fraction of the
/// largest mean.
const NOTICEABLE: f64 = 1e-3;
/// That mean must also be this many times the cell's highest modes, so that spurious oscillations do not count.
const ABOVE_OSCILLATIONS: f64 = 3.0;
/// It must also be this fraction of every cell's highest modes, or the space error would hide the gain.
const OF_SPACE_ERROR: f64 = 0.1;
/// A smaller relative CFL number is rounding error.
const MIN_RELATIVE_CFL: f64 = 1e-10;

pub(super) fn need_ghost_cells(
    numerics: &Numerics,
    grid: &Grid,
    upstream: &mut Option<Upstream>,
    step: &Step,
    solution: &State,
) -> bool {
    // At degree 0, the error is as large everywhere else.
    matches!(numerics.method, Method::Eldg { .. })
        && numerics.degree > 0
        && solution.iter().any(|field| has_reached_a_side(grid, field))
        && upstream
            .get_or_insert_with(|| Upstream::new(grid, numerics.degree, numerics.method))
            .survey(grid, step)
            .relative_cfl
            > MIN_RELATIVE_CFL
}

fn has_reached_a_side(mesh: &Grid, solution: &Field) -> bool {
    let highest =
        solution.modes.iter().filter(|[p, q]| p + q < solution.degree).count()..solution.modes.len();
    let cells = mesh.faces().map(|(side, along)| mesh.cell_beside(side, along));
    let level = |[i, j]: [usize; 2]| {
        let size = |m: usize| solution.row(j).line(m)[i].abs();
        if size(0) > ABOVE_OSCILLATIONS * highest.clone().map(size).sum::<f64>() { size(0) } else { 0.0 }
    };
    let largest = cells.map(level).fold(0.0, f64::max);
    let is_above = |j: usize| {
        let is_small = |m: usize, fraction: f64| {
            solution.row(j).line(m)[..mesh.x.cells].iter().all(|u| fraction * u.abs() < largest)
        };
        is_small(0, NOTICEABLE) && highest.clone().all(|m| is_small(m, OF_SPACE_ERROR))
    };
    largest > 0.0 && (0..mesh.y.cells).all(is_above)
}
