//! The cells in which a changing source jumps or is narrow, and finer quadrature rules for them.

use crate::boundary::Padding;
use crate::element::{legendre, modes};
use crate::flow::Drivers;
use crate::formula::{Formula, Program, Variable};
use crate::mesh::{Field, Mesh};
use crate::resolution::fine_rules;

/// A value of u at which to look at a source before the run. It is unlikely to be one of the source's roots.
pub(crate) const SOME_SOLUTION: f64 = 0.37;

/// Each list but the first has one entry a point, with a cell's points together.
#[derive(Clone, Default)]
pub(super) struct RoughCells {
    /// Each cell's column and row in the domain, and its number of points.
    cells: Vec<([usize; 2], usize)>,
    x: Vec<f64>,
    y: Vec<f64>,
    weights: Vec<f64>,
    /// The values of the modes.
    basis: Vec<Vec<f64>>,
    u: Vec<f64>,
    rates: Vec<f64>,
}

impl RoughCells {
    /// For a rule of `points` a direction. A source that never changes is integrated once, more finely, and needs none.
    pub(super) fn new(
        source: &Formula,
        mesh: &Mesh,
        (degree, points): (usize, usize),
        end_time: f64,
    ) -> Self {
        let mut rough = Self::default();
        let at_some_u = source.with_value(Variable::Solution, SOME_SOLUTION);
        let times = Drivers::sample_times(source, mesh, end_time).into_iter();
        // Their sum is rough wherever the source is at any of these times.
        let sum =
            times.map(|time| at_some_u.with_value(Variable::Time, time)).reduce(|sum, next| sum.plus(&next));
        let Some(sum) = sum.filter(|_| source.uses_time() || source.uses_solution()) else { return rough };
        let modes = modes(mesh.dimensions, degree);
        for ([i, j], rule) in fine_rules(&sum, mesh, points) {
            rough.cells.push(([i, j], rule.len()));
            for [xi, eta, weight] in rule {
                let [x, y] =
                    mesh.position([mesh.edges[i] + (xi + 0.5) * mesh.width(i), j as f64 + eta + 0.5]);
                rough.x.push(x);
                rough.y.push(y);
                rough.weights.push(weight);
                rough.basis.push(modes.iter().map(|&[p, q]| legendre(p, xi) * legendre(q, eta)).collect());
            }
        }
        (rough.u, rough.rates) = (rough.x.clone(), rough.x.clone());
        rough
    }

    /// Replaces these cells of `rate`, the source's projection. Both fields are padded.
    pub(super) fn project(
        &mut self,
        source: &Program,
        padding: &Padding,
        time: f64,
        solution: &Field,
        rate: &mut Field,
    ) {
        let Self { cells, x, y, weights, basis, u, rates } = self;
        if cells.is_empty() {
            return;
        }
        let runs = cells.iter().scan(0, |end, &([i, j], count)| {
            *end += count;
            Some((padding.inside(0).start + i, padding.inside(1).start + j, *end - count..*end))
        });
        for (i, j, points) in runs.clone() {
            for n in points {
                u[n] = basis[n].iter().enumerate().map(|(m, phi)| phi * solution.row(j).line(m)[i]).sum();
            }
        }
        source.evaluate_with(time, [x, y], u, &mut [rates]);
        for (i, j, points) in runs {
            let mut row = rate.row_mut(j);
            for m in 0..solution.modes.len() {
                // A formula may have no value at single points.
                let terms = points.clone().filter(|&n| rates[n].is_finite()).map(|n| (n, &basis[n]));
                row.line(m)[i] = terms.map(|(n, modes)| weights[n] * modes[m] * rates[n]).sum();
            }
            padding.mesh.x.close(&mut row);
        }
    }
}
