//! The implicit solve for diffusion: (1 + τ A) u = f, where A is −∇·(ν ∇u) and τ is a time.
//!
//! A boundary face is Dirichlet or Robin (see `face`). Nothing crosses the faces that are not listed.

mod chain;
mod conjugate_gradients;
mod face;
mod line;
mod medium;
mod plane;
mod solver;
mod sparse;
mod stencil;
#[cfg(test)]
mod tests;
mod transform;
mod triangles;
mod uniform;
mod varying;
mod walled_poisson;

pub use conjugate_gradients::Stalled;
pub use face::{Condition, Face};
pub use medium::{Unusable, diffusivity_range};
pub use solver::Diffusion;
pub use triangles::{BOUNDARY_POINTS, StreamFunction, TriangleDiffusion};
pub use walled_poisson::WalledPoisson;
