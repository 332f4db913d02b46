//! What can be read from a run without changing it: its errors, diagnostics, samples and next step.

pub(crate) mod diagnostics;
pub(crate) mod errors;
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) mod inspect;
pub(crate) mod lattice;
pub(crate) mod measurements;
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) mod overlays;
pub(crate) mod sampling;
pub(crate) mod truth;
#[cfg(any(target_arch = "wasm32", test))]
mod waves;

#[cfg(any(target_arch = "wasm32", test))]
pub(crate) use waves::Waves;
