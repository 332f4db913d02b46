//! The state of a run, apart from its scenario and its coefficients.

use super::monitor::{Baseline, MassBudget, Warnings};
use crate::time::{Clock, StepHistory};

#[derive(Debug, Clone)]
pub(crate) struct Progress {
    pub(crate) clock: Clock,
    pub(crate) step_history: StepHistory,
    /// One for each field.
    pub(crate) histories: Vec<FieldHistory>,
    /// The run was painted on, retuned or edited, so its true solution is not known.
    pub(crate) altered: bool,
    pub(crate) warnings: Warnings,
}

#[derive(Debug, Clone)]
pub(crate) struct FieldHistory {
    pub(crate) baseline: Baseline,
    pub(crate) budget: MassBudget,
    /// Its range after it was last painted on.
    pub(crate) painted_range: Option<[f64; 2]>,
    /// The range of edited coefficients that replaced the scenario's initial data.
    pub(crate) new_range: Option<[f64; 2]>,
}

impl Progress {
    pub(super) fn start(fields: usize) -> Self {
        let history = FieldHistory {
            baseline: Baseline::default(),
            budget: MassBudget::EMPTY,
            painted_range: None,
            new_range: None,
        };
        let (clock, warnings, histories) = (Clock::default(), Warnings::default(), vec![history; fields]);
        Self { clock, step_history: StepHistory::START, histories, altered: false, warnings }
    }
}

impl FieldHistory {
    /// An estimate of the largest magnitude that the field has had.
    pub(super) fn past_size(&self) -> f64 {
        self.baseline.range[1].max(-self.baseline.range[0]).max(self.budget.total.rms_increase)
    }

    pub(super) fn is_valid(&self) -> bool {
        let ranges = [self.painted_range, self.new_range];
        self.baseline.is_valid()
            && self.budget.is_valid()
            && ranges.into_iter().flatten().all(|[low, high]| low <= high)
    }
}
