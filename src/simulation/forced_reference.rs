//! The traced reference of a problem with inflow, a source or the advective form.

use std::slice::from_ref;

use super::Simulation;
use crate::boundary::BoundaryValue;
use crate::equation::Form;
use crate::flow::History;
use crate::formula::{Formula, Program};

impl Simulation {
    /// The true solution at some points, `batch` at a time. It is NaN where a path cannot be followed.
    pub(super) fn traced_with_terms(&self, x: &[f64], y: &[f64], batch: usize) -> Vec<f64> {
        let terms = &self.scenario().terms;
        let pointwise = |formula: &Formula| Program::compile_pointwise(from_ref(formula));
        let components: Vec<_> = terms.velocity.iter().map(pointwise).collect();
        let velocity = |places: &[[f64; 3]]| {
            [0, 1].map(|c| match (components.get(c), &self.setup.closure) {
                (None, _) => vec![0.0; places.len()],
                (Some(program), None) => program.values_at(places, &[]),
                (Some(_), Some(closure)) => {
                    let is_plane = components.len() == 2;
                    places
                        .iter()
                        .map(|&[x, y, t]| closure([x, if is_plane { y } else { 0.0 }], t)[c])
                        .collect()
                }
            })
        };
        let (initial, value) = (pointwise(&terms.initial), BoundaryValue::new(terms.boundary_value.as_ref()));
        let source = terms.source.as_ref().map(pointwise);
        let source = source.map(|program| move |places: &[[f64; 3]], u: &[f64]| program.values_at(places, u));
        let history = History {
            mesh: self.mesh(),
            flow: self.equation.flow(),
            velocity: &velocity,
            compresses: terms.form == Form::Conservative && self.equation.flow().divergence > 0.0,
            initial: &|places| initial.values_at(places, &[]),
            boundary_value: &|places| value.at(places),
            source: source.as_ref().map(|source| source as _),
            scale: self.solution.largest_mean(),
        };
        x.chunks(batch).zip(y.chunks(batch)).flat_map(|(x, y)| history.values(x, y, self.time())).collect()
    }
}
