//! Fields as pixels: a colour map of the polynomials in 2D, their curve in 1D.

mod field;
mod line;
mod palette;
mod plain;
#[cfg(any(target_arch = "wasm32", test))]
mod renderer;
mod samples;
mod scale;

pub use plain::Picture;
pub(crate) use plain::picture;
#[cfg(test)]
pub(crate) use renderer::{Legend, Style};
#[cfg(target_arch = "wasm32")]
pub(crate) use renderer::{Renderer, colour_bar};
pub use samples::Samples;
