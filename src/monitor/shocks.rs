//! What a conservation law's run should say of its steps and its shocks.

use crate::conservation::{Law, Obstacle};
use crate::equation::Equation;
use crate::error::significant;
use crate::scenario::Limiter;
use crate::time::{Numerics, Pace};
use crate::transport::Method;

/// Beyond this many cells of spread in a step, the sweeps' error at shocks outgrows that of the mesh.
const WIDEST_SWEEPS: f64 = 12.0;

pub(super) fn short_steps(numerics: &Numerics, equation: &dyn Equation) -> Option<String> {
    let (law, flow) = (equation.law()?, equation.flow());
    let cause = match law.obstacle().filter(|_| numerics.method != Method::Rkdg)? {
        Obstacle::Inflection(u) => {
            // An inflection is known to within a sample of the range, so further digits would mislead.
            let [low, high] = law.range();
            let unit = 10_f64.powf((high - low).log10().round() - 2.0);
            format!(
                "The flux is neither convex nor concave: its curvature changes near u = {}. A shock can then shed a \
                 fan, which long steps cannot follow",
                significant((u / unit).round() * unit, 12) + 0.0
            )
        }
        Obstacle::Wall => "Mass can pile up at a wall, which long steps cannot follow".into(),
    };
    let cfl = significant(numerics.safe_step(flow) * numerics.cell_rate(flow), 2);
    Some(format!("{cause}, so steps are held to CFL {cfl}."))
}

pub(super) fn doubtful(numerics: &Numerics, law: &Law, pace: &Pace) -> Option<String> {
    let is_mixed = law.inflections().iter().any(|inflections| !inflections.is_empty());
    if is_mixed && numerics.degree > 0 && numerics.limiter != Limiter::Shocks {
        let message = "The flux is neither convex nor concave. Without the \"shocks\" limiter, a shock may keep a \
                       wrong height and speed, however fine the mesh.";
        Some(message.into())
    } else if numerics.mesh.dimensions == 2
        && pace.step_size * numerics.rate(law.largest_speeds(true)) > WIDEST_SWEEPS
    {
        Some(format!(
            "A step in 2D sweeps along x and y in turn. At CFL {}, that can bend or misplace a shock.",
            significant(pace.cfl, 3)
        ))
    } else {
        None
    }
}
