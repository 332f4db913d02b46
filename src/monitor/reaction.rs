//! What a source that depends on u, a *reaction*, allows of the solution, and where it makes errors grow.

use super::View;
use crate::equation::{Equation, Start};
use crate::error::describe;
use crate::flow::fastest_crossings;
use crate::formula::Variable;
use crate::mesh::{NO_RANGE, joined};
use crate::source::drives_past;

/// By degree, the share of the solution's range between two cells at which a front's speed is wrong by about 2%.
const STEEPEST_FRONT: [f64; 4] = [0.1, 0.25, 0.5, 0.65];
/// A front counts once the reaction has had this many of its own times to move it.
const REACTION_TIMES: f64 = 3.0;
/// The most of those times that the inflow may take to cross a cell.
const INLET_TIMES: f64 = 5.0;
/// The source is sampled in this many intervals across a front.
const INTERVALS: usize = 8;

/// The ends of the data's range that a reaction never drives the solution past. The others are infinite.
pub(crate) fn kept_range(start: &Start, equation: &dyn Equation) -> [f64; 2] {
    let unbounded = [f64::NEG_INFINITY, f64::INFINITY];
    let Some(source) = start.terms.source.as_ref().filter(|source| source.uses_solution()) else {
        return unbounded;
    };
    let mut range = joined((start.data_range)(), start.boundary_range);
    // A flow that compresses or leaks keeps only the sign.
    if !equation.keeps_constants(start.mesh) {
        range = joined(range, [0.0; 2]);
    }
    let is_driven = drives_past(source, start.mesh, start.end_time, range).map(|place| place.is_some());
    let is_kept = |end: usize| !is_driven[end] && (range[end] == 0.0 || equation.growth(1.0) == 0.0);
    [0, 1].map(|end| if is_kept(end) { range[end] } else { unbounded[end] })
}

/// A cell that holds the whole layer in which a reaction changes the inflow passes on a wrong value, unless the
/// reaction is linear and so forgets it.
pub(crate) fn thin_inlet(start: &Start, equation: &dyn Equation) -> Option<String> {
    let source = start.terms.source.as_ref().filter(|source| source.uses_solution())?;
    let (mesh, given, [low, high]) = (start.mesh, equation.given()?, start.boundary_range);
    let entering = if high > -low { high } else { low };
    let mut sides = mesh.sides().filter(|(_, boundary)| boundary.takes_boundary_value() && entering != 0.0);
    sides.find_map(|(side, _)| {
        let [x, y] = mesh.position(mesh.face_middles(side).nth(mesh.cells_along(side) / 2)?);
        let rate = |share: f64| source.with_value(Variable::Solution, share * entering).value(x, y, 0.0);
        let bend = (2.0 * (rate(1.0) - 2.0 * rate(0.5) + rate(0.0))).abs().min(rate(1.0).abs());
        let cell = mesh.thickness_beside(side) * mesh.axis(side.direction).spacing();
        let inward = fastest_crossings(given, mesh, side, start.end_time)[0];
        let leaving = inward / cell + 4.0 * start.terms.diffusion / cell.powi(2);
        (inward > 0.0 && bend > INLET_TIMES * leaving * entering.abs()).then(|| {
            format!(
                "The reaction acts on what enters near {} within less than a cell, so the values downstream may be \
                 wrong. More cells would resolve it.",
                describe(&['x', 'y'][..mesh.dimensions], &[x, y])
            )
        })
    })
}

/// In a cell that holds a whole front, the reaction acts on values that the true solution hardly takes.
pub(super) fn thin_front(view: &View) -> Option<String> {
    let source = view.terms.source.as_ref().filter(|source| source.uses_solution())?;
    let (mesh, [least, most]) = (&view.numerics.mesh, view.norms.mean_range);
    let ([i, j], [one, other]) = view.solution.steepest_face()?;
    let height = (other - one).abs();
    if height <= STEEPEST_FRONT[view.numerics.degree] * (most - least) || height < 1e-6 * most.max(-least) {
        return None;
    }
    let [x, y] = mesh.position([mesh.edges[i] + mesh.width(i) / 2.0, j as f64 + 0.5]);
    let step = (other - one) / INTERVALS as f64;
    let rate = |n: usize| {
        source.with_value(Variable::Solution, one + n as f64 * step).value(x, y, view.clock.reading)
    };
    let rates: Vec<_> = (0..=INTERVALS).map(rate).collect();
    let slopes = rates.windows(2).map(|pair| (pair[1] - pair[0]) / step);
    // Growth that is the same at every height moves no front.
    let [slowest, fastest] = slopes.fold(NO_RANGE, |range, slope| joined(range, [slope; 2]));
    ((fastest - slowest.max(0.0)) * view.clock.reading > REACTION_TIMES).then(|| {
        format!(
            "By t = {}, a reacting front near {} was about as thin as a cell, so it may move at a wrong speed. \
             More cells or more diffusion would resolve it.",
            view.now(),
            describe(&view.coordinates[..mesh.dimensions], &[x, y]),
        )
    })
}
