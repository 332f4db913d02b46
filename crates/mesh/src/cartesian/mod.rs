//! Cartesian grids: lines and rectangles.

mod measures;
mod outflow;
pub(crate) mod sides;
pub(crate) mod slope;
pub(crate) mod sweep;

pub use outflow::continued_value;
