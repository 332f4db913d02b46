//! The steps that a run has taken, for a twin to follow.

use crate::Simulation;
use crate::run::twin;

#[derive(Clone)]
pub struct StepLog {
    /// Where each step starts, and where the last one ends.
    times: Vec<f64>,
    /// Each step's size. It is less than the time to the next if the step changed nothing, and counted as repeated.
    sizes: Vec<f64>,
    /// For each field, the first standard deviation of its cell means, and the largest.
    pub(super) deviations: Vec<[f64; 2]>,
}

impl StepLog {
    pub fn new(run: &Simulation) -> Self {
        let deviations =
            (0..run.scenario().fields.len()).map(|n| [twin::deviation_of_means(n, run); 2]).collect();
        Self { times: vec![run.time()], sizes: Vec::new(), deviations }
    }

    /// Records the step that `run` has just taken.
    pub fn follow(&mut self, run: &Simulation) {
        self.times.push(run.time());
        self.sizes.push(twin::last_step(run));
        for (field, [_, largest]) in self.deviations.iter_mut().enumerate() {
            *largest = largest.max(twin::deviation_of_means(field, run));
        }
    }

    pub(super) fn steps(&self) -> u64 {
        self.sizes.len() as u64
    }

    pub(super) fn span(&self) -> [f64; 2] {
        [self.times[0], self.times[self.sizes.len()]]
    }

    /// The step that was under way at a time, or the last one.
    fn step_at(&self, time: f64) -> usize {
        self.times[1..self.sizes.len().max(1)].partition_point(|&start| start <= time)
    }

    /// The first middle or end of a step after `now`, and half of that step's size.
    pub(super) fn next_half(&self, now: f64) -> (f64, f64) {
        let step = self.step_at(now);
        let Some(size) = self.sizes.get(step) else { return (f64::INFINITY, f64::INFINITY) };
        let [start, end] = [self.times[step], self.times[step + 1]];
        (Some(start.midpoint(end)).filter(|&middle| middle > now).unwrap_or(end), size / 2.0)
    }

    /// The longest step from `now` that is no longer than the steps that it overlaps.
    pub(super) fn size_from(&self, now: f64) -> f64 {
        let step = self.step_at(now);
        let [own, next] = [step, step + 1].map(|step| self.sizes.get(step).copied().unwrap_or(f64::INFINITY));
        // What is left of a step may be only the clock's rounding.
        self.times
            .get(step + 1)
            .map_or(own, |end| if end - now < 1e-6 * own { next } else { own.min(end - now + next) })
    }
}
