//! Everything besides the scenario and the coefficients that the rest of a run depends on.
//!
//! Saved states store this as it stands, so a new field needs a `#[serde(default)]`, and none may change meaning.

use serde::{Deserialize, Serialize};

use super::health::Baseline;
use super::warnings::Topic;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub(crate) time: f64,
    pub(crate) steps: u64,
    /// The size and CFL number of the last step.
    pub(super) step_size: f64,
    pub(super) cfl: f64,
    /// The share of the wanted step to try next: below 1 after cells have tangled.
    pub(super) step_share: f64,
    pub(super) cut_steps: u64,
    /// The run is unwinding towards the initial data.
    pub(super) backward: bool,
    /// The clock's reading when the solution was, or will be, at its start.
    pub(super) origin: f64,
    pub(super) baseline: Baseline,
    /// Painting or retuning has made this a problem whose true solution is not known.
    pub(super) altered: bool,
    /// The range of the solution after it was last painted on.
    pub(super) painted_range: Option<[f64; 2]>,
    /// The velocity is a Rust closure, which a saved state cannot hold.
    pub(super) has_closure: bool,
    pub(super) warnings: Vec<String>,
    pub(super) warned_of: Vec<Topic>,
}

impl Progress {
    pub(super) fn start(baseline: Baseline, has_closure: bool) -> Self {
        Self {
            time: 0.0,
            steps: 0,
            step_size: 0.0,
            cfl: 0.0,
            step_share: 1.0,
            cut_steps: 0,
            backward: false,
            origin: 0.0,
            baseline,
            altered: false,
            painted_range: None,
            has_closure,
            warnings: Vec::new(),
            warned_of: Vec::new(),
        }
    }

    /// 1, or −1 while unwinding.
    pub(super) fn direction(&self) -> f64 {
        if self.backward { -1.0 } else { 1.0 }
    }

    /// The `t` of the equation, which falls while the run unwinds.
    pub(super) fn solution_time(&self) -> f64 {
        (self.time - self.origin).abs()
    }

    /// The clock's reading when the present direction of time ends.
    pub(super) fn end_of_leg(&self, end_time: f64) -> f64 {
        if self.backward { self.origin } else { self.origin + end_time }
    }

    /// Negating the step is the same as mirroring v, running on and mirroring back, and needs no symmetric domain.
    pub(super) fn turn(&mut self) {
        self.origin = self.time + self.direction() * self.solution_time();
        self.backward = !self.backward;
    }
}
