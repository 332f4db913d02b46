//! What a mesh cannot see of a formula: features narrower than a cell, and jumps inside one.

mod inspection;
mod integral;
mod narrow;
mod projection;
mod triangles;

pub use inspection::Inspection;
pub use narrow::Feature;
pub use projection::{fine_rules, hidden_range, mend, narrow_feature};
