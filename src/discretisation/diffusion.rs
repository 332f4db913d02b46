//! One field's diffusion in an implicit stage, with its Dirichlet and Robin conditions.

use std::iter::zip;
use std::slice::from_ref;

use dyn_clone::DynClone;
use eldg_formula::{Formula, Program, Variable};
use eldg_kernels::diffusion::{Condition, Unusable};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::element::{gauss, modes};
use eldg_mesh::{Boundary, BoundaryFace, Field, Grid, Side};

use super::{Exchange, Numerics, Outcome, Padding};

/// Whether the flow enters each cell along a side of a grid.
pub(crate) type Enters<'a> = dyn Fn(&Grid, Side) -> Vec<bool> + 'a;

/// The part that depends on the kind of mesh. Faces are those of [`eldg_mesh::Geometry::boundary_faces`].
pub(super) trait DiffusionSolver: DynClone + Send + Sync {
    /// Evaluates ν at a time. Returns whether the flow then enters through each face. Only open sides need be right.
    fn set_time(&mut self, time: f64, enters: &Enters) -> Result<Vec<bool>, Unusable>;

    fn solve(&mut self, tau: f64, boundary: &BoundaryData, from: &Field, to: &mut Field)
    -> Outcome<Exchange>;

    /// See [`Diffusion::diffuse_error`]. `None` if the solve fails.
    fn diffuse_error(
        &mut self,
        enters: &Enters,
        duration: f64,
        boundary: &BoundaryData,
        error: &mut Field,
    ) -> Option<()>;
}
dyn_clone::clone_trait_object!(DiffusionSolver);

#[derive(Clone)]
pub(super) struct BoundaryData {
    pub(super) faces: Vec<BoundaryFace>,
    pub(super) conditions: Vec<Condition>,
    /// Whether each face is on a wall with a given flux.
    pub(super) has_flux: Vec<bool>,
    /// g at the points of each face in turn.
    pub(super) given: Vec<f64>,
    pub(super) points_per_face: usize,
    /// Every given flux passes [`is_linear_flux`].
    pub(super) is_linear: bool,
}

#[derive(Clone)]
pub(crate) struct Diffusion {
    field: usize,
    solver: Box<dyn DiffusionSolver>,
    boundary: BoundaryData,
    sides: Vec<SideData>,
    time: f64,
}

#[derive(Clone)]
struct SideData {
    /// `Fixed` stands for any side that is Dirichlet along its whole length.
    kind: Boundary,
    faces: Vec<usize>,
    /// x and y of their points.
    coordinates: [Vec<f64>; 2],
    value: Option<Program>,
    /// The flux, and its derivative with respect to the field.
    flux: Option<Program>,
    /// If there is a flux: for each point, its cell in the padded mesh and the values of the modes there.
    traces: Vec<([usize; 2], Vec<f64>)>,
}

impl Diffusion {
    pub(super) fn new(
        numerics: &Numerics,
        field: usize,
        padding: &Padding,
        points: usize,
        solver: Box<dyn DiffusionSolver>,
    ) -> Self {
        let (spec, mesh) = (&numerics.fields[field], &padding.domain);
        let (terms, faces, modes) =
            (&spec.terms, mesh.boundary_faces(points), modes(mesh.dimensions, numerics.degree));
        let flux = |side: usize| terms.boundary_flux.at(side).filter(|_| terms.kinds[side] == Boundary::Wall);
        let side_data = |(side, &kind): (usize, &Boundary)| {
            let own: Vec<_> = (0..faces.len()).filter(|&face| faces[face].side == side).collect();
            let points = || own.iter().flat_map(|&face| faces[face].points.iter().map(move |at| (face, at)));
            let traces = points().filter(|_| flux(side).is_some()).map(|(face, at)| {
                let cell = [0, 1].map(|c| faces[face].cell[c] + padding.inside(c).start);
                (cell, modes.iter().map(|&mode| mesh.element().mode_at(mode, at.place)).collect())
            });
            let value = terms.boundary_value.at(side).filter(|_| kind.takes_boundary_value());
            SideData {
                kind: if kind == Boundary::Wall && spec.is_zero_on_walls { Boundary::Fixed } else { kind },
                coordinates: [0, 1].map(|c| points().map(|(_, at)| at.point[c]).collect()),
                value: value.map(|value| Program::compile(from_ref(value))),
                flux: flux(side)
                    .map(|flux| Program::compile(&[flux.clone(), flux.derivative(Variable::Field(field))])),
                traces: traces.collect(),
                faces: own,
            }
        };
        let sides = terms.kinds.iter().enumerate().map(side_data).collect();
        let points_per_face = faces.first().map_or(1, |face| face.points.len());
        let boundary = BoundaryData {
            conditions: vec![Condition::CLOSED; faces.len()],
            has_flux: faces.iter().map(|face| flux(face.side).is_some()).collect(),
            given: vec![0.0; faces.len() * points_per_face],
            points_per_face,
            is_linear: (0..terms.kinds.len()).filter_map(flux).all(|flux| is_linear_flux(flux, field)),
            faces,
        };
        Self { field, solver, boundary, sides, time: 0.0 }
    }

    /// Whether one solve is enough.
    pub(crate) fn has_linear_fluxes(&self) -> bool {
        self.boundary.is_linear
    }

    /// Evaluates ν and the boundary values at a time. An open side is Dirichlet where the flow enters.
    pub(crate) fn set_time(&mut self, time: f64, enters: &Enters) -> Result<(), Undefined> {
        let (field, BoundaryData { conditions, given, points_per_face: count, .. }) =
            (self.field, &mut self.boundary);
        let entering = self
            .solver
            .set_time(time, enters)
            .map_err(|Unusable(place)| Undefined::at("diffusion", place).of_field(field))?;
        self.time = time;
        given.fill(0.0);
        for SideData { kind, faces, coordinates: [x, y], value, .. } in &self.sides {
            let values = value.as_ref().map(|value| value.values(time, x, y));
            for (first, &face) in zip((0..).step_by(*count), faces) {
                let is_dirichlet = *kind == Boundary::Fixed || (*kind == Boundary::Open && entering[face]);
                conditions[face] = if is_dirichlet { Condition::Dirichlet } else { Condition::CLOSED };
                let Some(values) = values.as_ref().filter(|_| is_dirichlet) else { continue };
                if let Some(n) = (first..first + *count).find(|&n| !values[n].is_finite()) {
                    return Err(Undefined::at("boundary_value", [x[n], y[n], time]).of_field(field));
                }
                given[face * *count..][..*count].copy_from_slice(&values[first..][..*count]);
            }
        }
        Ok(())
    }

    /// Linearises the given fluxes about these padded fields, which makes them Robin conditions.
    pub(crate) fn linearise_fluxes(&mut self, fields: &[Field]) -> Result<(), Undefined> {
        let (field, BoundaryData { conditions, given, points_per_face: count, .. }) =
            (self.field, &mut self.boundary);
        for SideData { faces, coordinates: [x, y], flux, traces, .. } in &self.sides {
            let Some(flux) = flux else { continue };
            let at = |own: &Field, ([i, j], basis): &([usize; 2], Vec<f64>)| {
                basis.iter().enumerate().map(|(m, phi)| phi * own.row(*j).line(m)[*i]).sum()
            };
            let values: Vec<Vec<f64>> =
                fields.iter().map(|own| traces.iter().map(|point| at(own, point)).collect()).collect();
            let inputs = |variable: Variable| match variable {
                Variable::X => &x[..],
                Variable::Y => y,
                Variable::Field(n) => &values[n],
                Variable::Time | Variable::Slope(..) | Variable::Velocity(_) => &[],
            };
            let (mut fluxes, mut slopes, u) = (x.clone(), x.clone(), &values[field]);
            flux.evaluate_by(self.time, x.len(), &inputs, &mut [&mut fluxes, &mut slopes]);
            if let Some(n) = fluxes.iter().position(|flux| !flux.is_finite()) {
                let place = [x[n], y[n], self.time];
                return Err(Undefined { key: "boundary_flux", field, place, solution: Some(u[n]) });
            }
            for (first, &face) in zip((0..).step_by(*count), faces) {
                let slope: f64 =
                    zip(gauss(*count), &slopes[first..]).map(|(&(_, weight), slope)| weight * slope).sum();
                // A flux that rises with u stays explicit, which keeps the solve positive definite.
                let transfer = if slope.is_finite() { (-slope).max(0.0) } else { 0.0 };
                conditions[face] = Condition::Robin { transfer };
                (0..*count)
                    .for_each(|k| given[face * *count + k] = fluxes[first + k] + transfer * u[first + k]);
            }
        }
        Ok(())
    }

    /// Solves u = f + τ ∇·(ν ∇u) in the domain. The ghost cells keep f.
    pub(crate) fn solve(&mut self, tau: f64, from: &Field, to: &mut Field) -> Outcome<Exchange> {
        self.solver.solve(tau, &self.boundary, from, to)
    }

    /// Diffuses an error for `duration`, by one backward Euler step. The error is absorbed at Dirichlet and Robin
    /// faces, except where inflow carries it away from them.
    pub(crate) fn diffuse_error(&mut self, enters: &Enters, duration: f64, error: &mut Field) {
        let undiffused = error.clone();
        if self.solver.diffuse_error(enters, duration, &self.boundary, error).is_none() {
            error.copy_from(&undiffused);
        }
    }
}

/// Whether a flux is affine in its own field alone, with a constant slope that is not positive.
fn is_linear_flux(formula: &Formula, field: usize) -> bool {
    let (own, slope) = (Variable::Field(field), formula.derivative(Variable::Field(field)));
    !formula.uses_more_than(field)
        && formula.is_affine_in(|variable| variable == own)
        && slope.is_constant()
        && slope.value(0.0, 0.0, 0.0) <= 0.0
}
