//! What the controller remembers from one step to the next.

#[derive(Debug, Clone, Copy)]
pub(crate) struct StepHistory {
    pub(crate) steps: u64,
    /// The size and CFL number of the last step.
    pub(crate) step_size: f64,
    pub(crate) cfl: f64,
    /// At a fixed CFL number, the fraction of its step to try next: below 1 after a step had to be cut.
    pub(crate) fraction: f64,
    pub(crate) cut_steps: u64,
    /// With `auto`, the size that the last error estimate proposed.
    pub(crate) proposal: Option<f64>,
    pub(crate) steps_to_estimate: u32,
}

impl StepHistory {
    pub(crate) const START: Self = Self {
        steps: 0,
        step_size: 0.0,
        cfl: 0.0,
        fraction: 1.0,
        cut_steps: 0,
        proposal: None,
        steps_to_estimate: 0,
    };

    /// Counts a step that was `fraction` of the one that a fixed CFL number asked for.
    pub(super) fn record(&mut self, size: f64, cfl: f64, fraction: f64) {
        /// After a cut, steps regrow by this factor. Going straight back would mostly fail again.
        const REGROWTH: f64 = 1.25;
        self.steps += 1;
        (self.step_size, self.cfl) = (size, cfl);
        self.fraction = (fraction * REGROWTH).min(1.0);
        self.cut_steps += u64::from(fraction < 1.0);
    }

    /// Forgets the last error estimate, after the solution or the settings have changed.
    pub(crate) fn without_estimate(self) -> Self {
        Self { proposal: None, steps_to_estimate: 0, ..self }
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.fraction > 0.0
            && self.fraction <= 1.0
            && self.steps.max(self.cut_steps) < u64::MAX / 2
            && self.proposal.is_none_or(|size| size > 0.0)
    }
}
