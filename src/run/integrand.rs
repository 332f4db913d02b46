//! The integral over the domain of a formula of the solution.

use std::convert::Infallible;
use std::sync::OnceLock;

use eldg_formula::{Formula, Program, Variable};
use eldg_mesh::resolution::Rule;
use eldg_mesh::{Field, Quadrature};

use super::View;
use super::monitor::Norms;

pub(super) struct Integrand {
    formula: Formula,
    program: Program,
    /// Finer rules for the cells in which it jumps or is narrow, if it does not change with time.
    rules: OnceLock<Vec<Rule>>,
}

impl Integrand {
    pub(super) fn new(formula: &Formula) -> Self {
        Self {
            formula: formula.clone(),
            program: Program::compile(std::slice::from_ref(formula)),
            rules: OnceLock::new(),
        }
    }

    /// `fields` are all those of a run.
    pub(super) fn integral(&self, fields: &[View]) -> f64 {
        let (main, variables) = (&fields[0], Formula::solution_variables([&self.formula]));
        let (mesh, degree) = (main.mesh, main.field.degree);
        let slopes: Vec<_> = variables.iter().map(|&variable| slope(fields, variable)).collect();
        let evaluate = |x: &[f64], y: &[f64], values_of: &dyn Fn(&Field) -> Vec<f64>| {
            let input = |(&variable, slope): (&Variable, &Option<Field>)| match variable {
                Variable::Field(n) => values_of(fields[n].field),
                Variable::Velocity(c) => std::mem::take(&mut main.velocity_at(x, y)[c]),
                _ => slope.as_ref().map(values_of).unwrap_or_default(),
            };
            let lists: Vec<_> = variables.iter().zip(&slopes).map(input).collect();
            let list = |variable| match variable {
                Variable::X => x,
                Variable::Y => y,
                _ => variables.iter().position(|&own| own == variable).map_or(&[][..], |n| &lists[n]),
            };
            let mut values = vec![0.0; x.len()];
            self.program.evaluate_by(main.time(), x.len(), &list, &mut [&mut values]);
            values
        };
        let Ok(mut projection) = mesh.project::<Infallible>(degree, |patch| {
            Ok(evaluate(&patch.x, &patch.y, &|field| patch.values(field)))
        });

        let find_rules = || {
            let profile = self.formula.with_value(Variable::Time, main.time()).with_generic_solution();
            mesh.fine_rules(&profile, degree + 2)
        };
        let rules = if self.formula.uses_time() { &find_rules() } else { self.rules.get_or_init(find_rules) };
        for (cell @ [i, j], rule) in rules {
            let (x, y): (Vec<_>, Vec<_>) =
                rule.iter().map(|&[xi, eta, _]| mesh.point_in(*cell, [xi, eta]).into()).unzip();
            let values = evaluate(&x, &y, &|field| mesh.values_at(field, &x, &y));
            projection.row_mut(*j).line(0)[*i] =
                values.iter().zip(rule).map(|(value, point)| value * point[2]).sum();
        }
        Norms::measure(mesh, &projection, 0.0).mass
    }
}

/// The derivative that a variable stands for, if it is one.
fn slope(fields: &[View], variable: Variable) -> Option<Field> {
    let Variable::Slope(n, direction) = variable else { return None };
    let View { mesh, field, .. } = fields[n];
    let mut slope = Field::zero(mesh.layout(), field.degree);
    mesh.differentiate(
        field,
        direction,
        0..[mesh.layout().columns, mesh.layout().rows][direction],
        &mut slope,
    );
    Some(slope)
}
