//! File formats that others have defined: NumPy's arrays, CSV and images.

mod csv;
pub(crate) mod decimal;
pub(crate) mod image;
pub(crate) mod npy;
pub(crate) mod npz;
mod samples;
mod table;
pub(crate) mod text;

pub(crate) use samples::{MAX_SAMPLES, Samples};
pub(crate) use table::read_table;
