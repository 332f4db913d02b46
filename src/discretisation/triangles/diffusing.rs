//! One field's diffusion over triangles in an implicit stage, with the values and fluxes on its sides.

use std::slice::from_ref;

use eldg_formula::{Program, Variable};
use eldg_kernels::diffusion::{BOUNDARY_POINTS, EdgeCondition, TriangleDiffusion, Unusable};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::{Boundary, EdgePoint, Field, Mesh, NO_RANGE, Side, joined};

use crate::discretisation::cartesian::diffusing::Diffusing;
use crate::discretisation::cartesian::{flux_and_slope, is_linear_flux};
use crate::discretisation::{Exchange, Failure, Numerics};
use crate::problem::equation::Equation;
use crate::problem::flow::outward_speeds;

const CLOSED: EdgeCondition = EdgeCondition::Flux { transfer: 0.0 };

#[derive(Clone)]
pub(crate) struct DiffusingTriangles {
    field: usize,
    mesh: Mesh,
    solver: TriangleDiffusion,
    /// The equation whose flow decides where an open side holds its value.
    equation: Box<dyn Equation>,
    /// A free-slip wall holds the vorticity at zero, where any other has no flux.
    walls_hold: bool,
    /// For each side: its value, and its flux with the derivative of that by the field.
    values: Vec<Option<Program>>,
    fluxes: Vec<Option<Program>>,
    is_linear: bool,
    rule: Vec<EdgePoint>,
    time: f64,
    /// For each edge of the rim, and for each point of the rule.
    conditions: Vec<EdgeCondition>,
    given: Vec<f64>,
}

impl DiffusingTriangles {
    pub(crate) fn new(numerics: &Numerics, field: usize, equation: &dyn Equation, walls_hold: bool) -> Self {
        let (unknown, triangles) = (&numerics.fields[field], numerics.mesh.triangles());
        let (terms, sides, boundary_edges) =
            (&unknown.terms, 0..unknown.terms.kinds.len(), triangles.boundary_edges.len());
        let value =
            |side: usize| terms.boundary_value.at(side).filter(|_| terms.kinds[side].takes_boundary_value());
        let flux = |side: usize| terms.boundary_flux.at(side).filter(|_| terms.kinds[side] == Boundary::Wall);
        let with_slope =
            |side: usize| Some([flux(side)?.clone(), flux(side)?.derivative(Variable::Field(field))]);
        Self {
            field,
            mesh: unknown.mesh.clone(),
            solver: TriangleDiffusion::new(
                triangles,
                numerics.degree,
                &terms.diffusion,
                numerics.step_unit(equation),
            ),
            equation: equation.duplicate(),
            walls_hold,
            values: sides.clone().map(|side| Some(Program::compile(from_ref(value(side)?)))).collect(),
            fluxes: sides.clone().map(|side| Some(Program::compile(&with_slope(side)?))).collect(),
            is_linear: sides.filter_map(flux).all(|flux| is_linear_flux(flux, field)),
            rule: (0..boundary_edges)
                .flat_map(|boundary_edge| triangles.boundary_rule(boundary_edge, BOUNDARY_POINTS))
                .collect(),
            time: 0.0,
            conditions: vec![CLOSED; boundary_edges],
            given: vec![0.0; boundary_edges * BOUNDARY_POINTS],
        }
    }

    /// The places in the rule of the points on the chosen edges of a side, and their x and y.
    fn points(&self, side: usize, is_chosen: impl Fn(usize) -> bool) -> (Vec<usize>, [Vec<f64>; 2]) {
        let is_own = |n: &usize| {
            self.mesh.triangles().side_of[n / BOUNDARY_POINTS] == side && is_chosen(n / BOUNDARY_POINTS)
        };
        let points: Vec<_> = (0..self.rule.len()).filter(is_own).collect();
        let coordinates = [0, 1].map(|c| points.iter().map(|&n| self.rule[n].point[c]).collect());
        (points, coordinates)
    }

    fn trace(&self, field: &Field, point: usize) -> f64 {
        field
            .polynomial(self.mesh.triangles().boundary_edges[point / BOUNDARY_POINTS].cell as usize)
            .at(self.rule[point].place)
    }

    /// Whether the flow enters through each edge of the rim.
    fn entering(&self) -> Vec<bool> {
        let Some(boundary_edge) =
            self.equation.boundary_flow().filter(|boundary_edge| boundary_edge.open_edges.contains(&true))
        else {
            return vec![false; self.conditions.len()];
        };
        let speeds = outward_speeds(&self.mesh, self.equation.velocity(), self.time);
        speeds
            .iter()
            .zip(&boundary_edge.open_edges)
            .map(|(&speed, &is_open)| is_open && speed < 0.0)
            .collect()
    }
}

impl Diffusing for DiffusingTriangles {
    fn duplicate(&self) -> Box<dyn Diffusing> {
        Box::new(self.clone())
    }

    fn has_linear_fluxes(&self) -> bool {
        self.is_linear
    }

    fn set_time(&mut self, time: f64, _: &dyn Fn(Side) -> Vec<bool>) -> Result<(), Undefined> {
        self.solver
            .set_time(time)
            .map_err(|Unusable(place)| Undefined::at("diffusion", place).of_field(self.field))?;
        self.time = time;
        let condition = |(kind, enters): (Boundary, bool)| match kind {
            Boundary::Fixed => EdgeCondition::Value,
            Boundary::Open if enters => EdgeCondition::Value,
            Boundary::Wall if self.walls_hold => EdgeCondition::Value,
            Boundary::Open | Boundary::Wall | Boundary::Outflow | Boundary::Periodic => CLOSED,
        };
        self.conditions = self.mesh.boundary_kinds().zip(self.entering()).map(condition).collect();
        self.given.fill(0.0);
        for (side, program) in
            self.values.iter().enumerate().filter_map(|(side, own)| Some((side, own.as_ref()?)))
        {
            let (points, [x, y]) =
                self.points(side, |boundary_edge| self.conditions[boundary_edge] == EdgeCondition::Value);
            for (k, value) in program.values(time, &x, &y).into_iter().enumerate() {
                if !value.is_finite() {
                    return Err(Undefined::at("boundary_value", [x[k], y[k], time]).of_field(self.field));
                }
                self.given[points[k]] = value;
            }
        }
        Ok(())
    }

    fn set_fluxes(&mut self, fields: &[Field]) -> Result<(), Undefined> {
        for (side, program) in
            self.fluxes.iter().enumerate().filter_map(|(side, own)| Some((side, own.as_ref()?)))
        {
            let (points, [x, y]) = self.points(side, |_| true);
            let traces: Vec<Vec<_>> =
                fields.iter().map(|field| points.iter().map(|&n| self.trace(field, n)).collect()).collect();
            let [values, slopes] = flux_and_slope(program, self.field, [&x, &y], &traces, self.time)?;
            for first in (0..points.len()).step_by(BOUNDARY_POINTS) {
                // A flux that rises with u stays explicit, which keeps the solve positive definite.
                let slope = Some(slopes[first + BOUNDARY_POINTS / 2]).filter(|slope| slope.is_finite());
                let transfer = slope.map_or(0.0, |slope| (-slope).max(0.0));
                self.conditions[points[first] / BOUNDARY_POINTS] = EdgeCondition::Flux { transfer };
                (first..first + BOUNDARY_POINTS)
                    .for_each(|k| self.given[points[k]] = values[k] + transfer * traces[self.field][k]);
            }
        }
        Ok(())
    }

    fn solve(&mut self, tau: f64, from: &Field, to: &mut Field) -> Result<Exchange, Failure> {
        let crossed = self.solver.solve(tau, (&self.conditions, &self.given, self.is_linear), from, to)?;
        // By the maximum principle, the values on the sides bound what a given flux adds.
        let value = |n: usize| match self.conditions[n / BOUNDARY_POINTS] {
            EdgeCondition::Value => Some(self.given[n]),
            EdgeCondition::Flux { .. } => self.fluxes[self.mesh.triangles().side_of[n / BOUNDARY_POINTS]]
                .is_some()
                .then(|| self.trace(to, n)),
        };
        let boundary_range =
            (0..self.rule.len()).filter_map(value).fold(NO_RANGE, |range, value| joined(range, [value; 2]));
        Ok(Exchange { crossed, boundary_range, ..Exchange::NONE })
    }

    fn diffuse_error(&mut self, _: &dyn Fn(Side) -> Vec<bool>, duration: f64, error: &mut Field) {
        let absorbing =
            |(&condition, enters): (&EdgeCondition, bool)| if enters { CLOSED } else { condition };
        let conditions: Vec<_> = self.conditions.iter().zip(self.entering()).map(absorbing).collect();
        // The duration is rough anyway, and one that the solver has a factor for needs no iteration.
        let (undiffused, nothing) = (error.clone(), vec![0.0; self.given.len()]);
        let outcome = self.solver.solve(
            self.solver.rung(duration),
            (&conditions, &nothing, self.is_linear),
            &undiffused,
            error,
        );
        if outcome.is_err() {
            error.copy_from(&undiffused);
        }
    }
}
