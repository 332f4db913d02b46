//! Steps of a scalar conservation law, u_t + ∇·f(u) = 0, through shocks.
//!
//! Where the flux is convex or concave, a *long step* follows the true characteristics and has no stability limit.
//! Otherwise, and for RKDG, a *short step* uses Godunov's flux within RKDG's limit.

mod characteristics;
mod data;
mod entropy_solution;
mod fit;
mod flux;
mod law;
mod line;
mod long_step;
mod look_ahead;
mod outside;
mod rate;
mod solver;
mod wall;

pub use law::{Fault, Law, Obstacle, Setting, UnusableFlux};
pub use solver::{Solver, Step};
