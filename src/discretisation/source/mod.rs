//! The sources s(x, y, t, fields).

mod forcing;
mod non_smooth;
mod reaction;

pub(crate) use forcing::Forcing;
pub(crate) use reaction::{Operands, Reaction};
