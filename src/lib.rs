//! Eulerian-Lagrangian discontinuous Galerkin solvers for transport equations.

mod error;

pub use error::Error;
