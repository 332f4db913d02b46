//! A scalar conservation law, u_t + ∇·f(u) = ν Δu + s, with a flux f that the user gives.

use std::slice::from_ref;

use eldg_formula::Program;
use eldg_formula::text::describe;
use eldg_kernels::conservation::{Law, Setting, UnusableFlux};
use eldg_kernels::transport::{Batch, Velocity};
use eldg_mesh::{Boundary, Field, Mesh, Side};

use super::typeset::system;
use super::{Equation, Invariants, Model, Motion, Start, Terms};
use crate::Error;
use crate::problem::flow::{Flow, Given};

pub(super) const MODEL: Model = Model {
    names: &["conservation-law"],
    keys: &["flux", "diffusion", "source", "boundary_value", "boundary_flux"],
    required: &[("flux", "one formula in u a direction, such as u^2/2")],
    needs_two_directions: false,
    second_coordinate: 'y',
    default_boundaries: [Boundary::Periodic; 2],
    boundary_fault: |_| None,
    is_in_phase_space: false,
    is_reversible: false,
    makes_shocks: true,
    typeset,
    build,
};

fn typeset(fields: &[&Terms]) -> Vec<String> {
    let fluxes = ['f', 'g'].into_iter().zip(&fields[0].flux);
    system(fields, "u", fluxes.map(|(flux, formula)| format!("{flux} = {}", formula.latex())).collect())
}

fn build(
    &Start { terms, mesh, data_range, boundary_range, solution, .. }: &Start,
) -> Result<Box<dyn Equation>, Error> {
    let initial = Program::compile(from_ref(&terms.initial));
    let setting = Setting {
        fluxes: &terms.flux,
        boundary_value: &terms.boundary_value,
        source: terms.source.as_ref(),
        boundary_range,
        kept_range: (!terms.is_supplied()).then(data_range),
    };
    let law = Law::new(mesh, &setting, solution)
        .map_err(|UnusableFlux { direction, message }| Error::input(format!("flux[{direction}]"), message))?;
    if !terms.diffuses_from_walls(mesh) {
        law.unstopped_walls().try_for_each(|side| check_wall(mesh, &law, &initial, side))?;
    }
    let mut equation = ConservationLaw { law, flow: Flow::STILL };
    equation.measure();
    Ok(Box::new(equation))
}

/// Refuses data whose flux runs through a wall at which no state stops it.
fn check_wall(mesh: &Mesh, law: &Law, initial: &Program, side: Side) -> Result<(), Error> {
    let [low, high] = law.range();
    let rounding = 1e-6 * law.largest_speeds(false)[side.direction] * (high - low);
    for along in 0..mesh.cells_along(side) {
        let [x, y] = mesh.position(side.orient(mesh.grid_line(side), along as f64 + 0.5));
        if law.flux(side.direction, initial.values(0.0, &[x], &[y])[0]).abs() > rounding {
            let place = describe(&['x', 'y'][..mesh.dimensions], &[x, y]);
            let message = format!(
                "runs through the wall at {place}, and no value of u stops it, so the solution there would grow \
                 without bound. Open that side, or add diffusion"
            );
            return Err(Error::input(format!("flux[{}]", side.direction), message));
        }
    }
    Ok(())
}

#[derive(Clone)]
struct ConservationLaw {
    law: Law,
    flow: Flow,
}

impl ConservationLaw {
    fn measure(&mut self) {
        self.flow.speeds = self.law.largest_speeds(false);
        self.flow.leftover = self.law.leftover_speeds();
    }
}

impl Velocity for ConservationLaw {
    fn evaluate(&self, _: f64, batch: Batch) {
        let [a, b] = self.law.mesh_speeds();
        batch.a.fill(a);
        batch.b.fill(b);
    }
}

impl Equation for ConservationLaw {
    fn duplicate(&self) -> Box<dyn Equation> {
        Box::new(self.clone())
    }

    fn motion(&mut self) -> Motion<'_> {
        Motion::Conserved(&mut self.law)
    }

    fn observe(&mut self, solution: &Field) {
        // The next step observes it too, and reports a flux that has no value.
        if self.law.observe(solution).is_ok() {
            self.measure();
        }
    }

    /// That of the mesh in a short step. The waves' own depends on the solution, and jumps at a shock.
    fn velocity(&self) -> &dyn Velocity {
        self
    }

    fn given(&self) -> Option<&Given> {
        None
    }

    fn law(&self) -> Option<&Law> {
        Some(&self.law)
    }

    fn flow(&self) -> &Flow {
        &self.flow
    }

    fn enters(&self, _: &Mesh, side: Side, solution: &Field, time: f64) -> Vec<bool> {
        self.law.waves_enter(side, solution, time)
    }

    fn flushing_rate(&self) -> f64 {
        self.law.flushing_rate()
    }

    fn keeps_constants(&self, _: &Mesh) -> bool {
        false
    }

    /// Shocks lower it.
    fn keeps_norm(&self, _: &Mesh) -> bool {
        false
    }

    /// What gathers at a wall has no bound.
    fn growth(&self, duration: f64) -> f64 {
        if duration > 0.0 && self.law.unstopped_walls().next().is_some() { f64::INFINITY } else { 0.0 }
    }

    fn invariants(&self, _: &Mesh, _: &Field, _: f64) -> Invariants {
        Invariants::default()
    }
}
