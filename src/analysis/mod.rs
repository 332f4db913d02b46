//! What is measured of a run: errors, reference solutions, the anatomy of a step, and convergence studies.

pub(crate) mod reference;
#[doc(hidden)]
pub mod study;
pub(crate) mod view;
