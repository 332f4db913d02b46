//! Everything besides the scenario and the coefficients that the rest of a run depends on.

use crate::monitor::{Baseline, Ledger, Warnings};
use crate::time::{Clock, Pace};

#[derive(Debug, Clone)]
pub(crate) struct Progress {
    pub(crate) clock: Clock,
    pub(crate) pace: Pace,
    pub(crate) baseline: Baseline,
    pub(crate) ledger: Ledger,
    /// Painting or retuning has made this a problem whose true solution is not known.
    pub(crate) altered: bool,
    /// The range of the solution after it was last painted on.
    pub(crate) painted_range: Option<[f64; 2]>,
    pub(crate) warnings: Warnings,
}

impl Progress {
    pub(super) fn start(baseline: Baseline) -> Self {
        Self {
            clock: Clock::default(),
            pace: Pace::START,
            baseline,
            ledger: Ledger::EMPTY,
            altered: false,
            painted_range: None,
            warnings: Warnings::default(),
        }
    }
}
