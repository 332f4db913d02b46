//! Warnings about a conservation law's steps and shocks.

use eldg_formula::text::significant;
use eldg_kernels::conservation::{Law, Obstacle};
use eldg_kernels::textbook::Textbook;
use eldg_kernels::transport::Method;

use super::AfterStep;
use crate::problem::scenario::{Cfl, Limiter};

/// Warns that steps are shorter than the fixed CFL number asks.
pub(super) fn short_steps(&AfterStep { numerics, equation, .. }: &AfterStep) -> Option<String> {
    let (Cfl::Fixed(asked), flow) = (numerics.cfl, equation.flow()) else { return None };
    let cause = match equation.law().and_then(Law::obstacle) {
        _ if numerics.method == Method::Rkdg => return None,
        None => equation.hyperbolic().map(|_| "A system's waves run at several speeds")?,
        Some(Obstacle::Inflection) => "The flux is neither convex nor concave, so a shock can shed a fan",
        Some(Obstacle::Wall) => "Mass can pile up at a wall",
    };
    let cfl = numerics.safe_step(flow) * numerics.cell_rate(flow);
    (cfl < asked).then(|| {
        format!("{cause}. Long steps cannot follow that, so steps are held to CFL {}.", significant(cfl, 2))
    })
}

pub(super) fn nonconvex_flux(&AfterStep { numerics, equation, .. }: &AfterStep) -> Option<String> {
    let is_mixed = equation.law()?.inflections().iter().any(|inflections| !inflections.is_empty());
    let message = match numerics.textbook {
        // These are monotone, or diffusive enough to find the entropy solution (Kurganov, Petrova and Popov, 2007).
        Some((Textbook::Upwind | Textbook::LaxFriedrichs | Textbook::Minmod, _)) => None,
        Some((_, name)) => {
            Some((format!("With {name}"), " The schemes upwind, minmod and eldg find the right one."))
        }
        None if numerics.degree == 0 || numerics.main().limiter == Limiter::Shocks => None,
        None => Some(("Without the \"shocks\" limiter".into(), "")),
    };
    let (condition, advice) = message.filter(|_| is_mixed)?;
    Some(format!(
        "The flux is neither convex nor concave. {condition}, a shock may keep a wrong height and speed, however fine \
         the mesh.{advice}"
    ))
}

/// Only a wall can take a solution with no source out of the range of its data.
pub(super) fn pile_up(run: &AfterStep) -> Option<String> {
    let (mesh, [low, high]) = (&run.equation.law()?.mesh, run.baseline.range);
    let is_outside = |mean: f64| (mean - low.midpoint(high)).abs() > high - low;
    let piles_up = |side| {
        let mean = |[i, j]: [usize; 2]| run.solution.row(j).line(0)[i];
        (0..mesh.cells_along(side)).any(|along| is_outside(mean(mesh.cell_beside(side, along))))
    };
    (!run.spec.terms.diffuses() && run.equation.law()?.unstopped_walls().any(piles_up)).then(|| {
        format!(
            "By t = {}, mass had piled up at a wall, where no value of u stops the flux. The true solution has no \
             bound there, so the value shown depends on the cells. Open that side, or add diffusion.",
            run.now()
        )
    })
}
