//! Checks for what can make a stable run misleading. Each returns its warning, if it has one.

use eldg_formula::Program;
use eldg_formula::text::{readable, significant};
use eldg_kernels::transport::Method;
use eldg_mesh::{Axis, Boundary, Grid, Mesh, Quadrature};

use super::{AfterStep, Baseline, Topic, shocks};
use crate::discretisation::Failure;
use crate::problem::equation::{Equation, Form, Neutrality, Terms};
use crate::problem::scenario::Cfl;
use crate::time::is_predicted_stable;

type Check = fn(&AfterStep) -> Option<String>;

pub(crate) const STEP_CHECKS: &[(Topic, Check)] = &[
    (Topic::CutStep, cut_step),
    (Topic::Recurrence, recurrence),
    (Topic::Growth, growth),
    (Topic::MassLoss, mass_loss),
    (Topic::PastLimit, past_limit),
    (Topic::ShortSteps, shocks::short_steps),
    (Topic::NonconvexFlux, shocks::nonconvex_flux),
    (Topic::PileUp, shocks::pile_up),
];

/// Only a fixed CFL number asks for a step size, so only there is a shorter step worth a warning.
fn cut_step(run: &AfterStep) -> Option<String> {
    let cause = match run.failure.filter(|_| run.numerics.cfl != Cfl::Auto)? {
        Failure::Tangled => "Upstream cells tangled",
        Failure::Unstable | Failure::Overflow | Failure::Outrun => return None,
        Failure::Inadmissible { .. } => "The state was not physical",
        Failure::Growth => "The source grew too fast",
        Failure::Transient => "The source changed the solution too fast",
        Failure::Stalled(..) => "The implicit solve did not converge",
        Failure::Undefined(_) | Failure::Flux(_) => "A formula had no value",
    };
    // Where almost nothing moves, the CFL number says little about the step.
    let length = match run.step_history.cfl {
        0.0..1e-3 => format!("a length of {}", readable(run.step_history.step_size, 3)),
        cfl => format!("CFL {}", significant(cfl, 3)),
    };
    Some(format!(
        "{cause}, so the step to t = {} was cut to {length}. Later steps grow back, and are cut again where they must be.",
        run.now()
    ))
}

fn recurrence(run: &AfterStep) -> Option<String> {
    let time = run.equation.induced()?.recurrence_time.filter(|&time| run.clock.solution_time() > time)?;
    Some(format!(
        "The run has passed the recurrence time of its velocity mesh, 2π/(k Δv) = {}. Filaments are \
         now finer than a cell, and the electric field may grow back spuriously. Use more cells in v.",
        significant(time, 3)
    ))
}

/// Time error alone can raise the L2 norm a little. So ∫ u² must have grown by 0.2%, and the step must also be past the
/// predicted limit.
fn growth(run: &AfterStep) -> Option<String> {
    let &AfterStep { numerics, system, equation, clock, .. } = run;
    let has_grown = run.baseline.excess(run.norms, equation.growth(clock.elapsed)) > 0.002;
    let is_suspect = has_grown
        && numerics.cfl != Cfl::Auto
        && !is_predicted_stable(numerics, system, clock, run.step_history.step_size);
    is_suspect.then(|| {
        format!(
            "By t = {}, the L2 norm had grown, which the true solution's cannot. The steps are beyond the \
             predicted stability limit, so expect growing oscillations.",
            run.now()
        )
    })
}

/// Runge–Kutta stages on a mesh that does not follow the flow have a sharp stability limit.
fn past_limit(run: &AfterStep) -> Option<String> {
    let numerics = run.numerics;
    let (name, margin) = match numerics.method {
        // The margin avoids a warning for a CFL number at the limit itself.
        Method::Rkdg => ("a mesh at rest", 1.02),
        // The remap damps, which raises the limit.
        Method::Eldg { .. } => ("a mesh that follows only part of the flow", 2.0),
        Method::Sldg { .. } => return None,
    };
    let limit = numerics.relative_cfl_limit(&run.system.flow());
    if limit == 0.0 {
        let message = "ftcs is unstable at every CFL number, so without diffusion errors grow at every step.";
        return (!run.spec.terms.diffuses()).then(|| message.into());
    }
    let margin = if numerics.textbook.is_some() {
        1.0 + 1e-9
    } else {
        margin * crate::discretisation::of(&numerics.mesh).stability(numerics.degree).slack
    };
    (numerics.cfl != Cfl::Auto && run.step_history.cfl > margin * limit).then(|| {
        let scheme = numerics
            .textbook
            .map_or(format!("degree {} on {name}", numerics.degree), |(_, name)| name.into());
        format!(
            "CFL {} is past the stability limit of {} for {scheme}, so errors can grow at every step.",
            significant(run.step_history.cfl, 3),
            significant(limit, 3),
        )
    })
}

fn mass_loss(run: &AfterStep) -> Option<String> {
    // Outflow may be the point of a transport problem, but a plasma's range of v should contain its mass.
    let is_plasma = run.equation.induced().is_some_and(|induced| induced.is_in_phase_space);
    let (noticeable, advice) =
        if is_plasma { (1e-4, " A wider range of v would hold it.") } else { (1e-2, "") };
    // With a source, inflow, or a Dirichlet or outflow side, a change of mass is part of the problem.
    let Terms { boundary_value, form, name, .. } = &run.spec.terms;

    let only_leaks = !boundary_value.is_given()
        && run.equation.hyperbolic().is_none()
        && !run.spec.terms.has_source_or_flux()
        && *form == Form::Conservative
        && run.spec.mesh.has_side(&|kind| kind == Boundary::Open)
        && !run.spec.mesh.has_side(&|kind| matches!(kind, Boundary::Fixed | Boundary::Outflow));
    (only_leaks && (run.norms.mass - run.baseline.mass).abs() > noticeable * run.baseline.l1).then(|| {
        let (time, percent) = (run.now(), 100.0 * noticeable);
        let whose = if run.numerics.fields.len() > 1 { format!(" of {name}") } else { String::new() };
        format!("By t = {time}, more than {percent}% of the mass{whose} had left through the open boundary.{advice}")
    })
}

/// Warns if the right-hand side of a periodic Poisson problem has a mean. `initial` is `None` for data that were given
/// as coefficients.
pub(crate) fn source_mean(
    mesh: &Mesh,
    equation: Equation,
    initial: Option<&Program>,
    baseline: &Baseline,
) -> Option<String> {
    let Neutrality { name, extent, background } = equation.induced()?.neutrality?;
    let mean = baseline.mass / extent - background;
    // The same integral on other meshes shows how much of it is quadrature error.
    let quadrature_error = |initial: &Program, extra: usize| {
        let other = Grid::uniform(&[mesh.x, mesh.y].map(|axis| Axis { cells: axis.cells + extra, ..axis }));
        let masses = other.map_patches(|patch| patch.integral(initial.values(0.0, &patch.x, &patch.y)));
        (masses.iter().sum::<f64>() - baseline.mass).abs() / extent
    };
    let is_real = mean.abs() > 1e-5 * baseline.l1 / extent
        && initial
            .is_none_or(|initial| (1..=2).all(|extra| mean.abs() > 4.0 * quadrature_error(initial, extra)));
    is_real.then(|| {
        let mean = significant(mean, 3);
        format!(
            "The {name} has mean {mean}. A periodic field needs mean zero, so the field solve removes it."
        )
    })
}
