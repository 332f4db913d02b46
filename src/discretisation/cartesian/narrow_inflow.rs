//! Warnings about a boundary value that the grid cannot resolve.

use eldg_formula::text::{describe, significant};
use eldg_formula::{Formula, Variable};
use eldg_mesh::resolution::Feature;
use eldg_mesh::search::scattered_times;
use eldg_mesh::{Axis, Boundary, Grid, Resolution, Side};

use crate::discretisation::Numerics;
use crate::problem::equation::Terms;
use crate::problem::flow::{Flow, TimeDependence};

/// Bounds the cost of searching for a short pulse, in cell-crossing times.
const MAX_CELLS: f64 = 20_000.0;
/// A run with fewer cell-crossing times is too short to tell a pulse from its surroundings.
const MIN_CELLS: f64 = 8.0;

pub(super) fn narrow_boundary_value(
    numerics: &Numerics,
    mesh: &Grid,
    terms: &Terms,
    flow: &Flow,
) -> Option<String> {
    mesh.sides().filter(|side| side.1.takes_boundary_value()).find_map(|(side, _)| {
        let (value, line) =
            (terms.boundary_value.on(side).filter(|value| !value.is_constant())?, mesh.position_of(side));
        let on_side = value.with_value([Variable::X, Variable::Y][side.direction], line);
        thin_inlet(numerics, mesh, &on_side, side, line)
            .or_else(|| short_pulse(numerics, mesh, &on_side, side, flow))
    })
}

fn thin_inlet(numerics: &Numerics, mesh: &Grid, value: &Formula, side: Side, line: f64) -> Option<String> {
    let across = Axis { cells: 1, ..*mesh.axis(side.direction) };
    let strip = (mesh.dimensions == 2)
        .then(|| Grid::uniform(&side.orient(across, *mesh.axis(1 - side.direction))))?;
    let mut feature = TimeDependence::sample_times(value, mesh, numerics.end_time)
        .into_iter()
        .find_map(|time| strip.narrow_feature(value, numerics.degree, time))?;
    (feature.place[side.direction], feature.widths[side.direction]) = (line, f64::INFINITY);
    Some(feature.describe("The boundary value has", mesh, &['x', 'y']))
}

/// The inflow of one cell-crossing time becomes one cell of the solution, so a shorter pulse is not resolved.
fn short_pulse(numerics: &Numerics, mesh: &Grid, value: &Formula, side: Side, flow: &Flow) -> Option<String> {
    let (&Numerics { degree, end_time, .. }, [_, along]) = (numerics, side.orient(Variable::X, Variable::Y));
    let cell_time =
        mesh.thickness_beside(side) * mesh.axis(side.direction).spacing() / flow.speeds[side.direction];
    let cells = Some((end_time / cell_time).ceil().min(MAX_CELLS))
        .filter(|&cells| cells > MIN_CELLS && value.uses_time())?;
    let times = Axis { low: 0.0, high: cells * cell_time, cells: cells as usize, sides: [Boundary::Open; 2] };
    let history = Grid::uniform(&[times]);
    let length = mesh.axis(1 - side.direction);
    let places = scattered_times(if mesh.dimensions == 2 { length.length() } else { 0.0 }, 3);
    let Feature { place: [time, _], widths: [duration, _] } = places.into_iter().find_map(|offset| {
        history.narrow_feature(&value.with_value(along, length.low + offset).with_time_as_x(), degree, 0.0)
    })?;
    Some(format!(
        "The boundary value has a pulse near {}, about {} long, that this mesh cannot resolve: the flow takes {} to \
         cross a cell. Use more cells.",
        describe(&['t'], &[time]),
        significant(duration, 2),
        significant(cell_time, 2),
    ))
}
