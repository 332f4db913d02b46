//! A conservation law's true solution, where the Lax–Oleinik formula gives it.

use eldg_formula::Program;
use eldg_kernels::conservation::Law;
use eldg_mesh::sort::sort;

/// The true solution at some positions.
pub(crate) struct Tabulated {
    /// In rising order.
    x: Vec<f64>,
    values: Vec<f64>,
}

impl Tabulated {
    /// One pass over the initial data serves all the positions `x`, so they are asked for together.
    pub(crate) fn new(law: &Law, initial: &Program, time: f64, mut x: Vec<f64>) -> Option<Self> {
        sort(&mut x);
        let values = law.entropy_solution(initial, time, &x)?;
        Some(Self { x, values })
    }

    /// Each of `x` must be among the positions that were tabulated.
    pub(crate) fn at(&self, x: &[f64]) -> Vec<f64> {
        x.iter().map(|x| self.values[self.x.partition_point(|own| own < x)]).collect()
    }
}
