//! What only the benchmark asks of a run.

use super::Simulation;

impl Simulation {
    /// Repeats the field solves of one CF3C03 step and changes nothing, so that a benchmark can time them.
    #[doc(hidden)]
    pub fn repeat_field_solves(&mut self) {
        (0..3).for_each(|_| self.equation.observe(&self.solution));
    }
}
