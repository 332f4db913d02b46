//! Velocities: one that the user gives or one held as DG fields, and its scales.

mod boundary_flow;
mod crossing_flow;
mod fine_structure;
mod given;
mod ideal;
mod jumps;
mod scales;
mod time_dependence;
mod timing;

use eldg_formula::text::describe;

pub(crate) use boundary_flow::{BoundaryFlow, outward_speeds};
pub(crate) use crossing_flow::{
    crossing_flow, fastest_crossings, flushing_rate, inflowing_faces, runs_along, seal_walls,
};
pub(crate) use given::{Closure, FineStructure, Given, Source};
pub(crate) use ideal::{IdealFlow, stream_function};
pub(crate) use scales::{DIFFERENCE, Flow};
pub(crate) use time_dependence::TimeDependence;
pub(crate) use timing::Timing;

/// A velocity may miss a wall or periodicity by this fraction of its speed, so that a domain can be typed as
/// [0, 3.1416].
const TYPING_TOLERANCE: f64 = 1e-4;

/// A place `[x, y, t]` as a message gives it.
pub(crate) fn describe_place(dimensions: usize, place: [f64; 3], with_time: bool) -> String {
    let position = describe(&['x', 'y'][..dimensions], &place);
    if with_time { format!("{position}, {}", describe(&['t'], &place[2..])) } else { position }
}
