//! The values that flow into triangles.
//!
//! The implicit stages apply the source s to every cell for a whole span, however late its fluid entered. To make up
//! for that, a value g that enters at the time t is replaced by g + (t′ − t) s. Here t′ is the time up to which the
//! source has acted on the state. That is second order.

use std::slice::from_ref;

use eldg_formula::{Formula, Program, Variable};
use eldg_kernels::transport::{InflowPoint, Step, velocities};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::{TriangleMesh, joined};

use crate::discretisation::advection::Origin;
use crate::discretisation::{Exchange, Numerics};

/// A formula may switch just as the step starts, so it is evaluated at least this fraction of the step later.
const JUST_AFTER: f64 = 1e-12;

#[derive(Clone)]
pub(crate) struct Inflow {
    fields: Vec<usize>,
    /// For each of those fields: the boundary value of each side that takes one, and the source.
    values: Vec<Vec<Option<Program>>>,
    sources: Vec<Option<(Program, Vec<Variable>)>>,
    /// A boundary value may jump along a side.
    pub(crate) has_jumps: bool,
}

/// For one field: the value at each point of entry that takes one, and their bounds.
type Entering = (Vec<Option<f64>>, Exchange);

impl Inflow {
    pub(crate) fn new(numerics: &Numerics, fields: &[usize]) -> Self {
        let (zero, pointwise) =
            (Formula::number(0.0), |formula: &Formula| Program::compile_pointwise(from_ref(formula)));
        let terms = || fields.iter().map(|&n| &numerics.fields[n].terms);
        let values = terms().map(|terms| {
            let of_side = |(side, kind): (usize, &eldg_mesh::Boundary)| {
                kind.takes_boundary_value().then(|| pointwise(terms.boundary_value.at(side).unwrap_or(&zero)))
            };
            terms.kinds.iter().enumerate().map(of_side).collect()
        });
        let source = |source: &Formula| (pointwise(source), Formula::solution_variables([source]));
        Self {
            fields: fields.to_vec(),
            values: values.collect(),
            has_jumps: terms()
                .flat_map(|terms| terms.boundary_value.formulas())
                .any(Formula::switches_in_space),
            sources: terms().map(|terms| terms.source.as_ref().map(source)).collect(),
        }
    }

    /// What enters each of its fields, in a step from this origin.
    pub(crate) fn values(
        &self,
        mesh: &TriangleMesh,
        &Step { velocity, time, size, .. }: &Step,
        inflow_points: &[InflowPoint],
        &Origin { state, implicit_until }: &Origin,
    ) -> Result<Vec<Entering>, Undefined> {
        let triangles = &mesh.triangles;
        let place = |at: &InflowPoint| [at.point[0], at.point[1], time + at.passed.max(JUST_AFTER) * size];
        let places: Vec<_> = inflow_points.iter().map(place).collect();
        let mut all = Vec::new();
        for (&field, programs) in self.fields.iter().zip(&self.values) {
            let (mut values, mut exchange) = (vec![None; inflow_points.len()], Exchange::NONE);
            for (side, program) in
                programs.iter().enumerate().filter_map(|(side, own)| Some((side, own.as_ref()?)))
            {
                let own: Vec<_> = (0..inflow_points.len())
                    .filter(|&n| triangles.side_of[inflow_points[n].boundary_edge] == side)
                    .collect();
                let found = program.values_at(&own.iter().map(|&n| places[n]).collect::<Vec<_>>(), &[]);
                for (n, value) in own.into_iter().zip(found) {
                    if !value.is_finite() {
                        return Err(Undefined::at("boundary_value", places[n]).of_field(field));
                    }
                    (values[n], exchange.boundary_range) =
                        (Some(value), joined(exchange.boundary_range, [value; 2]));
                }
            }
            all.push((values, exchange));
        }
        let input = |variable: Variable| -> Vec<f64> {
            let slope = |n: usize, c: usize, at: &InflowPoint| {
                let cell = triangles.boundary_edges[at.boundary_edge].cell as usize;
                let frame = &triangles.frames[cell];
                frame.gradient(state[n].polynomial(cell).slopes(frame.place(at.point)))[c]
            };
            match variable {
                Variable::Field(n) => {
                    let given = self.fields.iter().position(|&own| own == n).map(|own| &all[own].0);
                    let value = |(k, at): (usize, &InflowPoint)| {
                        given
                            .and_then(|given| given[k])
                            .unwrap_or_else(|| at.continued_value(triangles, &state[n]))
                    };
                    inflow_points.iter().enumerate().map(value).collect()
                }
                Variable::Slope(n, c) => inflow_points.iter().map(|at| slope(n, c, at)).collect(),
                Variable::Velocity(c) => {
                    let points: Vec<_> = inflow_points.iter().map(|at| at.point).collect();
                    velocities(mesh, velocity, time, &points).iter().map(|own| own[c]).collect()
                }
                Variable::X | Variable::Y | Variable::Time => {
                    places.iter().map(|place| place[variable.coordinate().unwrap_or_default()]).collect()
                }
            }
        };
        let rates = |(program, variables): &(Program, Vec<Variable>)| {
            let variables = [&[Variable::X, Variable::Y, Variable::Time], &variables[..]].concat();
            let lists: Vec<_> = variables.iter().map(|&variable| input(variable)).collect();
            let list = |variable| {
                variables.iter().position(|&known| known == variable).map_or(&[][..], |n| &lists[n])
            };
            let mut rates = vec![0.0; inflow_points.len()];
            program.evaluate_by(f64::NAN, inflow_points.len(), &list, &mut [&mut rates]);
            rates
        };
        let rates: Vec<_> =
            self.sources.iter().map(|source| source.as_ref().map_or(Vec::new(), rates)).collect();
        for ((values, exchange), rates) in all.iter_mut().zip(rates) {
            for ((value, rate), place) in values.iter_mut().zip(rates).zip(&places) {
                // No correction is made where the source is singular on the boundary, as 1 / √x is.
                if let Some(value) = value.as_mut().filter(|_| rate.is_finite()) {
                    *value += (implicit_until - place[2]) * rate;
                    exchange.ghost_peak = exchange.ghost_peak.max(value.abs());
                }
            }
        }
        Ok(all)
    }
}
