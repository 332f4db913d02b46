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
    /// The range of data that took the place of the scenario's.
    pub(crate) new_range: Option<[f64; 2]>,
    pub(crate) warnings: Warnings,
}

impl Progress {
    pub(super) fn start() -> Self {
        Self {
            clock: Clock::default(),
            pace: Pace::START,
            baseline: Baseline::default(),
            ledger: Ledger::EMPTY,
            new_range: None,
            altered: false,
            painted_range: None,
            warnings: Warnings::default(),
        }
    }
}
