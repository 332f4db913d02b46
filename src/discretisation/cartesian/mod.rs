//! What the sides of the domain do to a step: the value or the flux that they are given, and the ghost cells that carry
//! a value in.

pub(crate) mod carrier;
pub(crate) mod diffusing;
mod entry;
mod extension;
mod flux;
pub(crate) mod ghosts;
mod inflow;
mod paths;
mod source;
mod value;

pub(crate) use entry::Entry;
pub(crate) use extension::Extension;
pub(crate) use flux::{BoundaryFlux, flux_and_slope, is_linear_flux};
pub(crate) use inflow::{Inflow, Supply, horizon};
pub(crate) use source::OutsideSource;
pub(crate) use value::BoundaryValue;
