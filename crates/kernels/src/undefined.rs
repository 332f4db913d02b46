//! The failure of a formula in the middle of a step.

/// A formula has no usable value where a step needs one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Undefined {
    pub key: &'static str,
    /// The field that the key belongs to.
    pub field: usize,
    /// x, y and t.
    pub place: [f64; 3],
    /// The value of that field, for a formula that depends on the solution.
    pub solution: Option<f64>,
}

impl Undefined {
    /// For the main field.
    pub fn at(key: &'static str, place: [f64; 3]) -> Self {
        Self { key, field: 0, place, solution: None }
    }

    pub fn of_field(self, field: usize) -> Self {
        Self { field, ..self }
    }
}
