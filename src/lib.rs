//! Eulerian-Lagrangian discontinuous Galerkin solvers for transport equations.

// The unit tests run natively; wasm-pack would otherwise compile the whole crate again for them.
#![cfg(not(all(test, target_arch = "wasm32")))]

mod error;
mod formula;
mod scenario;
mod spelling;

pub use error::Error;
pub use scenario::Scenario;
