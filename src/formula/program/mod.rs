//! Several formulas, evaluated together on batches of points.

use super::Formula;

#[derive(Debug, Clone)]
pub(crate) struct Program {
    formulas: Vec<Formula>,
}

impl Program {
    pub(crate) fn compile(formulas: &[Formula]) -> Self {
        Self { formulas: formulas.to_vec() }
    }

    /// Writes each formula's values at the points `(x[i], y[i])`. `y` may be empty in 1D.
    pub(crate) fn evaluate(&self, t: f64, x: &[f64], y: &[f64], outputs: &mut [&mut [f64]]) {
        for (formula, output) in self.formulas.iter().zip(outputs) {
            for (index, &x) in x.iter().enumerate() {
                output[index] = formula.value(x, y.get(index).copied().unwrap_or(0.0), t);
            }
        }
    }
}
