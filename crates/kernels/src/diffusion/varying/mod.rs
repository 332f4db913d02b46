//! (1 + τ A) u = f in 2D, for a ν that varies. A is the sum of the operators of `chain` along the lines of Gauss points
//! in both directions.
//!
//! The solve is by conjugate gradients, with a two-level preconditioner (Dobrev, Lazarov, Vassilevski and Zikatanov,
//! 2006). Line relaxation removes the short waves of the error, and a direct solve for a continuous bilinear function
//! removes the long ones. So the number of iterations does not grow with the mesh, or with the range of ν.

mod bilinear;
mod blocks;
mod operator;
mod relaxation;
mod solver;
mod strips;

#[cfg(test)]
pub(super) use solver::ITERATIONS;
pub(super) use solver::Varying;
