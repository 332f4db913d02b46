//! Cartesian grids: lines and rectangles.

mod geometry;
mod grid;
mod jumps;
mod measures;
mod outflow;
mod sides;
mod slope;
mod sweep;

pub use grid::Grid;
pub use outflow::continued_value;
pub use sweep::{GaussLine, Sweeper};
