//! A formula's projection with its mass made right, and its narrowest feature.

use std::slice::from_ref;

use super::{Feature, Inspection};
use crate::formula::{Formula, Program};
use crate::mesh::{Field, Mesh, Patch};

/// As shares of a formula's spread: what may go unseen between samples, and the lowest feature worth a warning.
pub(crate) const NEGLIGIBLE: f64 = 1e-9;
const NOTICEABLE: f64 = 1e-2;

/// Mends `field`, the formula's projection by samples alone. Gives whether its mass is now sure, and a feature that
/// is too narrow for a solution of this degree, if there is one.
pub(crate) fn mend(
    formula: &Formula,
    mesh: &Mesh,
    degree: usize,
    time: f64,
    field: &mut Field,
) -> (bool, Option<Feature>) {
    let mut inspection = Inspection::new(formula, mesh, time, NEGLIGIBLE * field.mean_statistics()[0]);
    let is_sure = inspection.mend(&Program::compile(from_ref(formula)), field);
    let [spread, magnitude] = field.mean_statistics();
    (is_sure, inspection.narrow_feature(field, degree, NOTICEABLE * spread + 1e-12 * magnitude))
}

/// A feature that is too narrow for the mesh, in a formula that has a value at every sample point.
pub(crate) fn narrow_feature(formula: &Formula, mesh: &Mesh, degree: usize, time: f64) -> Option<Feature> {
    let program = Program::compile(from_ref(formula));
    let values = |patch: &Patch| {
        Some(program.values(time, &patch.x, &patch.y))
            .filter(|values| values.iter().all(|value| value.is_finite()))
            .ok_or(())
    };
    mend(formula, mesh, degree, time, &mut mesh.project(0, values).ok()?).1
}
