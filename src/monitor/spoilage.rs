//! Signs that a run is spoiled, although it may never blow up.

use super::View;
use crate::element::{SAMPLE_POINTS, gauss};
use crate::error::{describe, readable, significant};
use crate::formula::Interval;
use crate::mesh::joined;
use crate::scenario::Cfl;
use crate::transport::Method;

/// By dimension, a little more than the largest overshoot of a jump, as a share of the range.
const OVERSHOOT: [f64; 2] = [0.4, 0.6];
/// A flow draws smooth data out into jumps too, but these overshoot so far only in passing. The result gets this.
const SMOOTH_OVERSHOOT: f64 = 0.3;

/// The solution is outside the range that its equation keeps, by more than any jump overshoots.
pub(super) fn out_of_range(view: &View) -> Option<String> {
    let (mesh, first) = (&view.numerics.mesh, joined(view.baseline.range, view.boundary_range));
    let [low, high] = match view.terms.source {
        Some(_) => view.kept_range?,
        None => view.equation.range_after(first, view.clock.reading),
    };
    // Compression allows a range far wider than it makes, so the present one sets the scale.
    let means = view.norms.mean_range;
    let height = (first[1] - first[0]).max(high.min(means[1]) - low.max(means[0]));
    // A jump in the middle of a cell shows as two steps.
    let steepest = if view.terms.boundary_value.is_some() { f64::INFINITY } else { view.baseline.steepest };
    let jump = (2.0 * steepest / (first[1] - first[0])).min(1.0);
    let has_ended = view.clock.solution_time() >= view.numerics.end_time;
    let overshoot = SMOOTH_OVERSHOOT.max(OVERSHOOT[mesh.dimensions - 1] * if has_ended { jump } else { 1.0 });
    let slack = overshoot * height + 1e-6 * first[0].abs().max(first[1].abs());
    let allowed = Interval::new(low - slack, high + slack);
    if view.norms.reach.iter().all(|&end| allowed.distance(end) == 0.0) {
        return None;
    }
    let (rule, field) = (gauss(SAMPLE_POINTS), view.solution);
    for (i, j) in field.cells_reaching_beyond([low - slack, high + slack]) {
        let points = rule.iter().flat_map(|xi| rule.iter().map(move |eta| (xi.0, eta.0)));
        if let Some(value) =
            points.map(|(xi, eta)| field.value((i, xi), (j, eta))).find(|&u| allowed.distance(u) > 0.0)
        {
            let centre =
                [mesh.x.position(mesh.edges[i] + mesh.width(i) / 2.0), mesh.y.position(j as f64 + 0.5)];
            let (side, bound) = if value < low { ("below", low) } else { ("above", high) };
            return Some(format!(
                "By t = {}, the solution had reached {} near {}, though the true one never goes {side} about {}. \
                 The run is spoiled there. Try more cells, shorter steps or a limiter.",
                view.now(),
                readable(value, 3),
                describe(&view.coordinates[..mesh.dimensions], &centre),
                readable(if bound.abs() < 1e-3 * height { 0.0 } else { bound }, 3),
            ));
        }
    }
    None
}

/// Stages on a mesh that does not follow the flow have a sharp stability limit, past which every step amplifies.
pub(super) fn past_limit(view: &View) -> Option<String> {
    let numerics = view.numerics;
    let (name, margin) = match numerics.method {
        Method::Rkdg => ("a mesh at rest", 1.02),
        // The remap damps, which stretches the limit.
        Method::Eldg { .. } => ("a mesh that follows only part of the flow", 2.0),
        Method::Sldg { .. } => return None,
    };
    let limit = numerics.unfollowed_limit();
    (numerics.cfl != Cfl::Auto && view.pace.cfl > margin * limit).then(|| {
        format!(
            "CFL {} is past the stability limit of {} for degree {} on {name}, so errors can grow at every step.",
            significant(view.pace.cfl, 3),
            significant(limit, 3),
            numerics.degree
        )
    })
}
