//! Velocities: one that the user gives or one held as DG fields, its scales, and its true characteristics.

mod characteristics;
mod drivers;
mod field_velocity;
mod flaws;
mod given;
mod history;
mod jumps;
mod passage;
mod scales;
pub(crate) mod search;
mod timing;
mod walls;

pub(crate) use characteristics::Paths;
pub(crate) use drivers::Drivers;
pub(crate) use field_velocity::FieldVelocity;
pub(crate) use given::{Closure, Findings, Given, Source};
pub(crate) use history::History;
pub(crate) use passage::{fastest_crossings, passage, seal_walls};
pub(crate) use scales::Flow;
pub(crate) use timing::{Spell, Timing};
