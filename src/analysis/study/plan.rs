//! Which twins an error estimate runs. The choice rests on counts of work, so it is the same on any machine.

use eldg_kernels::transport::Method as Transport;

use super::refinement::{can_coarsen_cells, can_refine_cells, scaled_cells, work};
use crate::problem::scenario::{Effect, Part};
use crate::run::twin;
use crate::{Error, Scenario, Simulation};

/// Finer twins come unasked only within this much work, in steps of one plain cell. It is about a third of a second.
const BLINK: f64 = 1e6;
/// With fewer cells than this, a mesh four times coarser seldom resolves the solution.
const FEW_CELLS: usize = 64 * 64;
const MAX_DEGREE: usize = 3;
/// A lower degree than this can damp a wave on every mesh that is tried (see `damping`).
const KEEPS_WAVES: usize = 2;

/// Where the space error comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// A twin with cells half as wide.
    Finer,
    /// Twins with cells two and four times as wide. Where the cells cannot be made wider, they have lower degrees.
    Coarser,
    /// A twin of the next degree, with the same cells and steps.
    NextDegree,
    /// For a textbook scheme of one field, a DG twin.
    Reference,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// The run again, to learn its steps.
    Repeat,
    /// A cheaper run, whose time error stands for the run's.
    Coarse,
    /// The coarse twin with each step halved, or else the run with each step halved.
    Halved,
    /// The twin that gives the space error.
    Other,
    /// A DG run of a high degree, for a scheme of low order.
    Reference,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Steps {
    Own,
    /// Those of the coarse twin if there is one, or else those of the run.
    Halved,
    OfRun,
}

pub(super) struct Twin {
    pub(super) role: Role,
    pub(super) scenario: Scenario,
    pub(super) steps: Steps,
    /// The estimate can do without it.
    pub(super) is_optional: bool,
    /// About its cost over the run's.
    pub(super) work: f64,
}

/// The methods to try in turn, for a run that took this many steps.
pub(super) fn methods(run: &Simulation, steps: u64, is_thorough: bool) -> Vec<Method> {
    let (scenario, can_refine) = (run.scenario(), can_refine_cells(run, 2.0));
    let finer_work = (2 + (2 << scenario.axes.len())) as f64 * twin::work(run, steps);
    if can_refine && (is_thorough || finer_work <= BLINK) {
        return vec![Method::Finer];
    }
    // At a shock or with a low degree, the next degree is hardly better.
    let is_smooth = !scenario.model.makes_shocks && scenario.degree >= KEEPS_WAVES;
    let prefers_degree = !can_coarsen_cells(scenario) || (is_smooth && work(run, 1) < FEW_CELLS as f64);
    let cheap = match scenario.textbook() {
        // At a system's shocks DG is no better, and costs far more.
        Some(_) if !scenario.is_system() => vec![Method::Reference],
        Some(_) => vec![Method::Coarser],
        None if prefers_degree && scenario.degree < MAX_DEGREE => vec![Method::NextDegree, Method::Coarser],
        None => vec![Method::Coarser],
    };
    let can_coarsen = can_coarsen_cells(scenario) || scenario.degree > 0;
    let cheap = cheap.into_iter().filter(|&method| method != Method::Coarser || can_coarsen);
    cheap.chain(can_refine.then_some(Method::Finer)).collect()
}

impl Method {
    /// The twins of a `run`, which `scenario` repeats.
    pub(super) fn twins(self, run: &Simulation, scenario: &Scenario) -> Result<Vec<Twin>, Error> {
        let resized = |scenario: &Scenario, factor: f64| {
            let ((key, cells), _) = scaled_cells(scenario, factor);
            scenario.with(key, &cells)
        };
        let with_degree = |degree: usize| scenario.with("degree", &degree.to_string());
        let coarser = |factor: f64, degrees: usize| match can_coarsen_cells(scenario) {
            true => resized(scenario, factor),
            false => with_degree(scenario.degree.saturating_sub(degrees)),
        };
        let cells = |factor: f64| factor.powi(scenario.axes.len() as i32);
        let twin = |role, scenario, steps, work| Twin { role, scenario, steps, is_optional: false, work };
        let repeat = || twin(Role::Repeat, scenario.clone(), Steps::Own, 1.0);
        let coarse_pair = || {
            // Two meshes that share an edge beside a jump make the same error there, which their distance would hide.
            let coarse = coarser(if has_rough_data(scenario) { 33.0 / 64.0 } else { 0.5 }, 1)?;
            let halved = twin(Role::Halved, coarse.clone(), Steps::Halved, 2.0 * cells(0.5));
            Ok::<_, Error>(vec![twin(Role::Coarse, coarse, Steps::Own, cells(0.5)), halved])
        };
        let reference = |degree: &str, factor: f64| {
            let keys = [
                ("scheme", "eldg"),
                ("degree", degree),
                ("cfl", "auto"),
                ("follow", "1"),
                ("mesh_velocity", ""),
            ];
            Ok::<_, Error>(twin(
                Role::Reference,
                resized(&scenario.with_all(&keys)?, factor)?,
                Steps::Own,
                1.0,
            ))
        };
        let for_low_order = |degree: &str, factor: f64| {
            let own = (scenario.degree < KEEPS_WAVES).then(|| reference(degree, factor).ok()).flatten()?;
            // It need only keep the waves, and its default tolerance would match its much smaller space error.
            Some(Twin { is_optional: true, scenario: own.scenario.with("tolerance", "0.01").ok()?, ..own })
        };
        let mut twins = Vec::new();
        match self {
            Self::Finer => {
                twins.extend([repeat(), twin(Role::Halved, scenario.clone(), Steps::Halved, 2.0)]);
                twins.push(twin(Role::Other, resized(scenario, 2.0)?, Steps::Halved, 2.0 * cells(2.0)));
                twins.extend(for_low_order("2", 1.0));
            }
            Self::Coarser => {
                twins = coarse_pair()?;
                // Without the coarsest twin, first order is assumed.
                let coarsest = coarser(0.25, 2).map(|own| twin(Role::Other, own, Steps::Own, cells(0.25)));
                twins.extend(coarsest.map(|own| Twin { is_optional: true, ..own }));
                let factor = if scenario.textbook().is_some() { 0.25 } else { 0.5 };
                twins.extend(for_low_order("3", factor).filter(|_| can_coarsen_cells(scenario)));
            }
            Self::NextDegree => {
                twins = coarse_pair()?;
                // RKDG's limit is lower at the next degree, and automatic steps keep to it.
                let next = with_degree(scenario.degree + 1)?;
                let next =
                    if twin::method(run) == Transport::Rkdg { next.with("cfl", "auto")? } else { next };
                twins.extend([repeat(), twin(Role::Other, next, Steps::OfRun, 2.0)]);
            }
            Self::Reference => twins.push(reference("3", 0.5)?),
        }
        Ok(twins)
    }

    /// What a message calls its twins.
    pub(super) fn adjective(self) -> &'static str {
        match self {
            Self::Finer => "finer",
            Self::Coarser => "coarser",
            Self::NextDegree | Self::Reference => "higher-degree",
        }
    }
}

/// Whether the solution may have a jump or a corner. The error there depends on where it lies in its cell, so the
/// twins converge irregularly. A boundary value need not match the initial data.
pub(super) fn has_rough_data(scenario: &Scenario) -> bool {
    let mut data = scenario.formulas().filter(|own| matches!(own.effect, Effect::Initial | Effect::Forcing));
    scenario.model.makes_shocks
        || data.any(|own| matches!(own.part, Part::Side(_)) || own.formula.switches_in_space())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finer_twins_come_unasked_only_for_little_work() {
        for (link, steps, expected) in [
            ("preset=advection", 100, Method::Finer),
            ("preset=advection", 100_000, Method::NextDegree),
            ("preset=turing", 200, Method::NextDegree),
            ("preset=turing&degree=3", 200, Method::Coarser),
            ("preset=turing&cells=64", 200, Method::Coarser),
            ("preset=burgers-2d&cells=40", 200, Method::Coarser),
            ("preset=swirl&scheme=upwind", 500, Method::Reference),
        ] {
            let run = Simulation::of_link(link);
            assert_eq!(methods(&run, steps, false)[0], expected, "{link}");
            assert_eq!(methods(&run, steps, true), [Method::Finer], "{link}");
        }
    }
}
