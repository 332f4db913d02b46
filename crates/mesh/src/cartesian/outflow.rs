//! The value beyond an `outflow` side, which continues the solution inside.
//!
//! Where the flow enters, the true value at the side stays as it is. The polynomial's own value there would carry the
//! whole polynomial in, without bound, and the cell's mean would shift the value by half a cell's change. The value
//! at 1 / (degree + 1)² of a cell from the side lets DG's slope decay while it keeps the value at the side.

use crate::{Field, Grid, Side};

/// At the grid coordinate `along` on a side.
pub fn continued_value(mesh: &Grid, field: &Field, side: Side, along: f64) -> f64 {
    let depth = mesh.thickness_beside(side) * ((field.degree + 1) as f64).powi(-2).min(0.5);
    let [x, y] = mesh.nearest_inside(side.orient(mesh.grid_line(side) - side.outward() * depth, along));
    field.value(mesh.locate_x(x), mesh.locate_y(y))
}
