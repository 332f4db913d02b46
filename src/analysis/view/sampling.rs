//! The solution's polynomials at chosen points, for pictures and probes.

use serde::Serialize;

use super::truth;
use crate::run::View;

/// A 1D solution cell by cell, with both ends of each cell, so that jumps show.
#[doc(hidden)]
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Curve {
    pub x: Vec<f64>,
    pub value: Vec<f64>,
    pub exact: Option<Vec<f64>>,
}

/// The solution at every `(x, y)` pair, with `x` running fastest. In 1D, `y` is not used.
pub(crate) fn sample(view: &View, x: &[f64], y: &[f64]) -> Vec<f64> {
    view.mesh.values_on_grid(view.field, x, y)
}

pub(crate) fn curve(view: &View, points_per_cell: usize) -> Curve {
    let (mesh, points) = (view.mesh, points_per_cell.max(2));
    let places =
        (0..mesh.x.cells).flat_map(|i| (0..points).map(move |n| (i, n as f64 / (points - 1) as f64)));
    let point = |(i, fraction): (usize, f64)| {
        (mesh.point_in([i, 0], [fraction - 0.5, 0.0])[0], view.field.value((i, fraction - 0.5), (0, 0.0)))
    };
    let (x, value): (Vec<_>, Vec<_>) = places.map(point).unzip();
    let exact = truth::formula(view).map(|exact| exact.values(view.time(), &x, &x));
    let exact = exact.or_else(|| Some(truth::entropy_solution(view, || x.clone())?.at(&x)));
    Curve { x, value, exact }
}
