//! The sources s(x, y, t, fields).

mod elimination;
mod forcing;
mod kinetics;
mod projection;
mod range;
mod reaction;
mod rough;

pub(crate) use forcing::Forcing;
pub(crate) use kinetics::{Fault, Stage, Stiffness};
pub(crate) use range::{drives_past, never_negative};
pub(crate) use reaction::Reaction;
