//! The true solution: a formula, the entropy solution, or the data traced along characteristics.

use eldg_formula::Program;
use eldg_formula::text::describe;
use eldg_kernels::conservation::Law;

use crate::analysis::reference::{Riemann, Tabulated, Traced};
use crate::discretisation;
use crate::problem::flow::FineStructure;
use crate::run::View;
use crate::run::monitor::Topic;

/// A true solution that is quick to evaluate.
pub(super) enum ClosedForm<'a> {
    Formula(&'a Program),
    /// With the name of the field.
    Riemann(Riemann<'a>, &'a str),
}

impl ClosedForm<'_> {
    pub(super) fn values(&self, time: f64, x: &[f64], y: &[f64]) -> Vec<f64> {
        match self {
            Self::Formula(program) => program.values(time, x, y),
            Self::Riemann(riemann, name) => x.iter().map(|&x| riemann.value(name, x, time)).collect(),
        }
    }
}

/// What the solution should equal now.
pub(super) fn formula<'a>(view: &View<'a>) -> Option<ClosedForm<'a>> {
    let typed = if view.progress.altered || view.is_derived {
        None
    } else if view.progress.clock.backward && view.time() == 0.0 {
        Some(view.initial)
    } else {
        view.exact.filter(|_| view.scenario.is_time_of_exact(view.time()))
    };
    typed
        .map(ClosedForm::Formula)
        .or_else(|| Some(ClosedForm::Riemann(riemann(view, view.time())?, view.name)))
}

/// The solution of the run's Riemann problem, if it is one that holds until `time`.
fn riemann<'a>(view: &View<'a>, time: f64) -> Option<Riemann<'a>> {
    Riemann::new(view.scenario.fluid().filter(|_| !view.progress.altered)?, &view.mesh.x, time)
}

/// The run's conservation law, if its entropy solution is known.
fn solvable_law<'a>(view: &View<'a>) -> Option<&'a Law> {
    let is_plain = !view.progress.altered && !view.is_derived && !view.spec.terms.has_implicit_terms();
    view.equation.law().filter(|law| is_plain && law.has_entropy_solution())
}

pub(super) fn entropy_solution(view: &View, positions: impl FnOnce() -> Vec<f64>) -> Option<Tabulated> {
    Tabulated::new(solvable_law(view)?, view.initial, view.time(), positions())
}

pub(super) fn traced<'a>(view: &View<'a>) -> Option<Traced<'a>> {
    if why_unknown(view).is_some() {
        return None;
    }
    Traced::new(view.mesh, view.equation, &view.spec.terms, view.time(), view.field.largest_mean())
}

/// Why the true solution cannot be computed without a formula, or `None` if it can.
pub(crate) fn why_unknown(view: &View) -> Option<String> {
    if view.scenario.is_system() {
        let needs = "a system's true solution is known only for a gas or for shallow water on a flat bed, in 1D, from two \
                     constant states, until a wave reaches a side that is not `outflow`";
        return riemann(view, view.scenario.end_time).is_none().then(|| needs.into());
    } else if view.is_derived {
        return Some("no true solution is known for a derived field".into());
    } else if view.equation.law().is_some() {
        let needs = "a conservation law's true solution is known only in 1D, for a convex or concave flux and \
                     unchanged data, with no diffusion or source";
        return solvable_law(view).is_none().then(|| needs.into());
    }
    let near = |place: [f64; 2]| describe(&['x', 'y'][..view.mesh.dimensions], &place);
    let Some(flow) = view.equation.prescribed() else {
        return Some("this model has no true solution to measure against".into());
    };
    let FineStructure { jump, feature, .. } = flow.given.structure;
    let untraceable_inflow = discretisation::of(view.mesh).untraceable_inflow(flow);
    match jump {
        _ if view.spec.terms.ideal_flow.is_some() => {
            Some("an ideal flow is itself computed, so its characteristics are not the true ones".into())
        }
        _ if view.progress.altered => {
            Some("the data were changed on the way, so no true solution is known".into())
        }
        _ if view.spec.terms.diffuses() => {
            Some("characteristics do not give the true solution with diffusion".into())
        }
        _ if view.spec.terms.source.as_ref().is_some_and(|source| source.uses_more_than(view.index)) => Some(
            "characteristics do not give the true solution if the source uses other fields or derivatives"
                .into(),
        ),
        _ if untraceable_inflow.is_some() => untraceable_inflow.map(String::from),
        _ if view.progress.warnings.topics.contains(&Topic::NarrowSource) => {
            Some("the source has a narrow feature, which tracing could step over".into())
        }
        Some(place) => Some(format!(
            "the velocity jumps near {}, and tracing across that cannot be trusted",
            near(place)
        )),
        None if feature.is_some() || view.progress.warnings.topics.contains(&Topic::NarrowVelocity) => {
            Some("the velocity has a narrow feature, which tracing could step over".into())
        }
        None => None,
    }
}

#[cfg(test)]
mod tests {
    use eldg_mesh::Quadrature;

    use super::*;
    use crate::Simulation;

    /// The largest difference between the traced reference and the scenario's `exact`, at the end time.
    fn reference_error(link: &str) -> f64 {
        let mut simulation = Simulation::of_link(link);
        simulation.run().unwrap();
        let view = simulation.view();
        let (exact, traced) = (formula(&view).unwrap(), traced(&view).unwrap());
        let errors = view.mesh.map_patches(|patch| {
            let exact = exact.values(view.time(), &patch.x, &patch.y);
            let pairs = traced.at(&patch.x, &patch.y).into_iter().zip(exact);
            pairs.map(|(traced, exact)| (traced - exact).abs()).max_by(f64::total_cmp).unwrap()
        });
        errors.into_iter().max_by(f64::total_cmp).unwrap()
    }

    #[test]
    fn the_traced_reference_matches_exact_solutions() {
        for link in [
            "#preset=compression",
            "#preset=swirl&cells=12",
            "#preset=rotation&cells=12&end_time=2",
            // Compression in both directions, and zero where the characteristic came in through the boundary.
            r##"#domain=[[-1,1],[-1,1]]&boundary=open&cells=8&velocity=["-x","-2*y"]&initial=2-x*y&end_time=0.3&exact=(abs(x*exp(t))<1)*(abs(y*exp(2*t))<1)*exp(3*t)*(2-x*y*exp(3*t))"##,
            // Paths that tend to an open side, but never came through it.
            "#domain=0,1&boundary=open&cells=8&velocity=x&form=advective&initial=1&end_time=40&exact=1",
            // Paths that leave for a moment only.
            "#domain=0,1&boundary=open&velocity=1-t&initial=1&end_time=2&cells=16&exact=x<1/2",
            // A source that jumps.
            "#domain=0,1&boundary=open&velocity=1&initial=0&source=0.3<x<0.35&exact=clamp(x-0.3,0,0.05)",
        ] {
            let error = reference_error(link);
            println!("{error:e} for {link}");
            assert!(error < 1e-9, "{link}: {error:e}");
        }
        // At a kink in the velocity, a step's error estimate is less reliable.
        let kink = "#domain=-1,1&boundary=open&velocity=1+max(x,0)&form=advective&initial=if(x<0,x,log(1+x))\
                      &inflow=x-t&exact=if(x<0,x,log(1+x))-t";
        assert!(reference_error(kink) < 1e-7);
    }
}
