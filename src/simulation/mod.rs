//! A scenario in motion. [`Simulation`] composes an equation, a stepper, a limiter and the monitor's checks.

mod audit;
mod data;
mod diagnostics;
mod entropy;
mod errors;
mod forced_reference;
#[cfg(any(target_arch = "wasm32", test))]
mod inspect;
#[cfg(any(target_arch = "wasm32", test))]
mod interact;
mod narrow_terms;
#[cfg(any(target_arch = "wasm32", test))]
mod observe;
mod progress;
#[cfg(any(target_arch = "wasm32", test))]
mod restore;
mod retune;
mod run;
mod sampling;
mod setup;
mod snapshot;
mod stepping;
mod stopping;
mod twin;
#[cfg(any(target_arch = "wasm32", test))]
mod waves;

pub use diagnostics::Diagnostics;
pub use errors::Errors;
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) use inspect::{CellView, StepView};
#[cfg(test)]
pub(crate) use observe::Truth;
pub(crate) use progress::Progress;
pub use run::Simulation;
pub(crate) use snapshot::Snapshot;
