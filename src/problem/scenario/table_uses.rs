//! What a scenario's formulas show about its tables.

use eldg_formula::Variable;
use eldg_formula::text::readable;

use super::store::{TableFile, short_name, table_key};
use super::tables::TableSettings;
use super::{KeyFormula, Scenario};
use crate::Error;

impl Scenario {
    /// Each use of a table, with its formula's key and the variables in each argument.
    fn uses_of(&self, table: &TableSettings) -> Vec<(&'static str, Vec<Vec<Variable>>)> {
        let of_formula = |own: KeyFormula| {
            own.formula.table_arguments(&table.source.name).into_iter().map(move |call| (own.key, call))
        };
        self.formulas().flat_map(of_formula).collect()
    }

    /// The coordinates that the tables' arguments span. They are x, y and t in turn, except for an argument that is
    /// always a function of one other coordinate, as in `g(t)`.
    pub(super) fn spans_in_formulas(&self) -> Result<Vec<Vec<Variable>>, Error> {
        let of_table = |table: &TableSettings| {
            let uses = self.uses_of(table);
            let of_argument = |(c, &usual): (usize, &Variable)| {
                // These two keys have their own variable in the place of x.
                let is_coordinate = |key: &str, own: Variable| {
                    own.coordinate().is_some() && !matches!(key, "flux" | "grading")
                };
                let mut variables = uses
                    .iter()
                    .flat_map(|(key, call)| call[c].iter().map(move |&own| (own, is_coordinate(key, own))));
                if variables.clone().any(|own| !own.1) {
                    let message = "is missing. It is needed because an argument is not a place or a time";
                    return Err(Error::input(format!("{}.range", table_key(&table.source.name)), message));
                }
                Ok(variables
                    .next()
                    .filter(|first| variables.all(|own| own == *first))
                    .map_or(usual, |only| only.0))
            };
            table.spans.iter().enumerate().map(of_argument).collect()
        };
        self.tables.iter().map(of_table).collect()
    }

    pub(super) fn table_warnings(&self) -> impl Iterator<Item = String> {
        self.tables.iter().flat_map(|table| {
            let (TableFile { name, file, samples, spread_over, .. }, key) = (&table.source, table_key(&table.source.name));
            let stretched = spread_over.filter(|&time| time != self.end_time).map(|time| {
                format!("The table {name} spans the run, so it now ends at t = {} and not at {time}. Give `{key}.range` to fix its times.", self.end_time)
            });
            let overshoot = table.overshoot().map(|value| {
                format!("Between its points, the cubic table {name} swings to {}. Set `{key}.interpolation` to `linear` to keep within them.", readable(value, 3))
            });
            let unused = self.uses_of(table).is_empty().then(|| format!("No formula uses the table {name}."));
            let left_out = samples.warning.as_ref().map(|warning| format!("In `{}`, {warning}.", short_name(file)));
            [left_out, unused, stretched, overshoot].into_iter().flatten()
        })
    }
}
