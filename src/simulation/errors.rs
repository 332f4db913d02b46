//! The distance from the true solution: a formula, the initial data traced along characteristics, or another run.

use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;

use super::Simulation;
use crate::Error;
use crate::error::describe;
use crate::flow::{Findings, Paths, Spell};
use crate::formula::{Interval, Program};
use crate::mesh::Patch;
use crate::monitor::Topic;
use crate::order::sort;

/// Norms of a difference e, sampled at 6 Gauss points a direction in each cell.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Errors {
    /// ∫ |e| / |Ω|
    pub l1: f64,
    /// √(∫ e² / |Ω|)
    pub l2: f64,
    /// The largest |e|.
    pub linf: f64,
}

/// A span of time that holds no switch of the velocity, though one may lie within `margin` of either end.
struct Leg {
    span: Interval,
    margin: f64,
    speeds: [f64; 2],
}

pub(super) struct WayBack {
    legs: Vec<Leg>,
    /// In order, the ends of the legs and the times at which the source must be looked at.
    stops: Vec<f64>,
}

impl Simulation {
    /// The error now. Where no `exact` holds, a `transport` problem's true solution is found by tracing
    /// characteristics back to the initial data, which can take longer than the run. A 1D conservation law's
    /// comes from the Lax–Oleinik formula, if the flux is convex or concave. `None` if it is not known, as with diffusion.
    pub fn true_errors(&self) -> Option<Errors> {
        self.known_errors().or_else(|| self.entropy_errors()).or_else(|| {
            self.equation.given().filter(|_| self.why_no_true_errors().is_none())?;
            let way = self.way_back();
            self.errors_against(|patch| self.traced(&way, &patch.x, &patch.y))
        })
    }

    fn entropy_errors(&self) -> Option<Errors> {
        let truth = self.entropy_solution(|| self.mesh().map_patches(|patch| patch.x.clone()).concat())?;
        self.errors_against(|patch| truth.at(&patch.x))
    }

    /// Why no true solution is found for this run where no `exact` holds, or `None` if one is.
    #[doc(hidden)]
    pub fn why_no_true_errors(&self) -> Option<String> {
        if self.equation.law().is_some() {
            let needs = "a conservation law's true solution is known only in 1D, for a convex or concave flux and \
                         unchanged data, with no diffusion or source";
            return (!self.has_entropy_solution()).then(|| needs.into());
        }
        let near = |place: [f64; 2]| describe(&['x', 'y'][..self.mesh().dimensions], &place);
        let Some(Findings { jump, feature, .. }) = self.equation.given().map(|given| given.findings) else {
            return Some("this model has no true solution to measure against".into());
        };
        match (jump, feature) {
            _ if self.progress.altered => {
                Some("the data were changed on the way, so no true solution is known".into())
            }
            _ if self.scenario().terms.diffusion > 0.0 => {
                Some("characteristics do not give the true solution with diffusion".into())
            }
            _ if self.progress.warnings.topics.contains(&Topic::NarrowSource) => {
                Some("the source has a narrow feature, which tracing could step over".into())
            }
            (Some(place), _) => Some(format!(
                "the velocity jumps near {}, and tracing across that cannot be trusted",
                near(place)
            )),
            (None, Some(feature)) => Some(format!(
                "the velocity has a narrow feature near {}, which tracing could step over",
                near(feature.place)
            )),
            (None, None) => None,
        }
    }

    /// The way back to time 0.
    pub(super) fn way_back(&self) -> WayBack {
        let (legs, mut stops) = (self.legs(), self.source_stops());
        stops.extend(legs.iter().flat_map(|leg| [leg.span.low + leg.margin, leg.span.high - leg.margin]));
        sort(&mut stops);
        WayBack { legs, stops }
    }

    fn legs(&self) -> Vec<Leg> {
        let (now, speeds) = (self.progress.clock.solution_time(), self.equation.flow().speeds);
        let (Some(mut timing), Some(given)) = (self.timing.clone(), self.equation.given()) else {
            return vec![Leg { span: Interval::new(0.0, now), margin: 0.0, speeds }];
        };
        let margin = if timing.has_switches { timing.margin } else { 0.0 };
        let leg = |(span, spell): (Interval, Spell)| Leg { span, margin, speeds: spell.speeds(speeds) };
        let mut legs: Vec<_> = timing.spans(given, now).map(leg).collect();
        legs.reverse();
        legs
    }

    /// The norms of the difference between two solutions, at this one's sample points.
    ///
    /// # Errors
    /// If their domains differ.
    pub fn distance(&self, other: &Simulation) -> Result<Errors, Error> {
        let values =
            |patch: &Patch| patch.x.iter().zip(&patch.y).map(|(&x, &y)| other.point_value(x, y)).collect();
        let errors = (self.domain() == other.domain()).then(|| self.errors_against(values)).flatten();
        errors
            .ok_or_else(|| Error::input("domain", "differs between the two runs, so they cannot be compared"))
    }

    /// The solution at a point inside the domain.
    pub(super) fn point_value(&self, x: f64, y: f64) -> f64 {
        let mesh = self.mesh();
        self.solution.value(mesh.locate_x(mesh.x.grid(x)), mesh.locate_y(mesh.y.grid(y)))
    }

    pub(super) fn known_errors(&self) -> Option<Errors> {
        let (truth, time) = (self.known_solution()?, self.progress.clock.solution_time());
        self.errors_against(|patch| truth.values(time, &patch.x, &patch.y))
    }

    /// The formula that the solution should equal now.
    pub(super) fn known_solution(&self) -> Option<&Program> {
        let time = self.progress.clock.solution_time();
        if self.progress.altered {
            None
        } else if self.progress.clock.backward && time == 0.0 {
            Some(&self.setup.data.initial)
        } else {
            self.setup.data.exact.as_ref().filter(|_| self.scenario().exact_holds_at(time))
        }
    }

    /// The true characteristics from these points.
    pub(super) fn paths(&self, x: &[f64], y: &[f64]) -> Paths<'_> {
        Paths::new(self.mesh(), self.equation.velocity(), self.equation.flow(), x, y)
    }

    /// u(x, t) = u₀(foot) · exp(−∫ ∇·a dt), or zero if the characteristic came in through an open boundary.
    pub(super) fn traced(&self, WayBack { legs, stops }: &WayBack, x: &[f64], y: &[f64]) -> Vec<f64> {
        // Short batches stay in cache, and let easy paths take long steps.
        const BATCH: usize = 384;
        if self.scenario().terms.is_forced() {
            return self.traced_with_terms(stops, x, y, BATCH);
        }
        let mesh = self.mesh();
        let mut values = Vec::with_capacity(x.len());
        for (x, y) in x.chunks(BATCH).zip(y.chunks(BATCH)) {
            let mut paths = self.paths(x, y);
            for &Leg { span, margin, speeds } in legs {
                (paths.speeds, paths.window) =
                    (speeds, Interval { low: span.low + margin, high: span.high - margin });
                paths.follow(span.high, span.low, true);
            }
            let (x, y): (Vec<_>, Vec<_>) =
                paths.positions().map(|[x, y]| (mesh.x.wrap(x), mesh.y.wrap(y))).unzip();
            let initial = self.setup.data.initial.values(0.0, &x, &y).into_iter().enumerate();
            values.extend(
                initial.map(|(n, value)| if paths.gain(n) == 0.0 { 0.0 } else { paths.gain(n) * value }),
            );
        }
        values
    }

    /// `None` if the truth is not finite everywhere.
    fn errors_against(&self, truth: impl Fn(&Patch) -> Vec<f64> + Sync) -> Option<Errors> {
        let mesh = self.mesh();
        // Once one patch has no truth, the others need not look for theirs.
        let has_failed = AtomicBool::new(false);
        let patches = mesh.map_patches(|patch| {
            if has_failed.load(Ordering::Relaxed) {
                return [f64::NAN; 3];
            }
            let mut errors = patch.values(&self.solution);
            errors.iter_mut().zip(truth(patch)).for_each(|(value, truth)| *value = (*value - truth).abs());
            let errors = || errors.iter().copied();
            has_failed.fetch_or(errors().any(f64::is_nan), Ordering::Relaxed);
            [patch.integral(errors()), patch.integral(errors().map(|e| e * e)), errors().fold(0.0, f64::max)]
        });
        let [l1, square] =
            [0, 1].map(|norm| patches.iter().map(|patch| patch[norm]).sum::<f64>() / mesh.area());
        let linf = patches.iter().map(|patch| patch[2]).fold(0.0, f64::max);
        l1.is_finite().then_some(Errors { l1, l2: square.sqrt(), linf })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    /// The largest gap between the traced reference and the scenario's `exact`, at the end time.
    fn reference_error(link: &str) -> f64 {
        let mut simulation = Simulation::new(&Scenario::from_link(link).unwrap()).unwrap();
        simulation.run().unwrap();
        let exact = simulation.known_solution().unwrap();
        let gaps = simulation.mesh().map_patches(|patch| {
            let pairs = simulation
                .traced(&simulation.way_back(), &patch.x, &patch.y)
                .into_iter()
                .zip(exact.values(simulation.time(), &patch.x, &patch.y));
            pairs.map(|(traced, exact)| (traced - exact).abs()).max_by(f64::total_cmp).unwrap()
        });
        gaps.into_iter().max_by(f64::total_cmp).unwrap()
    }

    #[test]
    fn the_traced_reference_matches_exact_solutions() {
        for link in [
            "#preset=compression",
            "#preset=swirl&cells=12",
            "#preset=rotation&cells=12&end_time=2",
            // Compression in both directions, and zero where the characteristic came in through the boundary.
            r##"#domain=[[-1,1],[-1,1]]&boundary=open&cells=8&velocity=["-x","-2*y"]&initial=2-x*y&end_time=0.3&exact=(abs(x*exp(t))<1)*(abs(y*exp(2*t))<1)*exp(3*t)*(2-x*y*exp(3*t))"##,
        ] {
            let error = reference_error(link);
            println!("{error:e} for {link}");
            assert!(error < 1e-9, "{link}: {error:e}");
        }
    }
}
