//! The numerical kernels. Each takes fields, a mesh and a time step, and knows nothing of scenarios.

// The unit tests run natively.
#![cfg(not(all(test, target_arch = "wasm32")))]
#![allow(
    clippy::needless_range_loop,
    reason = "indices are those of the formulas, and unroll where iterators do not"
)]

pub mod conservation;
pub mod diffusion;
pub mod eigenvalues;
pub mod limiter;
pub mod poisson;
mod polynomial;
pub mod reaction;
mod recent;
mod remap;
pub mod systems;
pub mod textbook;
pub mod transport;
pub mod undefined;
