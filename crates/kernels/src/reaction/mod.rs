//! The implicit solve for sources at single points, by Newton's method.

mod elimination;
pub mod kinetics;
pub mod projection;
pub mod recombination;

pub use kinetics::{Change, Fault, Stage, Stiffness, Treatment};
