//! A scenario's initial data and exact solution, with the checks that take evaluating them.

use std::slice::from_ref;

use crate::flow::search::{Cloud, Region, describe};
use crate::formula::Program;
use crate::mesh::{Field, Mesh};
use crate::{Error, Scenario};

/// Norms square the solution, which must not overflow.
const LARGEST_VALUE: f64 = 1e100;

#[derive(Clone)]
pub(super) struct Data {
    pub(super) initial: Program,
    pub(super) exact: Option<Program>,
    /// The letters of the coordinates, for messages.
    coordinates: Vec<char>,
}

impl Data {
    pub(super) fn new(scenario: &Scenario, mesh: &Mesh) -> Result<Self, Error> {
        let data = Self {
            initial: Program::compile(from_ref(&scenario.terms.initial)),
            exact: scenario.exact.as_ref().map(|exact| Program::compile(from_ref(exact))),
            coordinates: scenario.model.coordinates()[..mesh.dimensions].to_vec(),
        };
        let Some(exact) = &data.exact else { return Ok(data) };
        for Cloud { time, x, y } in Region::new(mesh, scenario.end_time).clouds() {
            if time > 0.0 && scenario.exact_holds_at(time) {
                // The corners are left out: on the boundary, a form such as 0/0 does no harm.
                data.checked(exact, "exact", time, [&x[..x.len() - 4], &y[..y.len() - 4]])?;
            }
        }
        Ok(data)
    }

    pub(super) fn project(&self, mesh: &Mesh, degree: usize) -> Result<Field, Error> {
        mesh.project(degree, |patch| self.checked(&self.initial, "initial", 0.0, [&patch.x, &patch.y]))
    }

    /// A formula's values, or a refusal that names a point where it has none.
    fn checked(
        &self,
        program: &Program,
        key: &str,
        time: f64,
        [x, y]: [&[f64]; 2],
    ) -> Result<Vec<f64>, Error> {
        let values = program.values(time, x, y);
        let Some(n) = values.iter().position(|value| value.is_nan() || value.abs() > LARGEST_VALUE) else {
            return Ok(values);
        };
        let place = describe(&self.coordinates, &[x[n], y[n]]);
        let fault = if values[n].is_finite() { "exceeds 1e100" } else { "is not finite" };
        let when = if time == 0.0 { String::new() } else { format!(", {}", describe(&['t'], &[time])) };
        Err(Error::input(key, format!("{fault} at {place}{when}")))
    }
}
