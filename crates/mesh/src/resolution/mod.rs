//! What a mesh cannot see of a formula: features narrower than a cell, and jumps inside one.

mod cartesian;
mod inspection;
mod integral;
mod interface;
mod narrow;
mod triangles;

pub use inspection::Inspection;
pub use interface::Resolution;
pub use narrow::Feature;
