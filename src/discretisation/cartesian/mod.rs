//! The discretisation on a line or a rectangle.

mod advection;
mod diffusion;
mod discretisation;
mod extension;
mod flows;
mod ghosts;
mod inflow;
mod inflow_data;
mod open_sides;
mod padded_grid;
mod paths;
mod source;
mod value;

pub(crate) use discretisation::boundary_layers;
use extension::{Extended, Extension};
use inflow::{Inflow, InflowBounds, horizon};
use inflow_data::InflowData;
pub(crate) use padded_grid::PaddedGrid;
use source::OutsideSource;
pub(crate) use value::BoundaryValue;
