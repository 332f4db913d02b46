//! The mesher's input, and its errors.

use eldg_formula::Formula;
use eldg_formula::text::readable;

#[derive(Debug, Clone, Copy)]
pub struct Shape<'a> {
    /// The ranges of x and of y.
    pub domain: [[f64; 2]; 2],
    /// A formula in x and y that is nonzero inside.
    pub condition: &'a Formula,
    /// The target edge length, as a formula in x and y.
    pub size: &'a Formula,
    /// Roughly the largest angle, in radians, that one edge may span on a curved boundary. It is clamped to [0.02, 1].
    pub max_turn: f64,
    pub max_triangles: usize,
}

/// Which input to change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// The condition or the domain.
    Shape,
    /// The size, also when it gives too many triangles.
    Size,
}

#[derive(Debug, Clone, PartialEq)]
pub struct MeshError {
    pub fault: Fault,
    pub message: String,
}

impl MeshError {
    pub(super) fn of_shape(message: impl Into<String>) -> Self {
        Self { fault: Fault::Shape, message: message.into() }
    }

    pub(super) fn of_size(message: impl Into<String>) -> Self {
        Self { fault: Fault::Size, message: message.into() }
    }

    /// `predicted` is the number of triangles, if that is known.
    pub(super) fn too_many(predicted: Option<f64>, limit: usize) -> Self {
        let predicted = predicted.filter(|count| count.is_finite());
        let count = predicted.map_or("too many".into(), |count| format!("about {}", readable(count, 2)));
        Self::of_size(format!(
            "the mesh would have {count} triangles, and the limit is {limit}; make them larger"
        ))
    }
}
