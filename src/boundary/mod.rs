//! What the sides of the domain do to a step: the value that they hold, and the ghost cells that carry it in.

mod extension;
mod inflow;
mod padding;
mod paths;
mod value;

pub(crate) use extension::Extension;
pub(crate) use inflow::{Inflow, Supply, horizon};
pub(crate) use padding::Padding;
pub(crate) use value::{BoundaryValue, Undefined};
