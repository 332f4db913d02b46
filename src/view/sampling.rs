//! The solution's polynomials at chosen points, for pictures and probes.

use serde::Serialize;

use super::{View, truth};
use crate::element::legendre;

/// A 1D solution cell by cell, with both ends of each cell, so that jumps show.
#[doc(hidden)]
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Curve {
    pub x: Vec<f64>,
    pub value: Vec<f64>,
    pub exact: Option<Vec<f64>>,
}

/// The solution at a point inside the domain.
pub(crate) fn point_value(View { mesh, field, .. }: &View, x: f64, y: f64) -> f64 {
    field.value(mesh.locate_x(mesh.x.grid(x)), mesh.locate_y(mesh.y.grid(y)))
}

/// The solution at every `(x, y)` pair, with `x` running fastest. In 1D, `y` is not used.
pub(crate) fn sample(view: &View, x: &[f64], y: &[f64]) -> Vec<f64> {
    let (mesh, field) = (view.mesh, view.field);
    let basis = |(cell, place): (usize, f64)| (cell, [0, 1, 2, 3].map(|p| legendre(p, place)));
    let columns: Vec<_> = x.iter().map(|&x| mesh.x.grid_inside(x).map(|x| basis(mesh.locate_x(x)))).collect();
    let y = if mesh.dimensions == 1 { &[0.5] } else { y };
    let mut values = Vec::with_capacity(x.len() * y.len());
    // Each cell's polynomial in ξ along the present line, made when the line first meets the cell.
    let (mut cell, mut along) = (None, [0.0; 4]);
    for &y in y {
        let Some((j, of_eta)) = mesh.y.grid_inside(y).map(|y| basis(mesh.locate_y(y))) else {
            values.resize(values.len() + x.len(), 0.0);
            continue;
        };
        let row = field.row(j);
        values.extend(columns.iter().map(|column| {
            let Some((i, of_xi)) = *column else { return 0.0 };
            if cell.replace(i) != Some(i) {
                along = [0.0; 4];
                field
                    .modes
                    .iter()
                    .enumerate()
                    .for_each(|(m, &[p, q])| along[p] += row.line(m)[i] * of_eta[q]);
            }
            (0..4).map(|p| along[p] * of_xi[p]).sum()
        }));
        cell = None;
    }
    values
}

pub(crate) fn curve(view: &View, points_per_cell: usize) -> Curve {
    let (mesh, points) = (view.mesh, points_per_cell.max(2));
    let places =
        (0..mesh.x.cells).flat_map(|i| (0..points).map(move |n| (i, n as f64 / (points - 1) as f64)));
    let point = |(i, share): (usize, f64)| {
        (mesh.x.position(mesh.edges[i] + share * mesh.width(i)), view.field.value((i, share - 0.5), (0, 0.0)))
    };
    let (x, value): (Vec<_>, Vec<_>) = places.map(point).unzip();
    let exact = truth::formula(view).map(|exact| exact.values(view.time(), &x, &x));
    let exact = exact.or_else(|| Some(truth::entropy_solution(view, || x.clone())?.at(&x)));
    Curve { x, value, exact }
}
