//! What the sides of the domain do to a step: the value or the flux that they are given, and the ghost cells that carry
//! a value in.

mod by_side;
mod entry;
mod extension;
mod flux;
mod inflow;
mod outflow;
mod padding;
mod paths;
mod source;
mod value;

pub(crate) use by_side::BySide;
pub(crate) use entry::Entry;
pub(crate) use extension::Extension;
pub(crate) use flux::{BoundaryFlux, flux_and_slope, is_linear_flux};
pub(crate) use inflow::{Inflow, Supply, horizon};
pub(crate) use outflow::continued_value;
pub(crate) use padding::Padding;
pub(crate) use source::OutsideSource;
pub(crate) use value::BoundaryValue;
