//! A conservation law of several fields, each with a flux that may use them all.

use std::sync::Arc;

use eldg_formula::text::{describe, readable};
use eldg_formula::{Formula, Program, Variable};
use eldg_kernels::systems::{Outside, Problem, RiemannSolver, Typed};
use eldg_mesh::{Side, State};

use super::hyperbolic::centre;
use super::{Dynamics, Hyperbolic, Start};
use crate::Error;

/// The most cells whose wave speeds are checked in full. The bounds on the speeds are found in all.
const CHECKED_CELLS: usize = 2000;

pub(super) fn build(starts: &[Start]) -> Result<Dynamics, Error> {
    let grid = starts[0].grid()?;
    let fluxes: Vec<Vec<_>> = (0..grid.dimensions)
        .map(|axis| starts.iter().map(|own| own.terms.flux[axis].clone()).collect())
        .collect();
    let (equations, state) =
        (Typed::new(&fluxes), starts.iter().map(|own| own.solution.clone()).collect::<State>());
    let at = |place: [f64; 2]| describe(&['x', 'y'][..grid.dimensions], &place);
    let layout = grid.layout();
    for cell @ [i, j] in
        (0..layout.cells).step_by(layout.cells.div_ceil(CHECKED_CELLS)).map(|cell| layout.place_of(cell))
    {
        let means: Vec<_> = state.iter().map(|field| field.row(j).line(0)[i]).collect();
        let fault = match equations.unreal_speed(&means) {
            None => continue,
            Some(speed) if !speed.is_finite() => "have no finite wave speeds".into(),
            Some(speed) => format!(
                "are not hyperbolic, since {} ± {}i are among their wave speeds",
                readable(speed.re, 3),
                readable(speed.im.abs(), 3)
            ),
        };
        return Err(Error::input("flux", format!("at {}, the fluxes {fault}", at(centre(grid, cell)))));
    }
    let outside = |side: Side| {
        let given = || starts.iter().map(|own| own.terms.boundary_value.on(side));
        let value = |(n, given): (usize, Option<&Formula>)| {
            given.cloned().unwrap_or(Formula::variable(Variable::Field(n)))
        };
        let count = given().flatten().count();
        (grid.boundary(side).takes_boundary_value() && count > 0).then(|| Outside {
            program: Program::compile(&given().enumerate().map(value).collect::<Vec<_>>()),
            given: count,
        })
    };
    let problem = Problem {
        grid: grid.clone(),
        equations: Arc::new(equations),
        riemann_solver: starts[0].riemann_solver.unwrap_or(RiemannSolver::Hll),
        components: starts.iter().map(|own| own.terms.component).collect(),
        outside: Side::all(grid.dimensions).map(outside).collect(),
        bed: None,
    };
    let hyperbolic = Hyperbolic::new(problem, None, &state)
        .map_err(|place| Error::input("flux", format!("at {}, the fluxes are not hyperbolic", at(place))))?;
    Ok(Dynamics::Hyperbolic(hyperbolic.into()))
}
