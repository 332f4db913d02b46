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

pub(crate) use boundary_flow::{BoundaryFlow, outward_speeds};
pub(crate) use crossing_flow::{
    crossing_flow, fastest_crossings, flushing_rate, inflowing_faces, seal_walls,
};
pub(crate) use given::{Closure, FineStructure, Given, Source};
pub(crate) use ideal::{IdealFlow, stream_function};
pub(crate) use scales::{DIFFERENCE, Flow};
pub(crate) use time_dependence::TimeDependence;
pub(crate) use timing::Timing;
