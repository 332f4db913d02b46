//! A run's states at evenly spaced times. One within a step comes from a shorter step on a copy, so the run's own steps
//! stay as they are.

use std::collections::VecDeque;

use eldg::{Bookmark, Simulation};

use crate::Failure;

pub struct Moments {
    /// Those still to come.
    times: VecDeque<f64>,
    /// Where the run was before its latest step.
    before: Option<Bookmark>,
    /// No moment is taken after one has failed.
    pub failure: Option<Failure>,
}

impl Moments {
    /// From the present time to the end. With no `intervals` there are none.
    pub fn new(run: &Simulation, intervals: Option<u16>) -> Self {
        let (start, end) = (run.time(), run.end_time().max(run.time()));
        let times = |count: u16| {
            (0..count).map(move |n| start + (end - start) * f64::from(n) / f64::from(count)).chain([end])
        };
        Self { times: intervals.into_iter().flat_map(times).collect(), before: None, failure: None }
    }

    /// Passes on the moments that the run has reached. Call it at the start and after each step.
    pub fn follow(&mut self, run: &Simulation, mut take: impl FnMut(&Simulation) -> Result<(), Failure>) {
        while let Some(&time) = self.times.front().filter(|&&time| time <= run.time()) {
            let taken = match self.before.as_ref().filter(|_| time < run.time()) {
                Some(before) => run
                    .moment_in_last_step(before, time)
                    .map_err(Failure::from)
                    .and_then(|state| take(&state)),
                None => take(run),
            };
            self.times.pop_front();
            if let Err(failure) = taken {
                self.failure = Some(failure);
                self.times.clear();
            }
        }
        self.before = (!self.times.is_empty()).then(|| run.bookmark());
    }
}
