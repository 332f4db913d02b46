//! What can make a run misleading although it is stable. Each check gives its warning, or nothing.

use super::{Baseline, Topic, View, reaction, shocks, spoilage};
use crate::equation::{Equation, Form, Neutrality, Terms};
use crate::error::{readable, significant};
use crate::formula::Program;
use crate::mesh::{Axis, Boundary, Mesh};
use crate::scenario::Cfl;
use crate::time::{Failure, Search};
use crate::transport::Upstream;

/// The second argument is storage for trying out an upstream mesh.
type Check = fn(&View, &mut Upstream) -> Option<String>;

pub(crate) const AFTER_STEP: &[(Topic, Check)] = &[
    (Topic::CutStep, cut_step),
    (Topic::Recurrence, recurrence),
    (Topic::Growth, growth),
    (Topic::MassLoss, mass_loss),
    (Topic::PastLimit, |view, _| spoilage::past_limit(view)),
    (Topic::OutOfRange, |view, _| spoilage::out_of_range(view)),
    (Topic::ThinFront, |view, _| reaction::thin_front(view)),
    (Topic::ShortSteps, |view, _| shocks::short_steps(view.numerics, view.equation)),
    (Topic::DoubtfulShocks, |view, _| shocks::doubtful(view.numerics, view.equation.law()?, view.pace)),
];

fn cut_step(view: &View, _: &mut Upstream) -> Option<String> {
    let cause = match view.failure? {
        Failure::Tangled => "Upstream cells tangled",
        // That is how `auto` finds the source's pace.
        Failure::Growth | Failure::Transient if view.numerics.cfl == Cfl::Auto => return None,
        Failure::Growth => "The source grew too fast",
        Failure::Transient => "The source changed the solution too fast",
        Failure::Stalled => "The implicit solve did not converge",
        Failure::Undefined(_) | Failure::Flux(_) => "A formula had no value",
    };
    // Where next to nothing moves, the CFL number says nothing of a step.
    let length = match view.pace.cfl {
        0.0..1e-3 => format!("a length of {}", readable(view.pace.step_size, 3)),
        cfl => format!("CFL {}", significant(cfl, 3)),
    };
    Some(format!(
        "{cause}, so the step to t = {} was cut to {length}. Later steps grow back, and are cut again where they must be.",
        view.now()
    ))
}

fn recurrence(view: &View, _: &mut Upstream) -> Option<String> {
    let time = view.equation.recurrence_time().filter(|&time| view.clock.solution_time() > time)?;
    Some(format!(
        "The run has passed the recurrence time of its velocity mesh, 2π/(k Δv) = {}. Filaments are \
         now finer than a cell, and the field may return falsely. More cells in v put that off.",
        significant(time, 3)
    ))
}

/// Time error alone can raise the L2 norm a little, so the step must also be suspect.
fn growth(view: &View, upstream: &mut Upstream) -> Option<String> {
    let &View { numerics, equation, clock, .. } = view;
    let has_grown = view.baseline.excess(view.norms, equation.growth(clock.reading)) > 0.002;
    let is_suspect = has_grown
        && numerics.cfl != Cfl::Auto
        && !Search::at(numerics, equation, clock).is_predicted_stable(upstream, view.pace.step_size);
    is_suspect.then(|| {
        format!(
            "By t = {}, the L2 norm had grown, which the true solution's cannot. The steps are beyond the \
             predicted stability limit, so expect growing wiggles.",
            view.now()
        )
    })
}

fn mass_loss(view: &View, _: &mut Upstream) -> Option<String> {
    let (noticeable, advice) = view.equation.noticeable_loss();
    // Where something is put in, or a side is held, what leaves is part of the problem.
    let Terms { source, boundary_value, form, .. } = view.terms;
    let kinds = || view.numerics.mesh.sides().map(|(_, boundary)| boundary);
    let only_leaks = source.is_none()
        && boundary_value.is_none()
        && *form == Form::Conservative
        && kinds().any(|kind| kind == Boundary::Open)
        && kinds().all(|kind| kind != Boundary::Fixed);
    (only_leaks && (view.norms.mass - view.baseline.mass).abs() > noticeable * view.baseline.l1).then(|| {
        let (time, percent) = (view.now(), 100.0 * noticeable);
        format!("By t = {time}, more than {percent}% of the mass had left through the open boundary.{advice}")
    })
}

/// For the start of a run, whose data are `initial` unless they were given as coefficients.
pub(crate) fn source_mean(
    mesh: &Mesh,
    equation: &dyn Equation,
    initial: Option<&Program>,
    baseline: &Baseline,
) -> Option<String> {
    let Neutrality { name, extent, background } = equation.neutrality()?;
    let mean = baseline.mass / extent - background;
    // The same integral on other meshes shows how much of it is quadrature error.
    let quadrature_error = |initial: &Program, extra: usize| {
        let other = Mesh::uniform(&[mesh.x, mesh.y].map(|axis| Axis { cells: axis.cells + extra, ..axis }));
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
