//! The compressible Euler equations of a gas, and the shallow water equations.

use std::sync::Arc;

use eldg_formula::text::describe;
use eldg_formula::{Formula, Program, Variable, latex_name, latex_number};
use eldg_kernels::systems::{Bed, Equations, Gas, Outside, Problem, RiemannSolver, ShallowWater};
use eldg_mesh::search::{PointCloud, side_clouds};
use eldg_mesh::{Boundary, Side};

use super::fluid::{Fluid, FluidState, Medium};
use super::{Derived, Dynamics, Hyperbolic, Model, Start, Terms};
use crate::Error;

pub(super) const GAS: Model = Model {
    names: &["gas", "compressible-euler"],
    keys: &["gamma", "boundary_value", "riemann_solver"],
    required: &[],
    needs_two_directions: false,
    second_coordinate: 'y',
    symbol: "ρ",
    default_boundaries: [Boundary::Periodic; 2],
    boundary_fault: |_| None,
    is_in_phase_space: false,
    is_reversible: false,
    makes_shocks: true,
    derived: &[("vx", Derived::Velocity(0)), ("vy", Derived::Velocity(1)), ("p", Derived::Pressure)],
    typeset,
    build,
};

pub(super) const SHALLOW_WATER: Model = Model {
    names: &["shallow-water"],
    keys: &["gravity", "bed", "boundary_value", "riemann_solver"],
    symbol: "h",
    derived: &[
        ("vx", Derived::Velocity(0)),
        ("vy", Derived::Velocity(1)),
        ("surface", Derived::Surface),
        ("bed", Derived::Bed),
    ],
    ..GAS
};

fn fluid_of(terms: &Terms) -> &Fluid {
    terms.fluid.as_ref().expect("the reader gives these models a fluid")
}

fn typeset(fields: &[&Terms], _: &str) -> Vec<String> {
    let Fluid { medium, dimensions, initial, .. } = fluid_of(fields[0]);
    let equations: &[&str] = match (medium, dimensions) {
        (Medium::Gas { .. }, 1) => {
            &["ρ_t + (ρv)_x = 0", "(ρv)_t + (ρv^2 + p)_x = 0", "E_t + ((E + p)v)_x = 0"]
        }
        (Medium::Gas { .. }, _) => {
            &[r"ρ_t + ∇ \cdot (ρ𝐯) = 0", r"(ρ𝐯)_t + ∇ \cdot (ρ𝐯𝐯) + ∇p = 0", r"E_t + ∇ \cdot ((E + p)𝐯) = 0"]
        }
        (Medium::Water { .. }, 1) => &["h_t + (hv)_x = 0", r"(hv)_t + (hv^2 + gh^2/2)_x = -gh\,b_x"],
        (Medium::Water { .. }, _) => {
            &[r"h_t + ∇ \cdot (h𝐯) = 0", r"(h𝐯)_t + ∇ \cdot (h𝐯𝐯) + gh\,∇(h + b) = 0"]
        }
    };
    let constants = match medium {
        Medium::Gas { gamma } => ["E = p/(γ - 1) + ρv^2/2".into(), format!("γ = {}", latex_number(*gamma))],
        Medium::Water { gravity, bed } => {
            [format!("b = {}", bed.latex()), format!("g = {}", latex_number(*gravity))]
        }
    };
    let data =
        initial.iter().map(|(name, formula)| format!("{{{}}}_0 = {}", latex_name(name), formula.latex()));
    equations.iter().map(|&own| own.into()).chain(constants).chain(data).collect()
}

fn build(starts: &[Start]) -> Result<Dynamics, Error> {
    let (start, grid, fluid) = (&starts[0], starts[0].grid()?, fluid_of(starts[0].terms));
    let dimensions = grid.dimensions;
    let (equations, film, bed): (Arc<dyn Equations>, _, _) = match fluid.medium {
        Medium::Gas { gamma } => (Arc::new(Gas { dimensions, gamma }), f64::MIN_POSITIVE, None),
        Medium::Water { gravity, .. } => {
            let water = ShallowWater { dimensions, gravity, typical_depth: typical_depth(fluid, start) };
            let bed = fluid.projected_bed(start.mesh, start.solution.degree);
            let film = water.film();
            (Arc::new(water), film, bed.map(|bed| Bed::new(bed, dimensions, gravity)))
        }
    };
    let outside = |side: Side| {
        let state = &fluid.state_outside(side.index()).filter(|_| grid.boundary(side) != Boundary::Wall)?;
        Some(Outside { program: Program::compile(&fluid.outside_fields(state, film)), given: state.len() })
    };
    let problem = Problem {
        grid: grid.clone(),
        equations,
        riemann_solver: start.riemann_solver.unwrap_or(RiemannSolver::Hllc),
        components: starts.iter().map(|own| own.terms.component).collect(),
        outside: Side::all(dimensions).map(outside).collect(),
        bed,
    };
    let state = starts.iter().map(|own| own.solution.clone()).collect();
    let hyperbolic = Hyperbolic::new(problem, Some(film), &state).map_err(|place| {
        let (place, what) = (describe(&['x', 'y'][..dimensions], &place), fluid.medium.positive_quantities());
        Error::input("initial", format!("makes {what} negative in the cell at {place}"))
    })?;
    Ok(Dynamics::Hyperbolic(hyperbolic.into()))
}

/// The greatest depth at the start or beyond a side. It is 1 if there is no water at all.
fn typical_depth(fluid: &Fluid, start: &Start) -> f64 {
    let beyond = |(side, state): &(usize, FluidState)| {
        let bed = fluid.medium.bed().cloned().unwrap_or(Formula::number(0.0));
        let depth =
            fluid.outside_fields(state, 1.0)[0].with_formula(Variable::Field(fluid.dimensions + 1), &bed);
        let (duration, program) =
            (if depth.uses_time() { start.end_time } else { 0.0 }, Program::compile(&[depth]));
        let clouds = side_clouds(&**start.mesh, *side, duration);
        clouds.flat_map(|PointCloud { time, x, y }| program.values(time, &x, &y)).fold(0.0, f64::max)
    };
    let deepest = fluid.outside.iter().map(beyond).fold((start.data_range)()[1], f64::max);
    if deepest > 0.0 { deepest } else { 1.0 }
}
