//! The plain data that are sent to the page. `typescript.rs` writes the page's types from these.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "natively only the tests use it"))]

mod curve;
mod description;
mod inspection;
#[cfg(test)]
mod typescript;

pub(crate) use curve::Curve;
pub(crate) use description::{Preset, Reading};
pub(crate) use inspection::Inspection;
