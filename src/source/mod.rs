//! The source s(x, y, t, u).

mod range;
mod term;

pub(crate) use range::drives_past;
pub(crate) use term::{SOME_SOLUTION, SourceTerm};
