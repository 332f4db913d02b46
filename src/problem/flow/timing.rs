//! How a given velocity changes with time: where it switches, and how it varies over a span.
//!
//! For formulas, interval arithmetic finds every switch and pulse. A closure is sampled at fixed times.

use eldg_formula::{Encloser, Extent, Formula, Interval, TIMES};
use eldg_mesh::Mesh;
use eldg_mesh::search::Region;

use super::jumps::find_jumps;
use super::{Given, Source, TimeDependence};

/// The number of points at which the velocity is sampled at each time.
const POINTS: usize = 48;
/// A closure is sampled at this many intervals over the run, so a shorter pulse may be missed.
const SCANS: usize = 4096;
/// A closure's speed between its samples is assumed to stay under this many times the largest of them.
const CLOSURE_MARGIN: f64 = 1.5;
/// A scanned speed over this many times a span's samples is a missed pulse, and not just a smooth peak.
const PULSE_HEIGHT: f64 = 1.25;
/// A bound within this factor of the samples is not worth tightening.
const TIGHT_ENOUGH: f64 = 1.2;
/// A span of fewer margins than this with no bound is taken to hold a 0/0, so that steps get past it.
const HOLE_WIDTH: f64 = 1e7;

#[derive(Clone)]
pub(crate) struct Timing {
    pub(crate) dependence: TimeDependence,
    pub(crate) has_switches: bool,
    /// For a closure, its largest speeds at equally spaced times over the run.
    scanned_speeds: Option<Vec<[f64; 2]>>,
    dimensions: usize,
    points: [Vec<f64>; 2],
}

/// How each component of the velocity varies over a span of time.
#[derive(Default)]
pub(crate) struct Variation {
    /// The largest sample, and an upper estimate of the largest value.
    sampled: [f64; 2],
    bound: [f64; 2],
    /// The largest change over the span, at the steepest rate between two samples.
    pub(crate) change: [f64; 2],
    /// The error of Simpson's rule for its mean.
    pub(crate) simpson_error: [f64; 2],
    /// The height of any pulse that the samples miss.
    pub(crate) missed: [f64; 2],
}

impl Variation {
    /// The largest speeds, given those measured for the whole run.
    pub(crate) fn speeds(&self, whole_run: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|c| self.bound[c].min(whole_run[c]).max(self.sampled[c]))
    }
}

impl Timing {
    /// `None` for a steady velocity.
    pub(crate) fn new(given: &Given, mesh: &Mesh, end_time: f64) -> Option<Self> {
        let points = Region::new(mesh, 0.0).scatter(0, POINTS - 4, 0.0);
        let points = [points.x, points.y];
        let (formulas, scanned) = match &given.source {
            _ if given.is_steady() || end_time == 0.0 => return None,
            Source::Formulas { formulas, .. } => (formulas.clone(), None),
            Source::Closure(_) => (Vec::new(), Some(scan(given, &points, end_time))),
        };
        let (known_switches, scanned_speeds) = scanned.unzip();
        let mut dependence = TimeDependence::new(formulas, mesh, end_time);
        dependence.known_switches = known_switches;
        let has_switches =
            dependence.first_switch(-dependence.margin, end_time + dependence.margin).is_some();
        if !has_switches {
            dependence.known_switches = Some(Vec::new());
        }
        Some(Self { dependence, has_switches, scanned_speeds, dimensions: mesh.dimensions, points })
    }

    /// See [`TimeDependence::is_constant`]. That is never known of a closure.
    pub(crate) fn is_constant(&mut self, time: f64, size: f64) -> bool {
        self.scanned_speeds.is_none() && self.dependence.is_constant(time, size)
    }

    /// For a span with no switch inside it. With `keeps_phase`, an oscillation of over a radian counts as missed.
    pub(crate) fn variation(&mut self, given: &Given, from: f64, to: f64, keeps_phase: bool) -> Variation {
        let margin =
            if self.has_switches { (2.0 * self.dependence.margin).min((to - from) / 2.0) } else { 0.0 };
        let span = Interval::new(from + margin, to - margin);
        let mut samples = [[[0.0; POINTS]; 2]; TIMES];
        for (n, [a, b]) in samples.iter_mut().enumerate() {
            given.fill(span.at(n as f64 / (TIMES - 1) as f64), &self.points[0], &self.points[1], [a, b]);
        }
        let mut variation = Variation::default();
        for c in 0..self.dimensions {
            for point in 0..POINTS {
                let a: [f64; TIMES] = std::array::from_fn(|n| samples[n][c][point]);
                variation.sampled[c] = a.iter().fold(variation.sampled[c], |max, a| max.max(a.abs()));
                variation.change[c] =
                    a.windows(2).fold(variation.change[c], |max, a| max.max(4.0 * (a[1] - a[0]).abs()));
                let fourth_difference = a[0] - 4.0 * a[1] + 6.0 * a[2] - 4.0 * a[3] + a[4];
                variation.simpson_error[c] =
                    variation.simpson_error[c].max(fourth_difference.abs() * 4.0 / 45.0);
            }
            if let Some(speeds) = &self.scanned_speeds {
                let interval = self.dependence.extent[2].high / SCANS as f64;
                let inside = speeds.iter().take((span.high / interval) as usize + 1);
                let inside = inside.skip((span.low / interval).ceil() as usize);
                let max = inside.fold(variation.sampled[c], |max, speeds| max.max(speeds[c]));
                (variation.bound[c], variation.missed[c]) =
                    (CLOSURE_MARGIN * max, (max - PULSE_HEIGHT * variation.sampled[c]).max(0.0));
            } else {
                let missed = self.dependence.missed(c, span, keeps_phase);
                let TimeDependence { formulas, encloser, extent: [x, y, _], margin, .. } =
                    &mut self.dependence;
                // A form such as sin(t)/t has no bounds on any span that holds its 0/0.
                let is_hole = missed.is_infinite() && span.width() < HOLE_WIDTH * *margin;
                variation.missed[c] = if is_hole { 0.0 } else { missed };
                let (extent, enough) = ([*x, *y, span], TIGHT_ENOUGH * variation.sampled[c]);
                variation.bound[c] = largest(encloser, &formulas[c], extent, self.dimensions, enough, 4);
            }
        }
        variation
    }

    /// Divides the run into spans that hold no switch, and no pulse or front that their samples cannot resolve.
    pub(crate) fn spans<'a>(
        &'a mut self,
        given: &'a Given,
        end_time: f64,
    ) -> impl Iterator<Item = (Interval, Variation)> + 'a {
        /// A pulse that displaces the fluid by less than this fraction of the domain is ignored.
        const NEGLIGIBLE: f64 = 1e-10;
        /// The relative error of Simpson's rule over about a radian of a sine wave, which counts as resolved.
        const RESOLVED: f64 = 1e-3;
        let (mut time, mut size) = (0.0, end_time);
        std::iter::from_fn(move || {
            if time >= end_time - self.dependence.margin {
                return None;
            }
            let furthest = end_time.min(time + 4.0 * size);
            let stop =
                self.dependence.first_switch(time + self.dependence.margin, furthest).unwrap_or(furthest);
            let mut span = Interval::new(time, stop);
            loop {
                let variation = self.variation(given, span.low, span.high, false);
                let height = |c: usize| {
                    variation.missed[c]
                        + (variation.simpson_error[c] - RESOLVED * variation.sampled[c]).max(0.0)
                };
                let missed =
                    (0..2).map(|c| height(c) * span.width() / self.dependence.extent[c].width()).sum::<f64>();
                if missed <= NEGLIGIBLE || span.width() < self.dependence.shortest_span() {
                    (time, size) =
                        (span.high, if span.high == stop { size.max(span.width()) } else { span.width() });
                    return Some((span, variation));
                }
                span = span.halves()[0];
            }
        })
    }
}

/// A bound on a formula's magnitude. Enclosures are tighter on smaller boxes, so one above `enough` is bisected.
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

/// The switches of a closure, and its largest speeds at each time of the scan.
fn scan(given: &Given, [x, y]: &[Vec<f64>; 2], end_time: f64) -> (Vec<f64>, Vec<[f64; 2]>) {
    // A weighted sum that almost any change of the velocity will change.
    let checksum = |velocity: &[Vec<f64>; 2]| {
        let numbered = velocity.iter().flatten().zip(1..);
        numbered.map(|(value, n)| value * (0.3 + f64::from(n * n).sin())).sum::<f64>()
    };
    let interval = end_time / SCANS as f64;
    let (checksums, speeds): (Vec<_>, Vec<_>) = (0..=SCANS)
        .map(|n| given.at(n as f64 * interval, x, y))
        .map(|velocity| {
            (checksum(&velocity), velocity.map(|values| values.iter().fold(0.0, |max, a| a.abs().max(max))))
        })
        .unzip();
    let noticeable = 1e-6 * speeds.as_flattened().iter().copied().fold(0.0, f64::max);
    let switches =
        find_jumps(&checksums, Interval::new(0.0, end_time), noticeable, 1e-12 * end_time, |time| {
            checksum(&given.at(time, x, y))
        });
    (switches.collect(), speeds)
}
