//! How time advances: steppers that each take one step of a given size, and the controller that chooses the size.

mod additive;
mod clock;
mod compose;
mod conservation_law;
mod control;
mod dirk;
mod estimate;
mod events;
mod explicit_reaction;
mod exponential;
mod finite_volumes;
mod gravity_waves;
mod history;
mod hyperbolic;
mod imex;
mod implicit_terms;
mod inputs;
mod prescribed;
mod resting;
mod stability;
mod steady;
mod step_size;
mod stepper;
mod strang;
mod sweeps;
mod tableau;
mod transient;

pub(crate) use clock::Clock;
pub(crate) use compose::compose;
pub(crate) use control::{Attempt, Controller, Limit};
pub(crate) use history::StepHistory;
pub(crate) use resting::rest_in_unfollowable_flow;
pub(crate) use stability::{explain_instability, is_predicted_stable, stable_cfl};
pub(crate) use steady::is_unchanged;
pub(crate) use step_size::{check_oscillations, check_step_count};
pub(crate) use stepper::Stepper;
