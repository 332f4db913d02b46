//! Velocities: one that the user gives or one held as DG fields, and its scales.

mod drivers;
mod flaws;
mod given;
mod ideal;
mod jumps;
mod passage;
mod rim;
mod scales;
mod timing;

pub(crate) use drivers::Drivers;
pub(crate) use given::{Closure, Findings, Given, Source};
pub(crate) use ideal::{IdealFlow, stream_function};
pub(crate) use passage::{fastest_crossings, flushing_rate, inflowing_faces, passage, seal_walls};
pub(crate) use rim::{RimFlow, outward_speeds};
pub(crate) use scales::{DIFFERENCE, Flow};
pub(crate) use timing::Timing;
