//! How a given velocity changes with time: where it switches, and what it does over a span.
//!
//! Formulas are enclosed in intervals, which find every switch and pulse. A closure is sampled at fixed times.

use eldg_formula::{Encloser, Extent, Formula, Interval, TIMES};
use eldg_mesh::Mesh;
use eldg_mesh::search::Region;

use super::jumps::find_jumps;
use super::{Given, Source};

/// Each sampled time of a span has this many points.
const POINTS: usize = 48;
/// A closure's run is scanned in this many intervals.
const SCANS: usize = 4096;
/// Switches are told apart down to this share of the run.
pub(super) const RESOLUTION: f64 = 1e-14;

#[derive(Clone)]
pub(crate) struct Timing {
    knowledge: Knowledge,
    /// How far the velocity is kept from a switch, so that it is taken on the right side.
    pub(crate) margin: f64,
    pub(crate) has_switches: bool,
    domain: [Interval; 2],
    dimensions: usize,
    points: [Vec<f64>; 2],
}

#[derive(Clone)]
enum Knowledge {
    Formulas(Vec<Formula>, Encloser),
    /// The switches that a scan found, and the largest speeds at each time of it.
    Scanned {
        switches: Vec<f64>,
        speeds: Vec<[f64; 2]>,
        interval: f64,
    },
}

/// What each component of the velocity does over a span of time.
#[derive(Default)]
pub(crate) struct Spell {
    /// The largest sample, and an estimate of the largest value that errs high.
    sampled: [f64; 2],
    bound: [f64; 2],
    /// The largest change over the span, at the steepest rate between two samples.
    pub(crate) change: [f64; 2],
    /// The error of Simpson's rule for its mean.
    pub(crate) wobble: [f64; 2],
    /// The height of what the samples cannot follow.
    pub(crate) missed: [f64; 2],
}

impl Spell {
    /// The largest speeds, given those measured for the whole run.
    pub(crate) fn speeds(&self, whole_run: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|c| self.bound[c].min(whole_run[c]).max(self.sampled[c]))
    }
}

impl Timing {
    /// `None` for a steady velocity.
    pub(crate) fn new(given: &Given, mesh: &Mesh, end_time: f64) -> Option<Self> {
        let points = Region::new(mesh, 0.0).scatter(0, POINTS - 4, 0.0);
        let (points, margin) = ([points.x, points.y], RESOLUTION * end_time);
        let knowledge = match &given.source {
            _ if given.is_steady() || end_time == 0.0 => return None,
            Source::Formulas { formulas, .. } => {
                Knowledge::Formulas(formulas.clone(), Encloser::new(formulas))
            }
            Source::Closure(_) => scan(given, &points, end_time),
        };
        let domain = [mesh.x, mesh.y].map(|axis| Interval::new(axis.low, axis.high));
        let mut timing =
            Self { knowledge, margin, has_switches: true, domain, dimensions: mesh.dimensions, points };
        timing.has_switches = timing.first_switch(-margin, end_time + margin).is_some();
        Some(timing)
    }

    /// The first time between the two at which the velocity jumps or has a corner.
    pub(crate) fn first_switch(&mut self, from: f64, to: f64) -> Option<f64> {
        match &mut self.knowledge {
            _ if !self.has_switches || to <= from => None,
            Knowledge::Formulas(formulas, encloser) => {
                encloser.first_switch(formulas, Interval::new(from, to), self.margin / 16.0)
            }
            Knowledge::Scanned { switches, .. } => switches
                .get(switches.partition_point(|&time| time < from))
                .copied()
                .filter(|&time| time <= to),
        }
    }

    /// For a span with no switch inside it. With `keeps_phase`, an oscillation of over a radian counts as missed.
    pub(crate) fn spell(&mut self, given: &Given, from: f64, to: f64, keeps_phase: bool) -> Spell {
        let margin = if self.has_switches { (2.0 * self.margin).min((to - from) / 2.0) } else { 0.0 };
        let span = Interval::new(from + margin, to - margin);
        let mut samples = [[[0.0; POINTS]; 2]; TIMES];
        for (n, [a, b]) in samples.iter_mut().enumerate() {
            given.fill(span.at(n as f64 / (TIMES - 1) as f64), &self.points[0], &self.points[1], [a, b]);
        }
        let mut spell = Spell::default();
        for c in 0..self.dimensions {
            for point in 0..POINTS {
                let a: [f64; TIMES] = std::array::from_fn(|n| samples[n][c][point]);
                spell.sampled[c] = a.iter().fold(spell.sampled[c], |most, a| most.max(a.abs()));
                spell.change[c] =
                    a.windows(2).fold(spell.change[c], |most, a| most.max(4.0 * (a[1] - a[0]).abs()));
                let fourth_difference = a[0] - 4.0 * a[1] + 6.0 * a[2] - 4.0 * a[3] + a[4];
                spell.wobble[c] = spell.wobble[c].max(fourth_difference.abs() * 4.0 / 45.0);
            }
            match &mut self.knowledge {
                Knowledge::Formulas(formulas, encloser) => {
                    let extent = [self.domain[0], self.domain[1], span];
                    // A form such as sin(t)/t has no bounds on any span that holds its 0/0.
                    let is_hole = |height: f64| height.is_infinite() && span.width() < 1e7 * self.margin;
                    spell.missed[c] = Some(encloser.missed(&formulas[c], extent, keeps_phase))
                        .filter(|&height| !is_hole(height))
                        .unwrap_or(0.0);
                    spell.bound[c] =
                        largest(encloser, &formulas[c], extent, self.dimensions, 1.2 * spell.sampled[c], 4);
                }
                Knowledge::Scanned { speeds, interval, .. } => {
                    let inside = speeds.iter().take((span.high / *interval) as usize + 1);
                    let inside = inside.skip((span.low / *interval).ceil() as usize);
                    let most = inside.fold(spell.sampled[c], |most, speeds| most.max(speeds[c]));
                    (spell.bound[c], spell.missed[c]) =
                        (1.5 * most, (most - 1.25 * spell.sampled[c]).max(0.0));
                }
            }
        }
        spell
    }

    /// The run from time 0 in spans that hold no switch, and no pulse or front that their samples cannot follow.
    pub(crate) fn spans<'a>(
        &'a mut self,
        given: &'a Given,
        end_time: f64,
    ) -> impl Iterator<Item = (Interval, Spell)> + 'a {
        /// A pulse that moves nothing by this share of the domain does not count.
        const NEGLIGIBLE: f64 = 1e-10;
        /// The wobble of about a radian of a sine wave.
        const GENTLE: f64 = 1e-3;
        let (mut time, mut size) = (0.0, end_time);
        std::iter::from_fn(move || {
            if time >= end_time - self.margin {
                return None;
            }
            let furthest = end_time.min(time + 4.0 * size);
            let stop = self.first_switch(time + self.margin, furthest).unwrap_or(furthest);
            let mut span = Interval::new(time, stop);
            loop {
                let spell = self.spell(given, span.low, span.high, false);
                let height =
                    |c: usize| spell.missed[c] + (spell.wobble[c] - GENTLE * spell.sampled[c]).max(0.0);
                let missed = (0..2).map(|c| height(c) * span.width() / self.domain[c].width()).sum::<f64>();
                if missed <= NEGLIGIBLE || span.width() < 16.0 * self.margin {
                    (time, size) =
                        (span.high, if span.high == stop { size.max(span.width()) } else { span.width() });
                    return Some((span, spell));
                }
                span = span.halves()[0];
            }
        })
    }
}

/// A bound on a formula's magnitude. Enclosures are tighter on smaller boxes, so one above `enough` is cut.
fn largest(
    encloser: &mut Encloser,
    formula: &Formula,
    extent: Extent,
    dimensions: usize,
    enough: f64,
    cuts: usize,
) -> f64 {
    let bound = encloser.over(formula, extent).range.magnitude();
    if bound <= enough || cuts == 0 {
        return bound;
    }
    let [one, other] = extent[cuts % dimensions].halves().map(|half| {
        let mut extent = extent;
        extent[cuts % dimensions] = half;
        largest(encloser, formula, extent, dimensions, enough, cuts - 1)
    });
    one.max(other)
}

fn scan(given: &Given, [x, y]: &[Vec<f64>; 2], end_time: f64) -> Knowledge {
    // One number that any change of the velocity is likely to change.
    let digest = |velocity: &[Vec<f64>; 2]| {
        velocity
            .iter()
            .flatten()
            .zip(1..)
            .map(|(value, n)| value * (0.3 + f64::from(n * n).sin()))
            .sum::<f64>()
    };
    let interval = end_time / SCANS as f64;
    let (digests, speeds): (Vec<_>, Vec<_>) = (0..=SCANS)
        .map(|n| given.at(n as f64 * interval, x, y))
        .map(|velocity| {
            (digest(&velocity), velocity.map(|values| values.iter().fold(0.0, |most, a| a.abs().max(most))))
        })
        .unzip();
    let noticeable = 1e-6 * speeds.as_flattened().iter().copied().fold(0.0, f64::max);
    let switches = find_jumps(&digests, [0.0, end_time], [noticeable, 1e-12 * end_time], |time| {
        digest(&given.at(time, x, y))
    });
    Knowledge::Scanned { switches: switches.collect(), speeds, interval }
}
