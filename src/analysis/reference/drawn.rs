//! True characteristics for drawing, of any velocity that a step can take.

use std::iter::zip;

use eldg_kernels::transport::{Points, Velocity};
use eldg_mesh::{Domain, Grid};

use super::tracer::{MAX_STRIDE, PathPoint, TOLERANCE, Tracer};

/// Bounds the steps over a span. A DG velocity jumps at every cell, and a picture need not resolve that.
const MAX_STEPS: f64 = 64.0;

/// The positions of the paths from `starts` after each of `intervals` equal parts of a span, not wrapped into the
/// domain.
pub(crate) fn positions_along(
    domain: &Domain,
    velocity: &dyn Velocity,
    starts: impl Iterator<Item = [f64; 2]>,
    [from, to]: [f64; 2],
    intervals: usize,
) -> Vec<Vec<[f64; 2]>> {
    let mesh = &Grid::uniform(&domain.axes().collect::<Vec<_>>());
    let mut points: Vec<_> = starts.map(|start| PathPoint::new(mesh, start, from)).collect();
    let mut batch = Points::new(points.len());
    let mut rates = |times: &[f64], states: &[f64], rates: &mut [f64]| {
        let mut first = 0;
        for same in times.chunk_by(|one, other| one == other) {
            let lines = [first, times.len() + first].map(|start| start..start + same.len());
            for (places, line) in zip([&mut batch.x, &mut batch.y], lines.clone()) {
                places[..same.len()].copy_from_slice(&states[line]);
            }
            batch.evaluate(velocity, same[0], same.len(), false);
            for (speeds, line) in zip([&batch.a, &batch.b], lines).take(mesh.dimensions) {
                rates[line].copy_from_slice(&speeds[..same.len()]);
            }
            first += same.len();
        }
    };
    let shortest = (to - from).abs() / MAX_STEPS;
    let tracer = Tracer {
        mesh,
        stops: &[],
        tolerance: TOLERANCE,
        shortest,
        scale: None,
        ends_at_sides: false,
        stride: MAX_STRIDE,
    };
    let position = |&PathPoint { state: [x, y, _], .. }: &PathPoint| [mesh.x.position(x), mesh.y.position(y)];
    let follow = |interval: usize| {
        let until = from + (to - from) * interval as f64 / intervals as f64;
        tracer.follow(&mut points, until, &mut rates)?;
        Some(points.iter().map(position).collect())
    };
    (1..=intervals).map_while(follow).collect()
}
