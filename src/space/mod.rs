//! What a run holds, and what step control may ask of the cells that it is held on.

mod rectangle;
mod state;

pub(crate) use state::{MOST_FIELDS, State};

use crate::mesh::Field;

/// The cells of a domain, whatever their shape. Every size is a root mean square over the domain.
pub(crate) trait Space {
    /// Where a field `is_limited`, a step may or may not cut a cell's polynomial to degree 1.
    fn sizes(&self, field: &Field, is_limited: bool) -> Sizes;

    /// The size of a field without what wiggles from cell to cell.
    fn smooth_norm(&self, field: &Field) -> f64;

    /// The least L2 error that these cells make in the longest wave that fits the domain, as a fraction of that wave.
    fn least_error(&self, degree: usize) -> f64;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sizes {
    /// The first mode that the cells lack, which is the least space error.
    pub(crate) space_error: f64,
    /// About how much one more projection of the field changes its smooth norm.
    pub(crate) noise: f64,
}
