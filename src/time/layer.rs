//! Where the flow runs at speed a into a fixed side or a wall, diffusion forms a layer ν / a thick. A step first carries
//! the solution through the side and then diffuses it over √(ν Δt), so a long step thickens the layer.
//!
//! That error falls too slowly with Δt for an estimate to tell it from space error, so `auto` follows a rule.

use super::Numerics;
use crate::equation::Equation;
use crate::flow::fastest_outflow;
use crate::mesh::Boundary;

/// The largest a² Δt / ν. It leaves an error of about 0.5% of the layer's height.
const SPREAD: f64 = 0.5;

/// The longest step that keeps each layer's thickness, or keeps it within half a cell. Infinite if there is none.
pub(crate) fn layer_step(numerics: &Numerics, equation: &dyn Equation, nu: f64) -> f64 {
    let Some(given) = equation.given().filter(|_| nu > 0.0) else { return f64::INFINITY };
    let mesh = &numerics.mesh;
    let steps = mesh.sides().map(|(side, boundary)| match boundary {
        Boundary::Fixed | Boundary::Wall => {
            let speed = fastest_outflow(given, mesh, side, numerics.end_time);
            let half_cell = mesh.thickness_beside(side) * mesh.axis(side.direction).spacing() / 2.0;
            (SPREAD * nu / speed.powi(2)).max(half_cell.powi(2) / nu)
        }
        Boundary::Open | Boundary::Periodic => f64::INFINITY,
    });
    steps.fold(f64::INFINITY, f64::min)
}
