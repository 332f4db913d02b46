//! The [`Resolution`] of a grid.

use eldg_formula::{Formula, Interval};

use super::integral::Rule;
use super::interface::{max_cuts, means};
use super::{Feature, Inspection, Resolution};
use crate::{Field, Grid, Measures};

/// As fractions of a formula's spread: what the samples may miss, and the lowest feature worth a warning.
const NEGLIGIBLE: f64 = 1e-9;
const NOTICEABLE: f64 = 1e-2;

impl Grid {
    fn inspect<'a>(&'a self, formula: &'a Formula, time: f64, projection: &Field) -> Inspection<'a> {
        Inspection::new(formula, self, time, NEGLIGIBLE * self.mean_statistics(projection)[0])
    }
}

impl Resolution for Grid {
    fn correct_projection(
        &self,
        formula: &Formula,
        degree: usize,
        time: f64,
        field: &mut Field,
    ) -> (bool, Option<Feature>) {
        let mut inspection = self.inspect(formula, time, field);
        let is_certain = inspection.correct(field);
        let [spread, magnitude] = self.mean_statistics(field);
        (is_certain, inspection.narrow_feature(field, degree, NOTICEABLE * spread + 1e-12 * magnitude))
    }

    fn narrow_feature(&self, formula: &Formula, degree: usize, time: f64) -> Option<Feature> {
        let mut means = means(formula, self, time)?;
        self.correct_projection(formula, degree, time, &mut means).1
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
        self.inspect(formula, 0.0, means).hidden_range(means)
    }
}
