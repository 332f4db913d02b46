//! The CFL number up to which a scheme is predicted to be stable, and the message for a step beyond it.

use std::f64::consts::TAU;

use eldg_formula::text::significant;
use eldg_kernels::textbook::Textbook;
use eldg_kernels::transport::Method;

use super::Clock;
use super::step_size::{Criteria, StepSearch, Surveys};
use crate::discretisation::Numerics;
use crate::problem::equation::System;
use crate::problem::scenario::Cfl;

/// The advised CFL number is this fraction of the limit, which leaves room to round it up.
const ADVISED_FRACTION: f64 = 0.86;

/// `None` if there is no limit.
pub(crate) fn stable_cfl(numerics: &Numerics, system: &dyn System) -> Option<f64> {
    /// The search stops at this CFL number.
    const NO_LIMIT: f64 = 1000.0;
    let flow = &system.flow();
    let rate = numerics.cell_rate(flow);
    match numerics.method {
        Method::Sldg { .. } => return None,
        Method::Rkdg | Method::Eldg { .. } if rate == 0.0 => return None,
        Method::Rkdg => return Some(numerics.relative_cfl_limit(flow)),
        Method::Eldg { .. } => {}
    }
    let surveys = &mut Surveys::default();
    // An unsteady velocity is tried from several times, and for at most a quarter of its period.
    let changes = system.main().given().is_some() && flow.frequency > 0.0;
    let mut size = numerics.relative_cfl_limit(flow).min(NO_LIMIT) / rate;
    size = size.min(numerics.safe_step(flow));
    if changes {
        size = size.min(TAU / 4.0 / flow.frequency);
    }
    for start in 0..if changes { 7 } else { 1 } {
        let clock = &Clock { elapsed: f64::from(start) / 7.0 * numerics.end_time, ..Clock::default() };
        size =
            StepSearch { numerics, system, clock, criteria: Criteria::STABLE, surveys }.longest_passing(size);
    }
    Some(size * rate).filter(|&cfl| cfl < 0.999 * NO_LIMIT)
}

pub(crate) fn is_predicted_stable(
    numerics: &Numerics,
    system: &dyn System,
    clock: &Clock,
    size: f64,
) -> bool {
    if numerics.textbook.is_some() {
        return numerics.is_within_cfl_limit(size, &system.flow());
    }
    StepSearch { numerics, system, clock, criteria: Criteria::STABLE, surveys: &mut None }.passes(size)
}

/// For a step that went unstable: a clause that gives the cause, if known; a CFL number that would work; and advice.
pub(crate) fn explain_instability(
    numerics: &Numerics,
    system: &dyn System,
    size: f64,
) -> (String, f64, String) {
    let flow = &system.flow();
    let rate = numerics.cell_rate(flow);
    let cfl = size * rate;
    if let Some((Textbook::Ftcs, name)) = numerics.textbook {
        let advice = "Shorter steps only put that off. Add diffusion, or try lax-friedrichs".into();
        return (format!(", because {name} is unstable at every CFL number"), 0.0, advice);
    }
    let limit = stable_cfl(numerics, system).filter(|&limit| limit < cfl);
    let reason = limit.map_or(String::new(), |limit| {
        let scheme = match numerics.method {
            Method::Rkdg => "RKDG",
            Method::Eldg { .. } => "ELDG",
            Method::Sldg { .. } => "SLDG",
        };
        let (cfl, limit, degree) = (significant(cfl, 3), significant(limit, 3), numerics.degree);
        let scheme = numerics.textbook.map_or(format!("degree-{degree} {scheme}"), |(_, name)| name.into());
        format!(", because CFL {cfl} is beyond the limit of about {limit} for {scheme} here")
    });
    let below_limit = limit.map_or((cfl / 2.0).min(2.0), |limit| ADVISED_FRACTION * limit);
    // A step must also be short against the velocity's own period.
    let stable_cfl = significant(below_limit.min(0.25 * rate / flow.frequency), 2);
    let advice = match numerics.cfl {
        Cfl::Fixed(_) => format!("CFL {stable_cfl} or \"auto\" would work"),
        Cfl::Auto => "Shorter automatic steps did not help. Try more cells or a limiter".into(),
    };
    (reason, stable_cfl, advice)
}
