//! A run of a scenario. [`Simulation`] joins the equations, the step controller, the limiters and the monitor.

mod assembly;
mod changes;
mod data;
mod derived;
pub(crate) mod impulse;
mod integrand;
mod meshing;
#[allow(clippy::needless_range_loop, reason = "indices are those of the formulas")]
pub(crate) mod monitor;
mod outflux;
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
pub(crate) use outflux::outflux;
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) use preview::{NextStep, next_step};
pub(crate) use progress::{FieldHistory, Progress};
pub use simulation::Simulation;
pub(crate) use snapshot::Snapshot;
pub use stepping::Bookmark;
pub(crate) use view::View;
