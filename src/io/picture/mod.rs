//! Fields as pixels: a colour map of the polynomials in 2D, their curve in 1D.

#[cfg(any(target_arch = "wasm32", test))]
mod easel;
mod field;
mod line;
mod palette;
mod plain;
mod samples;
mod scale;

#[cfg(target_arch = "wasm32")]
pub(crate) use easel::Easel;
#[cfg(test)]
pub(crate) use easel::{Legend, Style};
pub use plain::Picture;
pub(crate) use plain::picture;
pub use samples::Samples;
