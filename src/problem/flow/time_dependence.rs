//! Finds where formulas switch or pulse in time, by interval arithmetic. A *switch* is a jump or a corner.

use eldg_formula::{Encloser, Extent, Formula, Interval, Variable};
use eldg_mesh::Domain;
use eldg_mesh::search::scattered_times;

/// Switches are told apart down to this fraction of the run, which is about the clock's rounding.
const RESOLUTION: f64 = 1e-14;
/// A pulse counts from this fraction of its formula's range over the run, so that far tails do not shorten steps.
const NOTICEABLE: f64 = 1e-4;
/// An oscillation is not followed in steps below this fraction of the run, or `sin(1/t)` would never end.
const SHORTEST_PERIOD: f64 = 1e-6;
/// Steps shrink to no fewer margins than this for a pulse, so that they get past a singularity.
const SHORTEST_PULSE: f64 = 1e4;

#[derive(Clone)]
pub(crate) struct TimeDependence {
    pub(super) formulas: Vec<Formula>,
    pub(super) encloser: Encloser,
    /// The domain and the whole run.
    pub(super) extent: Extent,
    /// The width of each formula's range over the run.
    ranges: Vec<f64>,
    /// The times of the switches, where they are known in advance.
    pub(super) known_switches: Option<Vec<f64>>,
    /// How far a step keeps from a switch, so that the formulas are evaluated on the correct side of it.
    pub(crate) margin: f64,
}

impl TimeDependence {
    /// Of those formulas that use the time. `None` if none does.
    pub(crate) fn of<'a>(
        formulas: impl IntoIterator<Item = &'a Formula>,
        domain: &Domain,
        end_time: f64,
    ) -> Option<Self> {
        let formulas: Vec<_> = formulas.into_iter().filter(|formula| formula.uses_time()).cloned().collect();
        (!formulas.is_empty()).then(|| Self::new(formulas, domain, end_time))
    }

    pub(super) fn new(formulas: Vec<Formula>, domain: &Domain, end_time: f64) -> Self {
        let [x, y] = [domain.x, domain.y].map(|axis| Interval::new(axis.low, axis.high));
        let (mut encloser, extent) = (Encloser::new(&formulas), [x, y, Interval::new(0.0, end_time)]);
        let ranges = formulas.iter().map(|formula| encloser.over(formula, extent).range.width()).collect();
        Self { formulas, encloser, extent, ranges, known_switches: None, margin: RESOLUTION * end_time }
    }

    /// The widest finite range of any of the formulas over the run.
    pub(crate) fn widest_range(&self) -> f64 {
        self.ranges.iter().copied().filter(|range| range.is_finite()).fold(0.0, f64::max)
    }

    /// Halving a span stops here, before the margins use it up.
    pub(crate) fn shortest_span(&self) -> f64 {
        16.0 * self.margin
    }

    pub(crate) fn first_switch(&mut self, from: f64, to: f64) -> Option<f64> {
        match &self.known_switches {
            _ if to <= from => None,
            Some(times) => {
                times.get(times.partition_point(|&time| time < from)).copied().filter(|&time| time <= to)
            }
            None => self.encloser.first_switch(&self.formulas, Interval::new(from, to), self.margin / 16.0),
        }
    }

    /// Whether the formulas change by no more than rounding in a span of this `size` from `time`.
    pub(crate) fn is_constant(&mut self, time: f64, size: f64) -> bool {
        const ROUNDING: f64 = 1e-13;
        let span = Interval::new(time + 2.0 * self.margin, time + size - 2.0 * self.margin);
        let extent = [self.extent[0], self.extent[1], span];
        let is_flat = |(formula, range): (&Formula, &f64)| {
            let slope = formula.derivative(Variable::Time);
            let change = size * Encloser::new([&slope]).over(&slope, extent).range.magnitude();
            change == 0.0 || change / range <= ROUNDING && range.is_finite()
        };
        self.formulas.iter().zip(&self.ranges).all(is_flat)
            && self.first_switch(span.low, span.high).is_none()
    }

    /// The height of what a step's stages would miss of one formula during a span. With `keeps_phase`, an oscillation
    /// that they could alias counts as missed.
    pub(super) fn missed(&mut self, index: usize, span: Interval, keeps_phase: bool) -> f64 {
        self.encloser.missed(&self.formulas[index], [self.extent[0], self.extent[1], span], keeps_phase)
    }

    /// The longest step of at most `size` from `time` that misses no pulse and no sudden change.
    pub(crate) fn longest_resolving(&mut self, time: f64, mut size: f64, keeps_phase: bool) -> f64 {
        let (margin, count) = (self.margin, self.formulas.len());
        loop {
            let span = Interval::new(time + 2.0 * margin, time + size - 2.0 * margin);
            let keeps_phase = keeps_phase && size >= SHORTEST_PERIOD / RESOLUTION * margin;
            let is_resolved = |n: usize| self.missed(n, span, keeps_phase) <= NOTICEABLE * self.ranges[n];
            if size < SHORTEST_PULSE * margin || (0..count).all(is_resolved) {
                return size;
            }
            size /= 2.0;
        }
    }

    /// About how many times the formulas switch or turn by a radian in the run. It is judged by the median of a few
    /// times, since a formula such as `sin(1/t)` is quick only briefly.
    pub(crate) fn oscillations(&mut self) -> f64 {
        let end_time = self.extent[2].high;
        let mut counts = [0.23, 0.47, 0.79].map(|fraction| {
            let (time, mut size) = (fraction * end_time, 0.2 * end_time);
            while size > self.shortest_span() && !self.is_slow(Interval::new(time, time + size)) {
                size /= 16.0;
            }
            0.2 * end_time / size
        });
        counts.sort_by(f64::total_cmp);
        counts[1]
    }

    fn is_slow(&mut self, span: Interval) -> bool {
        (0..self.formulas.len()).all(|n| {
            let missed = self.missed(n, span, true);
            !missed.is_finite() || missed <= NOTICEABLE * self.ranges[n]
        }) && self.first_switch(span.low, span.high).is_none()
    }

    /// A time within a pulse of the first formula that is too short for samples of the whole run.
    fn pulse_time(&mut self) -> Option<f64> {
        let (mut span, mut found) = (self.extent[2], None);
        while span.width() > SHORTEST_PULSE * self.margin
            && self.missed(0, span, false) > NOTICEABLE * self.ranges[0]
        {
            let [x, y, _] = self.extent;
            let [early, late] =
                span.halves().map(|half| self.encloser.over(&self.formulas[0], [x, y, half]).range.width());
            span = span.halves()[usize::from(late > early)];
            found = Some(span.at(0.5));
        }
        found
    }

    /// Times at which to sample a formula: some scattered over the run, one in each of its first spans between
    /// switches, and one in a pulse.
    pub(crate) fn sample_times(formula: &Formula, domain: &Domain, end_time: f64) -> Vec<f64> {
        const COUNT: usize = 3;
        let Some(mut own) = Self::of([formula], domain, end_time) else { return vec![0.0] };
        let (mut times, mut start) = (scattered_times(end_time, COUNT), 0.0);
        for _ in 0..COUNT {
            let Some(switch) = own.first_switch(start + own.margin, end_time) else { break };
            times.push((start + switch) / 2.0);
            start = switch;
        }
        times.extend(own.pulse_time());
        times
    }
}
