//! How time advances: steppers that each take one step of a given size, and the controller that chooses the size.

mod advective;
mod carrier;
mod clock;
mod compose;
mod control;
mod estimate;
mod events;
mod exponential;
mod forced;
mod implicit;
mod linear;
mod numerics;
mod outcome;
mod outflow;
mod pace;
mod right_side;
mod stability;
mod step_size;
mod stepper;
mod strang;
mod sweeps;
mod tableau;
mod through_shocks;
mod transient;
mod viscous;

pub(crate) use clock::Clock;
pub(crate) use compose::compose;
pub(crate) use control::{Attempt, Controller};
pub(crate) use numerics::Numerics;
pub(crate) use outcome::{Exchange, Failure};
pub(crate) use pace::Pace;
pub(crate) use stability::{explain_instability, is_predicted_stable, stable_cfl};
pub(crate) use step_size::check_step_count;
pub(crate) use stepper::{Context, Stepper};
