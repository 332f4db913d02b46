//! A scalar conservation law, u_t + ∇·f(u) = ν Δu + s, with a flux f that the user gives. With `fields` it is a
//! system.

use std::slice::from_ref;

use eldg_formula::Program;
use eldg_formula::text::describe;
use eldg_kernels::conservation::{Law, Setting, UnusableFlux};
use eldg_mesh::{Boundary, Grid, Side};

use super::typeset::system;
use super::{Dynamics, Flux, Model, Start, Terms, typed_system};
use crate::Error;

pub(super) const MODEL: Model = Model {
    names: &["conservation-law"],
    keys: &[
        "flux",
        "diffusion",
        "source",
        "boundary_value",
        "boundary_flux",
        "fields",
        "component",
        "riemann_solver",
    ],
    required: &[("flux", "one formula in u a direction, such as u^2/2")],
    needs_two_directions: false,
    second_coordinate: 'y',
    symbol: "u",
    default_boundaries: [Boundary::Periodic; 2],
    boundary_fault: |_| None,
    is_in_phase_space: false,
    is_reversible: false,
    makes_shocks: true,
    derived: &[],
    typeset,
    build,
};

fn typeset(fields: &[&Terms], symbol: &str) -> Vec<String> {
    let fluxes = ['f', 'g'].into_iter().zip(&fields[0].flux).filter(|_| fields.len() == 1);
    system(fields, symbol, fluxes.map(|(flux, formula)| format!("{flux} = {}", formula.latex())).collect())
}

fn build(starts: &[Start]) -> Result<Dynamics, Error> {
    if starts.len() > 1 {
        return typed_system::build(starts);
    }
    let (&Start { terms, ref data_range, boundary_range, solution, .. }, grid) =
        (&starts[0], starts[0].grid()?);
    let setting = Setting {
        fluxes: &terms.flux,
        boundary_value: &terms.boundary_value,
        source: terms.source.as_ref(),
        boundary_range,
        kept_range: (!terms.has_source_or_flux()).then(data_range),
    };
    let law = Law::new(grid, &setting, solution)
        .map_err(|UnusableFlux { direction, message }| Error::input(format!("flux[{direction}]"), message))?;
    if !terms.diffuses_from_walls(grid) {
        let initial = Program::compile(from_ref(&terms.initial));
        law.unstopped_walls().try_for_each(|side| check_wall(grid, &law, &initial, side))?;
    }
    Ok(Dynamics::Flux(Flux::new(law).into()))
}

/// Refuses initial data with a flux through a wall, where no value of u can bring that flux to zero.
fn check_wall(mesh: &Grid, law: &Law, initial: &Program, side: Side) -> Result<(), Error> {
    let [low, high] = law.range();
    // A flux this small beside its range is the tail of a pulse or rounding, and piles up nothing visible.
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
