//! Warnings about a boundary value that the grid cannot resolve.

use eldg_formula::text::{describe, significant};
use eldg_formula::{Formula, Variable};
use eldg_mesh::resolution::Feature;
use eldg_mesh::search::scattered_times;
use eldg_mesh::{Axis, Boundary, Grid, Resolution, Side};

use crate::problem::equation::Terms;
use crate::problem::flow::{Flow, TimeDependence};

/// The mesh, the degree and the end time.
type Scales<'a> = (&'a Grid, usize, f64);

/// Bounds the cost of searching for a short pulse, in cell-crossing times.
const LONGEST_SIGNAL: f64 = 20_000.0;

pub(super) fn narrow_boundary_value(terms: &Terms, flow: &Flow, scales: Scales) -> Option<String> {
    let mesh = scales.0;
    mesh.sides().filter(|side| side.1.takes_boundary_value()).find_map(|(side, _)| {
        let (value, line) =
            (terms.boundary_value.on(side).filter(|value| !value.is_constant())?, mesh.position_of(side));
        let [across, along] = side.orient(Variable::X, Variable::Y);
        let on_side = value.with_value(across, line);
        thin_inlet(&on_side, side, line, scales).or_else(|| short_pulse(&on_side, side, along, flow, scales))
    })
}

fn thin_inlet(value: &Formula, side: Side, line: f64, (mesh, degree, end_time): Scales) -> Option<String> {
    let across = Axis { cells: 1, ..*mesh.axis(side.direction) };
    let strip = (mesh.dimensions == 2)
        .then(|| Grid::uniform(&side.orient(across, *mesh.axis(1 - side.direction))))?;
    let mut feature = TimeDependence::sample_times(value, mesh, end_time)
        .into_iter()
        .find_map(|time| strip.narrow_feature(value, degree, time))?;
    (feature.place[side.direction], feature.widths[side.direction]) = (line, f64::INFINITY);
    Some(feature.describe("The boundary value has", mesh, &['x', 'y']))
}

/// The inflow of one cell-crossing time becomes one cell of the solution, so a shorter pulse is not resolved.
fn short_pulse(
    value: &Formula,
    side: Side,
    along: Variable,
    flow: &Flow,
    (mesh, degree, end_time): Scales,
) -> Option<String> {
    let cell_time =
        mesh.thickness_beside(side) * mesh.axis(side.direction).spacing() / flow.speeds[side.direction];
    let cells = Some((end_time / cell_time).ceil().min(LONGEST_SIGNAL))
        .filter(|&cells| cells > 8.0 && value.uses_time())?;
    let history = Grid::uniform(&[Axis {
        low: 0.0,
        high: cells * cell_time,
        cells: cells as usize,
        sides: [Boundary::Open; 2],
    }]);
    let length = mesh.axis(1 - side.direction);
    let places = scattered_times(if mesh.dimensions == 2 { length.length() } else { 0.0 }, 3);
    let Feature { place: [time, _], widths: [duration, _] } = places.into_iter().find_map(|offset| {
        history.narrow_feature(&value.with_value(along, length.low + offset).with_time_as_x(), degree, 0.0)
    })?;
    Some(format!(
        "The boundary value has a pulse near {}, about {} long, that this mesh cannot resolve: the flow takes {} to \
         cross a cell. More cells would.",
        describe(&['t'], &[time]),
        significant(duration, 2),
        significant(cell_time, 2),
    ))
}
