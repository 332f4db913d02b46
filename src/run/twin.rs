//! Copies of a run with other cells, and the measures by which they are compared with it.
//!
//! This is all that the error estimate knows of meshes and fields.

use eldg_mesh::element::gauss;
use eldg_mesh::{Boundary, Grid, Mesh, Quadrature, parallel};

use super::monitor::Norms;
use super::{Simulation, View};
use crate::analysis::view::sampling::{point_values, sample};
use crate::{Error, Scenario};

/// `run` for a scenario that differs in its mesh: from the start, or from now if it no longer has one.
pub(crate) fn start(run: &Simulation, scenario: &Scenario) -> Result<Simulation, Error> {
    let setup = run.setup.changed(scenario)?;
    if !is_altered(run) {
        return Simulation::start(setup);
    }
    let project = |n: usize| {
        let view = run.view_of(n);
        setup
            .numerics
            .mesh
            .project::<Error>(scenario.degree, |patch| Ok(point_values(&view, &patch.x, &patch.y)))
    };
    let solution = (0..run.solution.len()).map(project).collect::<Result<_, _>>()?;
    let mut twin = Simulation::assemble(setup, solution, run.progress.clone())?;
    twin.restart_comparisons();
    Ok(twin)
}

/// Has a twin take the steps that it is asked for, as far as they are stable.
pub(crate) fn stop_estimating(twin: &mut Simulation) {
    twin.controller.stop_estimating();
}

/// The scenario that takes a twin to where `run` is, and the twin's time when it gets there.
pub(crate) fn route(run: &Simulation) -> Result<(Scenario, f64), Error> {
    let (scenario, clock) = (run.scenario(), &run.progress.clock);
    if is_altered(run) || clock.origin == 0.0 {
        return Ok((scenario.clone(), run.time()));
    }
    if !clock.backward {
        return Ok((scenario.clone(), clock.solution_time()));
    }
    // The page turns a run round at any time.
    let turn = (clock.origin / 2.0).min(scenario.end_time);
    let there_and_back = scenario.with_all(&[("end_time", &format!("{turn:e}")), ("reverse", "true")])?;
    Ok((there_and_back, 2.0 * turn - clock.solution_time()))
}

/// Whether it was painted on, retuned or edited, so that its scenario no longer leads to it.
pub(crate) fn is_altered(run: &Simulation) -> bool {
    run.progress.altered
}

/// The order of the scheme in time.
pub(crate) fn time_order(run: &Simulation) -> f64 {
    run.time_order()
}

/// The L2 distance between one field of two runs, on the scale of `errors.l2`. It is exact if each cell of `fine`
/// lies in one of `coarse`, and several times cheaper than [`Simulation::distance`].
pub(crate) fn distance(field: usize, fine: &Simulation, coarse: &Simulation) -> f64 {
    let Mesh::Cartesian(grid) = fine.mesh() else {
        let errors = crate::analysis::view::errors::distance(&fine.view_of(field), &coarse.view_of(field));
        return errors.map_or(f64::INFINITY, |errors| errors.l2);
    };
    if coarse.scenario().textbook().is_some() {
        let of_means = crate::analysis::view::errors::distance(&coarse.view_of(field), &fine.view_of(field));
        return of_means.map_or(f64::INFINITY, |errors| errors.l2);
    }
    let square = |x: &[f64], y: &[f64]| {
        let [fine, coarse] = [fine, coarse].map(|run| sample(&run.view_of(field), x, y));
        fine.into_iter().zip(coarse).map(|(fine, coarse)| (fine - coarse).powi(2)).collect()
    };
    average(grid, fine.scenario().degree + 1, square).sqrt()
}

/// The same for two runs on one mesh, without what wiggles from cell to cell.
pub(crate) fn smooth_distance(field: usize, one: &Simulation, other: &Simulation) -> f64 {
    let mut difference = one.solution[field].clone();
    difference.blend(1.0, -1.0, &other.solution[field]);
    one.setup.numerics.mesh.smooth_norm(&difference)
}

/// A field's mean and its standard deviation.
pub(crate) fn mean_and_deviation(field: usize, run: &Simulation) -> [f64; 2] {
    let mean = run.norms[field].mass / run.mesh().area();
    [mean, (Norms::measure(run.mesh(), &run.solution[field], mean).square / run.mesh().area()).sqrt()]
}

/// The standard deviation of a field's cell means, which every step can afford.
pub(crate) fn deviation_of_means(field: usize, run: &Simulation) -> f64 {
    run.mesh().mean_statistics(&run.solution[field])[0]
}

/// The least that a field's L2 error can be, given how much of a norm that the equation keeps has been lost.
pub(crate) fn least_error(field: usize, run: &Simulation) -> f64 {
    let View { mesh, equation, spec, history, norms, .. } = run.view_of(field);
    let lost = (history.baseline.square.sqrt() - norms.square.sqrt()).abs();
    if equation.keeps_constants()
        && !mesh.has_side(&|kind| kind == Boundary::Outflow)
        && !spec.terms.has_implicit_terms()
    {
        lost / mesh.area().sqrt()
    } else {
        0.0
    }
}

/// The average over the domain, by Gauss's rule in each cell, of a function that gives its values on a grid.
fn average(mesh: &Grid, points: usize, values: impl Fn(&[f64], &[f64]) -> Vec<f64> + Sync) -> f64 {
    let (along, across) = (gauss(points), gauss(if mesh.dimensions == 1 { 1 } else { points }));
    let nodes = (0..mesh.x.cells).flat_map(|i| {
        let (left, width) = (mesh.edges[i], mesh.width(i));
        along.iter().map(move |&(xi, weight)| (mesh.x.position(left + (xi + 0.5) * width), weight * width))
    });
    let (x, weights): (Vec<_>, Vec<_>) = nodes.unzip();
    // Sampling locates the columns anew at each call, so a call takes several rows.
    let rows: Vec<_> = (0..mesh.y.cells).collect();
    let sums = parallel::map(&rows.chunks(8).collect::<Vec<_>>(), |band| {
        let nodes = band.iter().flat_map(|&j| across.iter().map(move |&(eta, weight)| (j, eta, weight)));
        let y: Vec<_> = nodes.clone().map(|(j, eta, _)| mesh.y.position(j as f64 + 0.5 + eta)).collect();
        let along_line = |line: &[f64]| line.iter().zip(&weights).map(|(u, weight)| u * weight).sum::<f64>();
        let values = values(&x, &y);
        values.chunks(x.len()).zip(nodes).map(|(line, (.., weight))| weight * along_line(line)).sum::<f64>()
    });
    sums.iter().sum::<f64>() / (mesh.x.cells * mesh.y.cells) as f64
}
