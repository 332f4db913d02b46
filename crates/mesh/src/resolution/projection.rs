//! A formula's projection with its mass made right, and its narrowest feature.

use std::slice::from_ref;

use eldg_formula::{Formula, Interval, Program};

use super::integral::Rule;
use super::{Feature, Inspection, triangles};
use crate::{Field, Mesh, Patch};

/// As shares of a formula's spread: what may go unseen between samples, and the lowest feature worth a warning.
const NEGLIGIBLE: f64 = 1e-9;
const NOTICEABLE: f64 = 1e-2;

/// Mends `field`, the formula's projection by samples alone. Gives whether its mass is now sure, and a feature that
/// is too narrow for a solution of this degree, if there is one.
pub fn mend(
    formula: &Formula,
    mesh: &Mesh,
    degree: usize,
    time: f64,
    field: &mut Field,
) -> (bool, Option<Feature>) {
    if mesh.triangles.is_some() {
        return (triangles::mend(formula, mesh, time, field), None);
    }
    let mut inspection = Inspection::new(formula, mesh, time, NEGLIGIBLE * field.mean_statistics()[0]);
    let is_sure = inspection.mend(&Program::compile(from_ref(formula)), field);
    let [spread, magnitude] = field.mean_statistics();
    (is_sure, inspection.narrow_feature(field, degree, NOTICEABLE * spread + 1e-12 * magnitude))
}

/// A feature that is too narrow for the mesh, in a formula that has a value at every sample point.
pub fn narrow_feature(formula: &Formula, mesh: &Mesh, degree: usize, time: f64) -> Option<Feature> {
    // Triangles have no rows along which a feature could be compared with its surroundings.
    mesh.triangles.is_none().then_some(())?;
    mend(formula, mesh, degree, time, &mut means(&Program::compile(from_ref(formula)), mesh, time)?).1
}

/// Rules for the cells in which a formula of x and y is too rough for the sample points, with `count` points a
/// direction in each of their boxes. They cost about as much to evaluate as the mesh does.
pub fn fine_rules(formula: &Formula, mesh: &Mesh, count: usize) -> Vec<Rule> {
    let program = Program::compile(from_ref(formula));
    let most_cuts = (mesh.x.cells * mesh.y.cells).max(256 << (2 * (mesh.dimensions - 1)));
    if mesh.triangles.is_some() {
        let rules = |means: Field| triangles::rules(formula, (mesh, 0.0), &means, count, most_cuts);
        return means(&program, mesh, 0.0).map_or(Vec::new(), rules);
    }
    // Most formulas are smooth, which is quicker to find than their means.
    if Inspection::new(formula, mesh, 0.0, 0.0).doubtful.is_empty() {
        return Vec::new();
    }
    means(&program, mesh, 0.0).map_or(Vec::new(), |means| {
        Inspection::new(formula, mesh, 0.0, NEGLIGIBLE * means.mean_statistics()[0])
            .rules(&program, &means, count, most_cuts)
    })
}

/// Values that a formula reaches between the sample points. `means` is its projection by those.
pub fn hidden_range(formula: &Formula, mesh: &Mesh, means: &Field) -> Interval {
    match mesh.triangles {
        Some(_) => triangles::hidden_range(formula, mesh, means),
        None => {
            Inspection::new(formula, mesh, 0.0, NEGLIGIBLE * means.mean_statistics()[0]).hidden_range(means)
        }
    }
}

/// The cell means by the sample points, if the formula has a value at all of them.
fn means(program: &Program, mesh: &Mesh, time: f64) -> Option<Field> {
    let values = |patch: &Patch| {
        Some(program.values(time, &patch.x, &patch.y))
            .filter(|values| values.iter().all(|value| value.is_finite()))
            .ok_or(())
    };
    mesh.project(0, values).ok()
}
