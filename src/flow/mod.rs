//! Velocities: one that the user gives or one held as DG fields, its scales, and its true characteristics.

mod cell_polynomials;
mod characteristics;
mod field_velocity;
mod given;
mod history;
mod passage;
mod scales;
pub(crate) mod search;
mod walls;

pub(crate) use characteristics::Paths;
pub(crate) use field_velocity::FieldVelocity;
pub(crate) use given::{Closure, Given, Source};
pub(crate) use history::History;
pub(crate) use passage::{passage, seal_walls};
pub(crate) use scales::Flow;
