//! What a mesh cannot see of a formula: features narrower than a cell, and jumps inside one.

mod inspection;
mod integral;
mod narrow;
mod projection;

pub(crate) use inspection::Inspection;
pub(crate) use narrow::Feature;
pub(crate) use projection::{NEGLIGIBLE, fine_rules, mend, narrow_feature};
