//! The sources s(x, y, t, fields).

mod forcing;
mod non_smooth;
mod operands;
mod reaction;

pub(crate) use forcing::Forcing;
pub(crate) use operands::Operands;
pub(crate) use reaction::Reaction;
