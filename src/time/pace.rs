//! What the steps so far tell of the next.

/// After a cut, each step is this much longer than the last, until it is whole again.
const REGROWTH: f64 = 1.25;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Pace {
    pub(crate) steps: u64,
    /// The size and CFL number of the last step.
    pub(crate) step_size: f64,
    pub(crate) cfl: f64,
    /// The share of the wanted step to try next: below 1 after cells have tangled.
    pub(crate) step_share: f64,
    pub(crate) cut_steps: u64,
}

impl Pace {
    pub(crate) const START: Self = Self { steps: 0, step_size: 0.0, cfl: 0.0, step_share: 1.0, cut_steps: 0 };

    /// Counts a step that was `share` of the wanted one.
    pub(crate) fn record(&mut self, size: f64, cfl: f64, share: f64) {
        self.steps += 1;
        (self.step_size, self.cfl) = (size, cfl);
        self.step_share = (share * REGROWTH).min(1.0);
        self.cut_steps += u64::from(share < 1.0);
    }
}
