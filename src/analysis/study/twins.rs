//! A run's errors in time and in space, by Richardson extrapolation from three more runs.
//!
//! The first twin chooses its own steps. The second has the same cells and halves each of those steps, so the two
//! differ only by their time errors. The third has other cells. A low-order scheme has a fourth (see `damping`).

use super::damping::{Damped, of_higher_order};
use super::refinement::scaled_cells;
use crate::analysis::view::errors;
use crate::problem::scenario::{Effect, Part};
use crate::run::twin;
use crate::{Error, Scenario, Simulation};

/// A twin is abandoned after this many times the run's steps, plus the extra steps. Its steps may be collapsing.
const MAX_STEP_RATIO: u64 = 16;
const EXTRA_STEPS: u64 = 1000;
/// Damping is warned of where it is this many times the error that refining shows.
const UNSEEN: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Meshes {
    /// The run's own cells twice, then cells half as wide with the halved steps.
    Finer,
    /// Cells twice as wide twice, then cells four times as wide with their own steps.
    Coarser,
}

impl Meshes {
    /// For each twin: its refinement factor relative to the run, and whether it halves the first twin's steps.
    fn plan(self) -> [(f64, bool); 4] {
        match self {
            Self::Finer => [(1.0, false), (1.0, true), (2.0, true), (1.0, false)],
            Self::Coarser => [(0.5, false), (0.5, true), (0.25, false), (1.0, false)],
        }
    }
}

/// The estimated errors of one field, on the scale of `errors.l2`.
#[derive(Debug, Clone, Copy)]
pub(super) struct TwinErrors {
    pub(super) time_error: f64,
    pub(super) space_error: f64,
    /// Whether shorter steps reduce the error. Each remap smears a little, so they may not.
    pub(super) steps_help: bool,
    /// The initial standard deviation, and the largest during the run.
    pub(super) deviations: [f64; 2],
    /// Waves that the run and its refined twins have all lost.
    pub(super) damped: Option<Damped>,
}

/// The twins of one run, which are solved one after another.
pub(super) struct Twins {
    pub(super) meshes: Meshes,
    scenario: Scenario,
    /// That of the fourth twin.
    higher_order: Option<Scenario>,
    /// The steps that the run has taken since the twins' start.
    run_steps: u64,
    /// When the twins end.
    last_time: f64,
    /// The first twin's times, from its start on.
    times: Vec<f64>,
    /// For each field.
    deviations: Vec<[f64; 2]>,
    /// The twin being solved, and its steps so far.
    running: Option<(Simulation, u64)>,
    finished: Vec<Option<Simulation>>,
}

impl Twins {
    pub(super) fn new(run: &Simulation, run_steps: u64, meshes: Meshes) -> Result<Self, Error> {
        let (scenario, last_time) = twin::route(run)?;
        let (times, finished) = (Vec::new(), Vec::new());
        let deviations = vec![[0.0; 2]; run.scenario().fields.len()];
        let higher_order = of_higher_order(&scenario);
        Ok(Self {
            meshes,
            scenario,
            higher_order,
            run_steps,
            last_time,
            times,
            deviations,
            running: None,
            finished,
        })
    }

    /// Starts a twin from `origin`, or takes one step of it.
    pub(super) fn advance(&mut self, origin: &Simulation) -> Result<(), Error> {
        match self.try_advance(origin) {
            // Without the coarsest twin, first order is assumed. The fourth only adds to the estimate.
            Err(_) if self.finished.len() >= if self.meshes == Meshes::Coarser { 2 } else { 3 } => {
                self.finished.push(None);
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn try_advance(&mut self, origin: &Simulation) -> Result<(), Error> {
        let (factor, halves_steps) = self.meshes.plan()[self.finished.len()];
        let (run, steps) = match self.running.take() {
            None => {
                // Two meshes that share an edge beside a jump make the same error there, which their distance would hide.
                let factor = if factor == 0.5 && self.has_rough_data() { 33.0 / 64.0 } else { factor };
                let ((key, cells), _) = scaled_cells(&self.scenario, factor);
                let mut run = match self.higher_order.as_ref().filter(|_| self.finished.len() == 3) {
                    Some(scenario) => twin::start(origin, scenario)?,
                    None => twin::start(origin, &self.scenario.with(key, &cells)?)?,
                };
                // The second twin halves steps that were already accepted on the same cells.
                if self.finished.len() == 1 {
                    twin::stop_estimating(&mut run);
                }
                if halves_steps {
                    twin::halve_substeps(&mut run);
                }
                (run, 0)
            }
            Some((_, steps)) if steps > MAX_STEP_RATIO * self.run_steps + EXTRA_STEPS => {
                let cause =
                    format!("it had not ended after {steps} steps, where this run took {}", self.run_steps);
                return Err(Error::Unconfirmed { cause });
            }
            Some((mut run, steps)) => {
                run.step_toward(if halves_steps { self.next_half(run.time()) } else { self.last_time })?;
                (run, steps + 1)
            }
        };
        if self.finished.is_empty() {
            self.times.push(run.time());
            for (field, [first, largest]) in self.deviations.iter_mut().enumerate() {
                let deviation = twin::deviation_of_means(field, &run);
                (*first, *largest) = (if steps == 0 { deviation } else { *first }, largest.max(deviation));
            }
        }
        if run.time() >= self.last_time || run.is_finished() {
            self.finished.push(Some(run));
        } else {
            self.running = Some((run, steps));
        }
        Ok(())
    }

    fn count(&self) -> usize {
        3 + usize::from(self.higher_order.is_some())
    }

    /// Whether the solution may have a jump or a corner. The error there depends on where it lies in its cell, so the
    /// twins converge irregularly. A boundary value need not match the initial data.
    fn has_rough_data(&self) -> bool {
        let mut data =
            self.scenario.formulas().filter(|own| matches!(own.effect, Effect::Initial | Effect::Forcing));
        self.scenario.model.makes_shocks
            || data.any(|own| matches!(own.part, Part::Side(_)) || own.formula.switches_in_space())
    }

    fn has_shocks(&self) -> bool {
        self.scenario.model.makes_shocks && !self.scenario.main().terms.diffuses()
    }

    /// The first middle or end of one of the first twin's steps after `now`.
    fn next_half(&self, now: f64) -> f64 {
        let next = self.times.partition_point(|&time| time <= now);
        let Some(&[start, end]) = self.times.get(next - 1..=next) else { return self.last_time };
        Some(start.midpoint(end)).filter(|&middle| middle > now).unwrap_or(end)
    }

    /// The fraction of the work that is done.
    pub(super) fn progress(&self) -> f64 {
        let power = self.scenario.axes.len() as i32;
        let work =
            self.meshes.plan().map(|(factor, halves)| factor.powi(power) * if halves { 2.0 } else { 1.0 });
        let running = self.running.as_ref().map_or(0.0, |(run, _)| {
            work[self.finished.len()] * (run.time() - self.times[0]) / (self.last_time - self.times[0])
        });
        (work[..self.finished.len()].iter().sum::<f64>() + running) / work[..self.count()].iter().sum::<f64>()
    }

    /// The errors of each field of `run`, once the twins have ended.
    pub(super) fn twin_errors(&self, run: &Simulation) -> Option<Vec<TwinErrors>> {
        let with_damping = |field: usize| {
            let mut errors = self.errors_of(field, run)?;
            let damped = self.finished.get(3).and_then(|higher| Damped::find(field, run, higher.as_ref()?));
            let (seen, lost) =
                (errors.time_error + errors.space_error, damped.map_or(0.0, |damped| damped.size));
            errors.space_error = errors.space_error.max(lost - errors.time_error);
            Some(TwinErrors { damped: damped.filter(|_| lost > UNSEEN * seen), ..errors })
        };
        (self.finished.len() == self.count())
            .then(|| (0..self.deviations.len()).map(with_damping).collect())?
    }

    fn errors_of(&self, field: usize, run: &Simulation) -> Option<TwinErrors> {
        let [Some(first), Some(halved), third, ..] = &self.finished[..] else { return None };
        // A refinement of order p leaves the fraction 2⁻ᵖ of an error, so the difference is the rest of it.
        let extrapolated = |difference: f64, order: f64| difference / (1.0 - 0.5_f64.powf(order));
        let deviations = self.deviations[field];
        let (time_order, space_order) = (run.time_order(), self.scenario.space_order());
        let (time_error, space_error, steps_help) = match self.meshes {
            Meshes::Finer => {
                let [whole, in_space] =
                    [run, halved].map(|other| Some(distance(field, third.as_ref()?, other)));
                let (whole, in_space) = (whole?, in_space?);
                // At a shock or a fan's corner, no degree does better than first order.
                let space_order = if self.scenario.model.makes_shocks { 1.0 } else { space_order };
                // Shorter steps make most textbook schemes worse, so only the twin at the same CFL number is used.
                if self.scenario.textbook().is_some() {
                    let space_error = extrapolated(whole, space_order);
                    return Some(TwinErrors {
                        time_error: 0.0,
                        space_error,
                        steps_help: false,
                        deviations,
                        damped: None,
                    });
                }
                let in_time = twin::smooth_distance(field, run, halved).max(whole - in_space);
                (extrapolated(in_time, time_order), extrapolated(in_space, space_order), in_space < whole)
            }
            Meshes::Coarser => {
                let shortening = (self.times.len() - 1) as f64 / self.run_steps.max(1) as f64;
                let of_first = extrapolated(twin::smooth_distance(field, first, halved), time_order);
                // Roache's grid convergence index.
                let [whole, of_halved] = [first, halved].map(|other| distance(field, run, other));
                let observed = third.as_ref().map_or(0.0, |third| distance(field, first, third) / whole);
                // The error at a shock depends on where it lies in its cell, so an observed order above 1 is chance.
                let ratio = if self.has_shocks() { 2.0 } else { observed.max(2.0).min(space_order.exp2()) };
                let safety =
                    if self.has_rough_data() { safety_factor(ratio.log2() / space_order) } else { 1.0 };
                (
                    of_first * shortening.min(1.0).powf(time_order),
                    safety * whole.min(of_halved) / (ratio - 1.0),
                    true,
                )
            }
        };
        let space_error = space_error.max(twin::error_lower_bound(field, run) - time_error);
        Some(TwinErrors { time_error, space_error, steps_help, deviations, damped: None })
    }
}

/// The factor of safety of Xing and Stern (2010), for the observed order as a fraction of the scheme's. It is scaled to
/// be 1 where the two agree.
fn safety_factor(order_fraction: f64) -> f64 {
    (2.45 - 0.85 * order_fraction.min(1.0)) / 1.6
}

/// The L2 distance between one field of two runs, on the scale of `errors.l2`.
fn distance(field: usize, fine: &Simulation, coarse: &Simulation) -> f64 {
    let (fine, coarse) = (fine.view_of(field), coarse.view_of(field));
    match coarse.scenario.textbook() {
        // A textbook scheme has only the means of its own cells.
        Some(_) => errors::distance(&coarse, &fine).map_or(f64::INFINITY, |errors| errors.l2),
        None => fine.mesh.distance(fine.field, &**coarse.mesh, coarse.field),
    }
}
