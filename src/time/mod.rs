//! How time advances: the clock, the size of a step, and one whole step of any equation.

mod advective;
mod carrier;
mod clock;
mod control;
mod estimate;
mod forced;
mod implicit;
mod layer;
mod numerics;
mod outcome;
mod outflow;
mod outlook;
mod pace;
mod right_side;
mod split;
mod stability;
mod step_size;
mod stepper;
mod strang;
mod tableau;
mod through_shocks;
mod transient;

pub(crate) use clock::Clock;
pub(crate) use control::{Control, Trial, Verdict, time_order};
pub(crate) use estimate::{Estimate, Estimator, smooth_norm};
pub(crate) use layer::LayerSteps;
pub(crate) use numerics::Numerics;
pub(crate) use outcome::{Exchange, Failure};
pub(crate) use outlook::Outlook;
pub(crate) use pace::Pace;
pub(crate) use stability::{explain_instability, stable_cfl};
pub(crate) use step_size::{Search, allowed_bend, check_step_count};
pub(crate) use stepper::Stepper;
