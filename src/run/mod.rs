//! A run of a scenario. [`Simulation`] joins the equations, the step controller, the limiters and the monitor.

mod assembly;
mod changes;
mod data;
pub(crate) mod impulse;
mod meshing;
#[allow(clippy::needless_range_loop, reason = "indices are those of the formulas")]
pub(crate) mod monitor;
#[cfg(any(target_arch = "wasm32", test))]
mod preview;
mod progress;
mod setup;
mod simulation;
mod snapshot;
mod stepping;
mod stopping;
pub(crate) mod twin;
mod view;

pub(crate) use meshing::cell_counts;
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) use preview::{NextStep, next_step};
pub(crate) use progress::{FieldHistory, Progress};
pub use simulation::Simulation;
pub(crate) use snapshot::Snapshot;
pub(crate) use view::View;
