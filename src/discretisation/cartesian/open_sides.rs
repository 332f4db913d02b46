//! When open sides with nothing flowing in need ghost cells.
//!
//! The linear step takes zero beyond the moving mesh. Where the flow leaves, that mesh lags behind the side, and the
//! velocity relative to it can point back in. It must then carry the solution that has just left, which only ghost
//! cells hold.

use eldg_kernels::transport::{Method, Step, Upstream};
use eldg_mesh::{Field, Grid, State};

use crate::discretisation::Numerics;

/// Ghost cells cost about half a step, so they wait for a mean beside a side of this share of the largest,
const NOTICEABLE: f64 = 1e-3;
/// and of this many times the cell's highest modes, which tells the solution from its wiggles.
const ABOVE_WIGGLES: f64 = 3.0;
/// Nor do they help while that mean is under this share of any cell's highest mode, since the space error then hides it.
const OF_SPACE_ERROR: f64 = 0.1;
/// A leftover velocity with a smaller CFL number is rounding.
const MIN_GAP: f64 = 1e-10;

pub(super) fn need_ghost_cells(
    numerics: &Numerics,
    grid: &Grid,
    upstream: &mut Option<Upstream>,
    step: &Step,
    solution: &State,
) -> bool {
    // Degree 0 errs as much everywhere.
    matches!(numerics.method, Method::Eldg { .. })
        && numerics.degree > 0
        && solution.iter().any(|field| has_reached_a_side(grid, field))
        && upstream
            .get_or_insert_with(|| Upstream::new(grid, numerics.degree, numerics.method))
            .survey(grid, step)
            .relative_cfl
            > MIN_GAP
}

fn has_reached_a_side(mesh: &Grid, solution: &Field) -> bool {
    let highest =
        solution.modes.iter().filter(|[p, q]| p + q < solution.degree).count()..solution.modes.len();
    let cells = mesh.faces().map(|(side, along)| mesh.cell_beside(side, along));
    let level = |[i, j]: [usize; 2]| {
        let size = |m: usize| solution.row(j).line(m)[i].abs();
        if size(0) > ABOVE_WIGGLES * highest.clone().map(size).sum::<f64>() { size(0) } else { 0.0 }
    };
    let largest = cells.map(level).fold(0.0, f64::max);
    let is_above = |j: usize| {
        let is_small = |m: usize, share: f64| {
            solution.row(j).line(m)[..mesh.x.cells].iter().all(|u| share * u.abs() < largest)
        };
        is_small(0, NOTICEABLE) && highest.clone().all(|m| is_small(m, OF_SPACE_ERROR))
    };
    largest > 0.0 && (0..mesh.y.cells).all(is_above)
}
