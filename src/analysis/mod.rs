//! Analysis of a run: errors, reference solutions, the inside of a step, and convergence studies.

pub(crate) mod reference;
#[doc(hidden)]
pub mod study;
pub(crate) mod view;
