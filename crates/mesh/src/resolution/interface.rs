//! What either kind of mesh can tell of a formula that its sample points do not resolve.

use eldg_formula::{Formula, Interval, Program};

use super::Feature;
use super::integral::Rule;
use crate::{Field, Geometry, Patch, Quadrature};

pub trait Resolution: Geometry {
    /// Corrects `field`, the formula's projection by the sample points, in the cells where those miss some of its mass.
    /// Gives whether the mass is now certain, and a feature that is too narrow for a solution of this degree.
    fn correct_projection(
        &self,
        formula: &Formula,
        degree: usize,
        time: f64,
        field: &mut Field,
    ) -> (bool, Option<Feature>);

    /// A feature that is too narrow for the mesh, in a formula that has a value at every sample point.
    fn narrow_feature(&self, formula: &Formula, degree: usize, time: f64) -> Option<Feature>;

    /// Composite rules for the cells in which a formula of x and y jumps or is narrow, with `count` points a direction
    /// in each piece. They cost about as much to evaluate as the mesh does.
    fn fine_rules(&self, formula: &Formula, count: usize) -> Vec<Rule>;

    /// Values that a formula reaches between the sample points. `means` is its projection by those.
    fn hidden_range(&self, formula: &Formula, means: &Field) -> Interval;
}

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
