//! A field's initial data and exact solution, and the checks that need their values.

use std::slice::from_ref;

use eldg_formula::text::{describe, readable};
use eldg_formula::{Formula, Interval, Program};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::search::{PointCloud, Region, side_clouds};
use eldg_mesh::{Boundary, Field, Mesh, NO_RANGE, Quadrature, joined};

use super::monitor::{Topic, Warnings};
use crate::problem::scenario::FieldSettings;
use crate::{Error, Scenario};

/// Norms square the solution, which must not overflow.
const MAX_VALUE: f64 = 1e100;

#[derive(Clone)]
pub(super) struct Data {
    name: String,
    /// How a message names these data.
    subject: String,
    formula: Formula,
    pub(super) initial: Program,
    pub(super) exact: Option<Program>,
    /// The range of the boundary value, on the sides that take it.
    pub(super) boundary_range: [f64; 2],
    /// The letters of the coordinates, for messages.
    coordinates: Vec<char>,
}

impl Data {
    pub(super) fn new(scenario: &Scenario, field: usize, mesh: &Mesh) -> Result<Self, Error> {
        let FieldSettings { terms, exact, .. } = &scenario.fields[field];
        let mut data = Self {
            boundary_range: NO_RANGE,
            name: terms.name.clone(),
            subject: format!("The initial data{}", scenario.of_field_name(field)),
            formula: terms.initial.clone(),
            initial: Program::compile(from_ref(&terms.initial)),
            exact: exact.as_ref().map(|exact| Program::compile(from_ref(exact))),
            coordinates: scenario.model.coordinates()[..mesh.dimensions].to_vec(),
        };
        data.boundary_range = data.find_boundary_range(scenario, field, mesh)?;
        let Some(exact) = &data.exact else { return Ok(data) };
        for PointCloud { time, x, y } in Region::new(mesh, scenario.end_time).clouds() {
            if time > 0.0 && scenario.is_time_of_exact(time) {
                // The corners are left out: on the boundary, a form such as 0/0 does no harm.
                data.checked(exact, "exact", time, &x[..x.len() - 4], &y[..y.len() - 4])?;
            }
        }
        Ok(data)
    }

    /// An open side needs no value where the flow leaves, so a missing value there is left for a step to find.
    fn find_boundary_range(&self, scenario: &Scenario, field: usize, mesh: &Mesh) -> Result<[f64; 2], Error> {
        let (terms, zero) = (&scenario.fields[field].terms, Formula::number(0.0));
        // A model that takes no boundary value has free-slip walls. With viscosity, its vorticity is zero on them.
        let walls_are_dirichlet = field == 0 && terms.diffuses() && !scenario.model.takes("boundary_value");
        let mut range = NO_RANGE;
        let sides = terms.kinds.iter().enumerate().filter(|(_, kind)| {
            kind.takes_boundary_value() || (walls_are_dirichlet && **kind == Boundary::Wall)
        });
        for (side, &boundary) in sides {
            let formula = terms.boundary_value.at(side).unwrap_or(&zero);
            let program = Program::compile(from_ref(formula));
            let duration = if formula.uses_time() { scenario.end_time } else { 0.0 };
            for PointCloud { time, x, y } in side_clouds(&**mesh, side, duration) {
                let values = match boundary == Boundary::Fixed || formula.is_constant() {
                    true => self.checked(&program, "boundary_value", time, &x, &y)?,
                    false => program.values(time, &x, &y),
                };
                let finite = values.into_iter().filter(|value| value.is_finite());
                range = finite.fold(range, |range, value| joined(range, [value; 2]));
            }
        }
        Ok(range)
    }

    /// The error for a formula that had no value during a step.
    pub(super) fn undefined_error(&self, Undefined { key, place, solution, .. }: Undefined) -> Error {
        let mut at = format!("{}, {}", describe(&self.coordinates, &place), describe(&['t'], &place[2..]));
        if let Some(u) = solution {
            let name = &self.name;
            at += &format!(", {name} = {}", readable(u, 4));
            if u < 0.0 {
                at += &format!(
                    ". The solution can dip below zero; `max({name}, 0)` keeps that out of the formula"
                );
            }
        }
        let fault = if key == "diffusion" { "is negative or not finite" } else { "is not finite" };
        Error::input(key, format!("{fault} at {at}"))
    }

    /// The projection of the initial data, with the right mass however narrow they are.
    pub(super) fn project(
        &self,
        mesh: &Mesh,
        degree: usize,
        warnings: &mut Warnings,
    ) -> Result<Field, Error> {
        let mut field = self.project_by_samples(mesh, degree)?;
        if !mesh.correct_projection(&self.formula, 0.0, &mut field) {
            let caveat = "are too intricate to integrate on this mesh, so their mass may be inexact.";
            warnings.raise(Topic::InexactMass, || Some(format!("{} {caveat}", self.subject)));
        }
        Ok(field)
    }

    /// The range that the data reach between the sample points.
    pub(super) fn hidden_range(&self, mesh: &Mesh) -> Interval {
        let Ok(means) = self.project_by_samples(mesh, 0) else { return Interval::EMPTY };
        mesh.hidden_range(&self.formula, &means)
    }

    pub(super) fn project_by_samples(&self, mesh: &Mesh, degree: usize) -> Result<Field, Error> {
        mesh.project(degree, |patch| self.checked(&self.initial, "initial", 0.0, &patch.x, &patch.y))
    }

    /// A formula's values, or an error that names a point where it has none.
    fn checked(
        &self,
        program: &Program,
        key: &str,
        time: f64,
        x: &[f64],
        y: &[f64],
    ) -> Result<Vec<f64>, Error> {
        let values = program.values(time, x, y);
        let Some(n) = values.iter().position(|value| value.is_nan() || value.abs() > MAX_VALUE) else {
            return Ok(values);
        };
        let place = describe(&self.coordinates, &[x[n], y[n]]);
        let fault = if values[n].is_finite() { "exceeds 1e100" } else { "is not finite" };
        let when = if time == 0.0 { String::new() } else { format!(", {}", describe(&['t'], &[time])) };
        Err(Error::input(key, format!("{fault} at {place}{when}")))
    }
}
