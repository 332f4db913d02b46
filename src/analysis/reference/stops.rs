//! The times at which the tracer must end a step: just before and after each jump in time, and often enough to resolve
//! each pulse.

use eldg_formula::Formula;
use eldg_mesh::sort::sort;
use eldg_mesh::{Grid, Mesh};

use crate::problem::flow::{Given, TimeDependence, Timing};

/// The stops for a velocity and a source from time 0 to `now`, in order.
pub(super) fn stops(given: &Given, source: Option<&Formula>, mesh: &Grid, now: f64) -> Vec<f64> {
    let mut stops = Vec::new();
    if let Some(mut timing) = Timing::new(given, &Mesh::Cartesian(mesh.clone()), now) {
        let margin = if timing.has_switches { timing.dependence.margin } else { 0.0 };
        stops.extend(timing.spans(given, now).flat_map(|(span, _)| [span.low + margin, span.high - margin]));
    }
    if let Some(mut forcing) = TimeDependence::of(source, mesh, now) {
        let mut time = 0.0;
        while time < now {
            let switch = forcing.first_switch(time + forcing.margin, now);
            let end = switch.map_or(now, |switch| switch - forcing.margin);
            while time < end {
                let size = forcing.longest_resolving(time, end - time, false);
                time = if size == end - time { end } else { time + size };
                stops.push(time);
            }
            time += 2.0 * forcing.margin;
            stops.push(time);
        }
    }
    sort(&mut stops);
    stops
}
