//! The source s(x, y, t, u).

mod range;
mod rough;
mod term;

pub(crate) use range::{drives_past, keeps_sign};
pub(crate) use rough::SOME_SOLUTION;
pub(crate) use term::SourceTerm;
