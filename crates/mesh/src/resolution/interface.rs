//! What either kind of mesh can tell of a formula that its sample points do not resolve.

use eldg_formula::{Formula, Interval, Program};

use super::integral::Rule;
use crate::{Field, Geometry, Measures, Patch, Quadrature};

pub trait Resolution: Geometry + Measures {
    /// Corrects `field`, the formula's projection by the sample points, in the cells where those miss some of its mass.
    /// Gives whether the mass is now certain.
    fn correct_projection(&self, formula: &Formula, time: f64, field: &mut Field) -> bool;

    /// The cells in which a formula may have a non-smooth part that is higher than `negligible`.
    fn unresolved_cells(&self, formula: &Formula, time: f64, negligible: f64) -> Vec<[usize; 2]>;

    /// The lowest and the highest corner of the box round a cell.
    fn cell_box(&self, cell: [usize; 2]) -> [[f64; 2]; 2];

    /// The cells within about `reach` cells of one, itself included.
    fn cells_near(&self, cell: [usize; 2], reach: isize) -> Vec<[usize; 2]>;

    /// The cell that is about `by` cells further in x (`direction` 0) or y (1), if the mesh reaches so far.
    fn cell_along(&self, cell: [usize; 2], direction: usize, by: isize) -> Option<[usize; 2]>;

    /// For a message, the cells that are as small as these `sizes` in x and y.
    fn describe_cells(&self, sizes: [f64; 2]) -> String;

    /// Composite rules for the cells in which a formula of x and y jumps or is narrow, with `count` points a direction
    /// in each piece. They cost about as much to evaluate as the mesh does.
    fn fine_rules(&self, formula: &Formula, count: usize) -> Vec<Rule>;

    /// Values that a formula reaches between the sample points. `means` is its projection by those.
    fn hidden_range(&self, formula: &Formula, means: &Field) -> Interval;
}

/// What the samples may miss, as a fraction of a formula's spread.
pub(super) const NEGLIGIBLE: f64 = 1e-9;

/// How often [`Resolution::fine_rules`] may subdivide.
pub(super) fn max_cuts(mesh: &dyn Geometry) -> usize {
    (mesh.layout().rows * mesh.layout().columns).max(256 << (2 * (mesh.dimensions - 1)))
}

/// The cell means by the sample points, if the formula has a value at all of them.
pub(super) fn means(formula: &Formula, mesh: &dyn Geometry, time: f64) -> Option<Field> {
    let program = Program::compile(std::slice::from_ref(formula));
    let values = |patch: &Patch| {
        let values = program.values(time, &patch.x, &patch.y);
        if values.iter().all(|value| value.is_finite()) { Ok(values) } else { Err(()) }
    };
    mesh.project(0, values).ok()
}
