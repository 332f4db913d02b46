//! What is to be solved: scenarios, equations and given flows.

pub(crate) mod equation;
#[allow(
    clippy::needless_range_loop,
    reason = "indices are those of the formulas, and unroll where iterators do not"
)]
pub(crate) mod flow;
pub(crate) mod scenario;
mod source_range;

pub(crate) use source_range::{drives_past, never_negative};
