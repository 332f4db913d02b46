//! One field's diffusion in an implicit stage, with the values and fluxes on its sides.

use eldg_kernels::diffusion::{Condition, Diffusion, Face, Unusable};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::{Boundary, Field, NO_RANGE, Side, joined};

use super::{BoundaryFlux, BoundaryValue};
use crate::discretisation::{Exchange, Failure, Padding, Unknown};

/// In each of these, `enters` says where the flow enters along a side of a rectangle.
pub(crate) trait Diffusing: Send + Sync {
    fn duplicate(&self) -> Box<dyn Diffusing>;

    /// The linear form of each given flux is exact, so one solve is enough.
    fn has_linear_fluxes(&self) -> bool;

    /// Takes ν and the boundary values at a time.
    fn set_time(&mut self, time: f64, enters: &dyn Fn(Side) -> Vec<bool>) -> Result<(), Undefined>;

    /// Makes the given fluxes linear about these padded fields.
    fn set_fluxes(&mut self, fields: &[Field]) -> Result<(), Undefined>;

    /// Solves u = f + τ ∇·(ν ∇u) in the domain. The ghost cells keep f.
    fn solve(&mut self, tau: f64, from: &Field, to: &mut Field) -> Result<Exchange, Failure>;

    /// Replaces an error by its mean over about `duration` while it diffuses. It leaves through the sides that hold a
    /// value or cool, unless the flow enters there and carries it away from them.
    fn diffuse_error(&mut self, enters: &dyn Fn(Side) -> Vec<bool>, duration: f64, error: &mut Field);
}

impl Clone for Box<dyn Diffusing> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

#[derive(Clone)]
pub(crate) struct DiffusingRectangle {
    field: usize,
    padding: Padding,
    solver: Diffusion,
    value: BoundaryValue,
    flux: BoundaryFlux,
    /// A free-slip wall holds the vorticity at zero, where any other has no flux.
    walls_hold: bool,
    time: f64,
    /// The faces that hold a value, and those that are given a flux.
    held: Vec<Face>,
    fed: Vec<Face>,
    /// The part of a padded field that is in the domain.
    inside: Option<Field>,
}

impl DiffusingRectangle {
    pub(crate) fn new(
        (field, unknown): (usize, &Unknown),
        padding: &Padding,
        degree: usize,
        walls_hold: bool,
    ) -> Self {
        let Unknown { terms, mesh, diffusivity: [in_x, in_y], .. } = unknown;
        Self {
            field,
            padding: padding.clone(),
            solver: Diffusion::new(mesh, degree, &terms.diffusion, in_x[1].max(in_y[1])),
            value: BoundaryValue::new(mesh, &terms.boundary_value),
            flux: BoundaryFlux::new(mesh, &terms.boundary_flux, field),
            walls_hold,
            time: 0.0,
            held: Vec::new(),
            fed: Vec::new(),
            inside: (!padding.is_empty()).then(|| Field::zero(mesh, degree)),
        }
    }
}

impl Diffusing for DiffusingRectangle {
    fn duplicate(&self) -> Box<dyn Diffusing> {
        Box::new(self.clone())
    }

    fn has_linear_fluxes(&self) -> bool {
        self.flux.is_linear
    }

    fn set_time(&mut self, time: f64, enters: &dyn Fn(Side) -> Vec<bool>) -> Result<(), Undefined> {
        let (mesh, field) = (&self.padding.domain, self.field);
        self.solver
            .set_time(mesh, time)
            .map_err(|Unusable(place)| Undefined::at("diffusion", place).of_field(field))?;
        self.time = time;
        self.held.clear();
        for (side, boundary) in mesh.sides() {
            let all = 0..mesh.cells_along(side);
            let cells: Vec<_> = match boundary {
                Boundary::Open => all.zip(enters(side)).filter(|cell| cell.1).map(|cell| cell.0).collect(),
                Boundary::Fixed => all.collect(),
                Boundary::Wall if self.walls_hold => all.collect(),
                Boundary::Wall | Boundary::Outflow | Boundary::Periodic => continue,
            };
            self.held.extend(self.value.faces(side, &cells, time).map_err(|fault| fault.of_field(field))?);
        }
        Ok(())
    }

    fn set_fluxes(&mut self, fields: &[Field]) -> Result<(), Undefined> {
        let value_of = |n: usize, grid: [f64; 2]| self.padding.value_inside(&fields[n], grid);
        self.fed = self.flux.faces(&self.padding.domain, self.time, (fields.len(), &value_of))?;
        Ok(())
    }

    fn solve(&mut self, tau: f64, from: &Field, to: &mut Field) -> Result<Exchange, Failure> {
        let Self { padding, solver, held, fed, inside, .. } = self;
        let (mesh, faces) = (&padding.domain, [&held[..], fed].concat());
        to.copy_from(from);
        let crossed = match inside {
            None => solver.solve(mesh, tau, &faces, to)?,
            Some(inside) => {
                padding.extract(from, inside);
                let crossed = solver.solve(mesh, tau, &faces, inside)?;
                padding.embed(inside, to);
                crossed
            }
        };
        // By the maximum principle, the values on the sides bound what a given flux adds.
        let reached = |&Face { side, along, .. }: &Face| {
            padding.value_inside(to, side.orient(mesh.grid_line(side), along as f64 + 0.5))
        };
        let values = held.iter().map(|face| face.given[0]).chain(fed.iter().map(reached));
        let boundary_range = values.fold(NO_RANGE, |range, value| joined(range, [value; 2]));
        Ok(Exchange { crossed, boundary_range, ..Exchange::NONE })
    }

    fn diffuse_error(&mut self, enters: &dyn Fn(Side) -> Vec<bool>, duration: f64, error: &mut Field) {
        let mesh = &self.padding.domain;
        let absorbs =
            |&(side, kind): &(Side, Boundary)| kind != Boundary::Open && !enters(side).contains(&true);
        let sides: Vec<_> = mesh.sides().filter(absorbs).map(|(side, _)| side).collect();
        let faces =
            self.held.iter().chain(self.fed.iter().filter(|face| face.condition != Condition::CLOSED));
        let faces: Vec<_> =
            faces.filter(|face| sides.contains(&face.side)).map(|face| face.without_data()).collect();
        self.solver.start_afresh();
        let undiffused = error.clone();
        if self.solver.solve(mesh, duration, &faces, error).is_err() {
            error.copy_from(&undiffused);
        }
    }
}
