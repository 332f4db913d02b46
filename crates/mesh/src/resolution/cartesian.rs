//! The [`Resolution`] of a grid.

use eldg_formula::text::{readable, significant};
use eldg_formula::{Formula, Interval};

use super::Resolution;
use super::inspection::Inspection;
use super::integral::Rule;
use super::interface::{NEGLIGIBLE, max_cuts, means};
use super::narrow::hidden_range;
use crate::{Field, Geometry, Grid, Measures};

impl Grid {
    fn inspect<'a>(&'a self, formula: &'a Formula, time: f64, projection: &Field) -> Inspection<'a> {
        Inspection::new(formula, self, time, NEGLIGIBLE * self.mean_statistics(projection)[0])
    }
}

impl Resolution for Grid {
    fn correct_projection(&self, formula: &Formula, time: f64, field: &mut Field) -> bool {
        self.inspect(formula, time, field).correct(field)
    }

    fn unresolved_cells(&self, formula: &Formula, time: f64, negligible: f64) -> Vec<[usize; 2]> {
        Inspection::new(formula, self, time, negligible).unresolved
    }

    fn cell_box(&self, cell: [usize; 2]) -> [[f64; 2]; 2] {
        [-0.5, 0.5].map(|end| self.point_in(cell, [end; 2]))
    }

    fn cells_near(&self, cell: [usize; 2], reach: isize) -> Vec<[usize; 2]> {
        let across = if self.dimensions == 2 { reach } else { 0 };
        let column = (-across..=across).filter_map(|by| self.cell_along(cell, 1, by));
        column.flat_map(|cell| (-reach..=reach).filter_map(move |by| self.cell_along(cell, 0, by))).collect()
    }

    fn cell_along(&self, mut cell: [usize; 2], direction: usize, by: isize) -> Option<[usize; 2]> {
        cell[direction] = self.axis(direction).cell(cell[direction] as isize + by)?;
        Some(cell)
    }

    fn describe_cells(&self, sizes: [f64; 2]) -> String {
        let factors: Vec<_> = self.axes().zip(sizes).map(|(axis, size)| axis.spacing() / size).collect();
        let largest = factors.iter().copied().fold(0.0, f64::max);
        let counts = self.axes().zip(&factors).map(|(axis, &factor)| {
            // Less than a doubling would change little.
            let (factor, cells) =
                (if factor == largest { factor.max(2.0) } else { factor }, axis.cells as f64);
            readable(if factor > 1.0 { significant(factor * cells, 2).ceil() } else { cells }, 7)
        });
        format!("About {} cells", counts.collect::<Vec<_>>().join(" × "))
    }

    fn fine_rules(&self, formula: &Formula, count: usize) -> Vec<Rule> {
        // Most formulas are smooth, which is quicker to find than their means.
        if Inspection::new(formula, self, 0.0, 0.0).unresolved.is_empty() {
            return Vec::new();
        }
        let rules = |means| self.inspect(formula, 0.0, &means).rules(&means, count, max_cuts(self));
        means(formula, self, 0.0).map_or(Vec::new(), rules)
    }

    fn hidden_range(&self, formula: &Formula, means: &Field) -> Interval {
        hidden_range(self, formula, means)
    }
}
