//! How time advances: steppers that each take one step of a given size, and the controller that chooses the size.

mod clock;
mod compose;
mod control;
mod estimate;
mod events;
mod exponential;
mod finite_volumes;
mod forced;
pub(crate) mod implicit;
mod implicit_terms;
mod inputs;
pub(crate) mod linear;
mod on_triangles;
mod open_sides;
mod pace;
mod stability;
mod step_size;
mod stepper;
mod strang;
mod sweeps;
pub(crate) mod tableau;
mod through_shocks;
mod transient;
mod viscous;

pub(crate) use clock::Clock;
pub(crate) use compose::compose;
pub(crate) use control::{Attempt, Controller};
pub(crate) use pace::Pace;
pub(crate) use stability::{explain_instability, is_predicted_stable, stable_cfl};
pub(crate) use step_size::check_step_count;
pub(crate) use stepper::{Context, Stepper};
