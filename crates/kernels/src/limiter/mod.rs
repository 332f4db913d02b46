//! Limiters, which act on the solution after each step and keep its mass.

mod means;
mod range;
mod shocks;
mod triangles;
mod velocity_jumps;

pub use means::redistribute_locally;
pub use range::{keep_in_range, scale_into_range};
pub use shocks::{Layers, limit_shocks};
pub use triangles::limit_triangles;
pub use velocity_jumps::JumpGuard;
