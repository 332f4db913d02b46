//! Systems of conservation laws, U_t + f(U)ₓ + g(U)_y = 0, on a uniform grid.
//!
//! An [`Equations`] gives its flux, its wave speeds and its characteristic variables for batches of states. The two
//! solvers know no equation: [`Galerkin`] is Runge–Kutta DG, and [`Hancock`] is the MUSCL–Hancock scheme.

mod batch;
mod bed;
mod characteristic;
mod element;
mod equations;
mod exact;
mod faces;
mod galerkin;
mod gas;
mod hancock;
mod limiter;
mod problem;
mod riemann;
mod shallow_water;
mod shift;
mod storage;
mod typed;

pub use bed::Bed;
pub use equations::Equations;
pub use exact::{Primitive, RiemannSolution};
pub use galerkin::Galerkin;
pub use gas::Gas;
pub use hancock::Hancock;
pub use limiter::Limits;
pub use problem::{Budget, Outside, Problem, Step};
pub use riemann::RiemannSolver;
pub use shallow_water::ShallowWater;
pub use typed::Typed;
