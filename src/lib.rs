//! Eulerian-Lagrangian discontinuous Galerkin solvers for transport equations.

// The unit tests run natively; wasm-pack would otherwise compile the whole crate again for them.
#![cfg(not(all(test, target_arch = "wasm32")))]

mod element;
mod error;
mod formula;
mod lanes;
mod mesh;
#[allow(
    clippy::needless_range_loop,
    reason = "indices are those of the formulas, and unroll where iterators do not"
)]
mod model;
mod parallel;
mod picture;
#[allow(
    clippy::needless_range_loop,
    reason = "indices are those of the formulas, and unroll where iterators do not"
)]
mod poisson;
mod scenario;
mod simulation;
mod spelling;
mod state;
#[doc(hidden)]
pub mod study;
#[allow(
    clippy::needless_range_loop,
    reason = "indices are those of the formulas, and unroll where iterators do not"
)]
mod transport;
#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub mod wasm;

pub use error::Error;
pub use picture::{Picture, Samples};
pub use scenario::Scenario;
pub use simulation::{Diagnostics, Errors, Simulation};

/// Runs the manual's Rust example, so that it cannot go stale.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;
