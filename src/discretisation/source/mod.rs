//! The sources s(x, y, t, fields).

mod forcing;
mod reaction;
mod rough;

pub(crate) use forcing::Forcing;
pub(crate) use reaction::Reaction;
