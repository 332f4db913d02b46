//! What the analysis and the output may read of a run.

use eldg_formula::{Formula, Program, Variable};
use eldg_kernels::transport::{Points, Velocity};
use eldg_mesh::{Field, Mesh, State};

use super::monitor::Norms;
use super::{FieldHistory, Progress};
use crate::Scenario;
use crate::discretisation::FieldSpec;
use crate::problem::equation::{Equation, velocity_of_fields};

/// A read-only view of one field of a run, at the present time.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) name: &'a str,
    /// The field's index in the run. A derived field has the main one's, and all else of that but its values and norms.
    pub(crate) index: usize,
    pub(crate) is_derived: bool,
    pub(crate) spec: &'a FieldSpec,
    pub(crate) mesh: &'a Mesh,
    pub(crate) equation: Equation<'a>,
    pub(crate) progress: &'a Progress,
    pub(crate) history: &'a FieldHistory,
    /// All the fields of the run.
    pub(crate) state: &'a State,
    pub(crate) field: &'a Field,
    pub(crate) norms: &'a Norms,
    pub(crate) initial: &'a Program,
    pub(crate) exact: Option<&'a Program>,
}

impl View<'_> {
    /// The `t` of the equation, which falls while a reversed run goes backward.
    pub(crate) fn time(&self) -> f64 {
        self.progress.clock.solution_time()
    }

    /// The two components of the velocity that carries the field now, at the points `(x[n], y[n])`.
    pub(crate) fn velocity_at(&self, x: &[f64], y: &[f64]) -> [Vec<f64>; 2] {
        let Some(film) = self.equation.hyperbolic().and_then(|system| system.film) else {
            return self.evaluate(self.equation.velocity(), x, y);
        };
        [0, 1].map(|axis| match axis < self.mesh.dimensions {
            true => {
                self.of_fields(&velocity_of_fields(axis, film), &|field| self.mesh.values_at(field, x, y))
            }
            false => vec![0.0; x.len()],
        })
    }

    /// A formula of the fields alone, at the points where `values_of` gives a field's values.
    pub(super) fn of_fields(&self, formula: &Formula, values_of: &dyn Fn(&Field) -> Vec<f64>) -> Vec<f64> {
        let fields: Vec<_> = self.state.iter().map(values_of).collect();
        let input = |variable| if let Variable::Field(n) = variable { &fields[n][..] } else { &[] };
        let mut values = vec![0.0; fields[0].len()];
        Program::compile(std::slice::from_ref(formula)).evaluate_by(
            0.0,
            values.len(),
            &input,
            &mut [&mut values],
        );
        values
    }

    /// The same for any velocity on this mesh.
    pub(crate) fn evaluate(&self, velocity: &dyn Velocity, x: &[f64], y: &[f64]) -> [Vec<f64>; 2] {
        let mut points = Points::new(x.len());
        for (n, (&x, &y)) in x.iter().zip(y).enumerate() {
            (points.x[n], points.y[n]) = (self.mesh.x.grid(x), self.mesh.y.grid(y));
        }
        points.evaluate(velocity, self.time(), x.len(), false);
        [&points.a, &points.b].map(|component| component[..x.len()].to_vec())
    }
}
