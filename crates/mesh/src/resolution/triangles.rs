//! The [`Resolution`] of triangles, with composite quadrature rules for those in which a formula jumps or is narrow.
//!
//! A piece of a triangle is cut into four while its non-smooth part could hide a noticeable mass.

use std::slice::from_ref;

use eldg_formula::text::readable;
use eldg_formula::{Formula, Interval, Program};

use super::Resolution;
use super::bisection::Bisection;
use super::integral::Rule;
use super::interface::{max_cuts, means};
use crate::element::triangle::{CORNERS, Modal, collapsed_rule, modes_at};
use crate::triangulation::plane::{between, bounds};
use crate::{Field, Frame, Geometry, Measures, TriangleMesh};

/// A piece is left whole if it could hide only this fraction of the data.
const TOLERANCE: f64 = 1e-7;
/// For data that are projected once: about a tenth of a second's work.
const MAX_CUTS: usize = 30_000;
/// Ends the cutting at a singular point, where pieces are then a millionth of a cell wide.
const MAX_LEVELS: usize = 20;

/// For each cell that needs one, a rule with `count` points a direction in each piece. `means` is the formula's
/// projection by the sample points.
fn rules(
    formula: &Formula,
    mesh: &TriangleMesh,
    time: f64,
    means: &Field,
    count: usize,
    max_cuts: usize,
) -> Vec<Rule> {
    let triangles = &mesh.triangles;
    let (mut boxes, negligible) =
        (Bisection::new(formula, mesh, time), TOLERANCE * mesh.mean_statistics(means)[0] * triangles.area);
    let mut is_unresolved = |&(cell, corners): &(usize, [[f64; 2]; 3])| {
        let points = corners.map(|corner| triangles.frames[cell].point(corner));
        boxes.enclose_triangle(points).unresolved * Frame::new(points).area() > negligible
    };
    let mut unresolved: Vec<_> =
        (0..triangles.count()).map(|cell| (cell, CORNERS)).filter(&mut is_unresolved).collect();
    let (mut pieces, mut cuts) = (Vec::new(), 0);
    for _ in 0..MAX_LEVELS {
        cuts += unresolved.len();
        if cuts > max_cuts {
            break;
        }
        for (cell, [a, b, c]) in std::mem::take(&mut unresolved) {
            let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|(from, to)| between(from, to, 0.5));
            for quarter in [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]] {
                if is_unresolved(&(cell, quarter)) { &mut unresolved } else { &mut pieces }
                    .push((cell, quarter));
            }
        }
    }
    let (rule, mut by_cell) = (collapsed_rule(count), vec![Vec::new(); triangles.count()]);
    for (cell, corners) in pieces.into_iter().chain(unresolved).filter(|piece| piece.1 != CORNERS) {
        let frame = Frame::new(corners);
        by_cell[cell].extend(rule.iter().map(|&[xi, eta, weight]| {
            let [xi, eta] = frame.point([xi, eta]);
            [xi, eta, 2.0 * weight * frame.area()]
        }));
    }
    let with_cell = |(cell, rule)| (mesh.layout.place_of(cell), rule);
    by_cell.into_iter().enumerate().filter(|entry| !entry.1.is_empty()).map(with_cell).collect()
}

fn values(program: &Program, mesh: &TriangleMesh, time: f64, (cell, rule): &Rule) -> Vec<f64> {
    let (x, y): (Vec<_>, Vec<_>) =
        rule.iter().map(|&[xi, eta, _]| mesh.point_in(*cell, [xi, eta]).into()).unzip();
    program.values(time, &x, &y)
}

impl Resolution for TriangleMesh {
    fn correct_projection(&self, formula: &Formula, time: f64, field: &mut Field) -> bool {
        let (program, mut is_certain) = (Program::compile(from_ref(formula)), true);
        for rule in rules(formula, self, time, field, field.degree + 2, MAX_CUTS) {
            let mut modes = Modal::default();
            for (value, &[xi, eta, weight]) in values(&program, self, time, &rule).into_iter().zip(&rule.1) {
                let at_point = modes_at(field.degree, [xi, eta]);
                modes.iter_mut().zip(at_point).for_each(|(sum, mode)| *sum += weight * value * mode);
            }
            match modes.iter().all(|mode| mode.abs() < 1e100) {
                true => field.set_cell(rule.0[1] * self.layout.columns + rule.0[0], &modes),
                false => is_certain = false,
            }
        }
        is_certain
    }

    fn hidden_range(&self, formula: &Formula, means: &Field) -> Interval {
        let (program, rules) =
            (Program::compile(from_ref(formula)), rules(formula, self, 0.0, means, 1, MAX_CUTS));
        let values = rules.iter().flat_map(|rule| values(&program, self, 0.0, rule));
        values.filter(|value| value.is_finite()).map(Interval::point).fold(Interval::EMPTY, Interval::hull)
    }

    fn unresolved_cells(&self, formula: &Formula, time: f64, negligible: f64) -> Vec<[usize; 2]> {
        let mut boxes = Bisection::new(formula, self, time);
        let whole = boxes.around([[self.x.low, self.y.low], [self.x.high, self.y.high]]);
        if boxes.enclose(whole).unresolved <= negligible {
            return Vec::new();
        }
        (0..self.layout.cells)
            .filter(|&cell| boxes.enclose_triangle(self.triangles.corners(cell)).unresolved > negligible)
            .map(|cell| self.layout.place_of(cell))
            .collect()
    }

    fn cell_box(&self, [i, j]: [usize; 2]) -> [[f64; 2]; 2] {
        bounds(self.triangles.corners(j * self.layout.columns + i))
    }

    fn cells_near(&self, cell: [usize; 2], reach: isize) -> Vec<[usize; 2]> {
        let ([low, high], reach, mut found) = (self.cell_box(cell), reach as f64, Vec::new());
        self.triangles.locator.cells_in([between(low, high, -reach), between(high, low, -reach)], &mut found);
        found.into_iter().map(|cell| self.layout.place_of(cell)).collect()
    }

    fn cell_along(&self, cell: [usize; 2], direction: usize, by: isize) -> Option<[usize; 2]> {
        let ([low, high], mut point) = (self.cell_box(cell), self.point_in(cell, [1.0 / 3.0; 2]));
        point[direction] += by as f64 * (high[direction] - low[direction]);
        Some(self.layout.place_of(self.triangles.locate(point, 0)?.0))
    }

    fn describe_cells(&self, [in_x, in_y]: [f64; 2]) -> String {
        format!("Cells about {} across there", readable(in_x.min(in_y), 2))
    }

    fn fine_rules(&self, formula: &Formula, count: usize) -> Vec<Rule> {
        let rules = |means| rules(formula, self, 0.0, &means, count, max_cuts(self));
        means(formula, self, 0.0).map_or(Vec::new(), rules)
    }
}
