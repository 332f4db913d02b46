//! What a mesh cannot see of a formula: features narrower than a cell, and jumps inside one.

mod bisection;
mod cartesian;
mod feature;
mod inspection;
mod integral;
mod interface;
mod narrow;
mod side;
mod triangles;

pub use feature::{Feature, Scale};
pub use integral::Rule;
pub use interface::Resolution;
pub use narrow::narrow_features;
pub use side::{FacePoint, SideRule, narrow_feature_on_side};
