//! A conservation law's true solution, where the Lax–Oleinik formula gives it.

use super::Simulation;
use crate::conservation::Law;
use crate::order::sort;

/// The true solution at some positions.
pub(super) struct Tabulated {
    /// In rising order.
    x: Vec<f64>,
    values: Vec<f64>,
}

impl Tabulated {
    /// Each of `x` must be among the positions that were tabulated.
    pub(super) fn at(&self, x: &[f64]) -> Vec<f64> {
        x.iter().map(|x| self.values[self.x.partition_point(|own| own < x)]).collect()
    }
}

impl Simulation {
    pub(super) fn has_entropy_solution(&self) -> bool {
        let is_plain = !self.progress.altered && !self.scenario().terms.has_right_side();
        is_plain && self.equation.law().is_some_and(Law::has_entropy_solution)
    }

    /// One pass over the initial data serves all the `positions`, so they are asked for together.
    pub(super) fn entropy_solution(&self, positions: impl FnOnce() -> Vec<f64>) -> Option<Tabulated> {
        let law = self.equation.law().filter(|_| self.has_entropy_solution())?;
        let mut x = positions();
        sort(&mut x);
        let values = law.entropy_solution(&self.setup.data.initial, self.time(), &x)?;
        Some(Tabulated { x, values })
    }
}
