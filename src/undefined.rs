//! The failure of a formula in the middle of a step.

/// A formula has no usable value where a step needs one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Undefined {
    pub(crate) key: &'static str,
    /// The field that the key belongs to.
    pub(crate) field: usize,
    /// x, y and t.
    pub(crate) place: [f64; 3],
    /// The value of that field, for a formula that depends on the solution.
    pub(crate) solution: Option<f64>,
}

impl Undefined {
    /// For the main field.
    pub(crate) fn at(key: &'static str, place: [f64; 3]) -> Self {
        Self { key, field: 0, place, solution: None }
    }

    pub(crate) fn of_field(self, field: usize) -> Self {
        Self { field, ..self }
    }
}
