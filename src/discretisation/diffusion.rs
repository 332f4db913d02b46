//! One field's diffusion in an implicit stage, with its Dirichlet and Robin conditions.

use std::iter::zip;
use std::slice::from_ref;

use dyn_clone::DynClone;
use eldg_formula::{Formula, Program, Variable};
use eldg_kernels::diffusion::{Condition, Stalled, Unusable};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::{Boundary, BoundaryFace, Field, Grid, Side};

use super::wall_flux::WallFlux;
use super::{Exchange, Failure, Numerics, Outcome, Padding, Solve};

/// Whether the flow enters each cell along a side of a grid.
pub(crate) type Enters<'a> = dyn Fn(&Grid, Side) -> Vec<bool> + 'a;

/// The part that depends on the kind of mesh. Faces are those of [`eldg_mesh::Geometry::boundary_faces`].
pub(super) trait DiffusionSolver: DynClone + Send + Sync {
    /// Evaluates ν at a time. Returns whether the flow then enters through each face. Only open sides need be right.
    fn set_time(&mut self, time: f64, enters: &Enters) -> Result<Vec<bool>, Unusable>;

    fn solve(
        &mut self,
        tau: f64,
        boundary: &BoundaryData,
        from: &Field,
        to: &mut Field,
    ) -> Result<Exchange, Stalled>;

    /// See [`Diffusion::forget_guess`].
    fn forget_guess(&mut self) {}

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
    flux: Option<WallFlux>,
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
        let (terms, faces) = (&spec.terms, mesh.boundary_faces(points));
        let flux = |side: usize| terms.boundary_flux.at(side).filter(|_| terms.kinds[side] == Boundary::Wall);
        let side_data = |(side, &kind): (usize, &Boundary)| {
            let own: Vec<_> = (0..faces.len()).filter(|&face| faces[face].side == side).collect();
            let own_faces = || own.iter().map(|&face| &faces[face]);
            let value = terms.boundary_value.at(side).filter(|_| kind.takes_boundary_value());
            SideData {
                kind: if kind == Boundary::Wall && spec.is_zero_on_walls { Boundary::Fixed } else { kind },
                coordinates: [0, 1]
                    .map(|c| own_faces().flat_map(|face| &face.points).map(|at| at.point[c]).collect()),
                value: value.map(|value| Program::compile(from_ref(value))),
                flux: flux(side).map(|flux| {
                    WallFlux::new(flux, field, numerics.degree, own_faces().cloned().collect(), padding)
                }),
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

    /// Drops what an iterative solve keeps as a guess for the next.
    pub(crate) fn forget_guess(&mut self) {
        self.solver.forget_guess();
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
        let BoundaryData { conditions, given, points_per_face: count, .. } = &mut self.boundary;
        for SideData { faces, flux, .. } in &mut self.sides {
            let Some(flux) = flux else { continue };
            for (&face, robin) in zip(&*faces, flux.linearised(self.time, fields)?) {
                conditions[face] = Condition::Robin { transfer: robin.transfer };
                given[face * *count..][..*count].copy_from_slice(&robin.given);
            }
        }
        Ok(())
    }

    /// Solves u = f + τ ∇·(ν ∇u) in the domain. The ghost cells keep f.
    pub(crate) fn solve(&mut self, tau: f64, from: &Field, to: &mut Field) -> Outcome<Exchange> {
        let stalled = |_| Failure::Stalled(Solve::Diffusion, self.field);
        self.solver.solve(tau, &self.boundary, from, to).map_err(stalled)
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
