//! Limiters, which act on the solution after each step and keep its mass.

mod means;
mod range;
mod shocks;
mod triangles;
mod velocity_jumps;

pub(crate) use means::settle_with_neighbours;
pub(crate) use range::{hold_in_range, scale_into_range};
pub(crate) use shocks::{Layers, limit_shocks};
pub(crate) use triangles::limit_triangles;
pub(crate) use velocity_jumps::JumpGuard;
