//! Where a velocity crosses the boundary of triangles.

use eldg_formula::text::{describe, significant};
use eldg_kernels::transport::{Velocity, velocities};
use eldg_mesh::search::scattered_times;
use eldg_mesh::triangulation::plane::{between, distance, turn_at};
use eldg_mesh::{EdgePoint, TriangleMesh, Triangles};

use super::{Given, Source, TYPING_TOLERANCE, TimeDependence};
use crate::Error;

/// Flow through an open side counts from this fraction of the largest speed. Less is rounding.
const SLOWEST: f64 = 1e-9;
const POINTS: usize = 3;
/// The error of a curved boundary's normal, over the squared angle between its edges. It avoids false alarms at walls.
const NORMAL_ERROR: f64 = 0.05;

/// How a velocity crosses the boundary over a whole run.
#[derive(Clone, Default)]
pub(crate) struct BoundaryFlow {
    /// Whether it ever crosses each edge.
    pub(crate) open_edges: Vec<bool>,
    /// For each edge, the largest speed into the domain, or zero.
    pub(crate) inward_speeds: Vec<f64>,
    /// The fraction of the domain that it replaces in unit time.
    pub(crate) flushing_rate: f64,
}

/// A quadrature rule with this many `points` on each boundary edge in turn.
pub(super) fn rule_on_boundary(triangles: &Triangles, points: usize) -> Vec<EdgePoint> {
    (0..triangles.boundary_edges.len()).flat_map(|edge| triangles.boundary_rule(edge, points)).collect()
}

/// The mean outward speed through the true, curved boundary, for each boundary edge.
pub(crate) fn outward_speeds(mesh: &TriangleMesh, velocity: &dyn Velocity, time: f64) -> Vec<f64> {
    let rule = rule_on_boundary(&mesh.triangles, POINTS);
    let velocities = velocities(mesh, velocity, time, &rule.iter().map(|at| at.point).collect::<Vec<_>>());
    let fluxes: Vec<_> = rule.iter().zip(velocities).map(|(at, velocity)| at.flux(velocity)).collect();
    mean_speeds(&rule, &fluxes, POINTS)
}

/// The mean outward speeds, from the `fluxes` at the points of a `rule` with this many `points` on each edge.
pub(super) fn mean_speeds(rule: &[EdgePoint], fluxes: &[f64], points: usize) -> Vec<f64> {
    let mean = |(rule, fluxes): (&[EdgePoint], &[f64])| {
        fluxes.iter().sum::<f64>() / rule.iter().map(|at| at.weight).sum::<f64>()
    };
    rule.chunks(points).zip(fluxes.chunks(points)).map(mean).collect()
}

/// The times at which to sample a velocity on the boundary.
pub(super) fn sample_times(given: &Given, mesh: &TriangleMesh) -> Vec<f64> {
    let mut times = scattered_times(given.duration(), 128);
    if let (Source::Formulas { formulas, .. }, false) = (&given.source, given.is_steady()) {
        times.extend(
            formulas.iter().flat_map(|formula| TimeDependence::sample_times(formula, mesh, given.end_time)),
        );
    }
    times
}

impl BoundaryFlow {
    /// From the outward speeds at some times. Refuses a flow through a wall.
    pub(super) fn new(
        mesh: &TriangleMesh,
        samples: impl ExactSizeIterator<Item = (f64, Vec<f64>)>,
        largest_speed: f64,
    ) -> Result<Self, Error> {
        let (triangles, count, normal_errors) =
            (&mesh.triangles, samples.len(), normal_errors(&mesh.triangles));
        let mut flow = Self {
            open_edges: vec![false; normal_errors.len()],
            inward_speeds: vec![0.0; normal_errors.len()],
            flushing_rate: 0.0,
        };
        for (time, speeds) in samples {
            let mut worst: Option<(usize, f64)> = None;
            for (boundary_edge, (kind, speed)) in mesh.boundary_kinds().zip(speeds).enumerate() {
                let slowest = if kind.lets_flow_through() { SLOWEST } else { TYPING_TOLERANCE };
                if speed.abs() <= (slowest + normal_errors[boundary_edge]) * largest_speed {
                    continue;
                } else if !kind.lets_flow_through() && worst.is_none_or(|worst| speed.abs() > worst.1) {
                    worst = Some((boundary_edge, speed.abs()));
                }
                (flow.open_edges[boundary_edge], flow.inward_speeds[boundary_edge]) =
                    (true, flow.inward_speeds[boundary_edge].max(-speed));
                let ([start, end], flushes) =
                    (triangles.boundary_ends(boundary_edge), kind.takes_boundary_value());
                let inflow = if flushes { (-speed).max(0.0) * distance(start, end) } else { 0.0 };
                flow.flushing_rate += inflow / (triangles.area * count as f64);
            }
            if let Some((boundary_edge, speed)) = worst {
                return Err(through_wall(triangles, boundary_edge, speed, Some(time).filter(|_| count > 1)));
            }
        }
        Ok(flow)
    }

    /// For a given velocity, as opposed to an ideal flow.
    pub(crate) fn of_given(mesh: &TriangleMesh, given: &Given, speeds: [f64; 2]) -> Result<Self, Error> {
        let sample = |time| (time, outward_speeds(mesh, given, time));
        Self::new(mesh, sample_times(given, mesh).into_iter().map(sample), speeds[0].max(speeds[1]))
    }
}

/// For each edge, the fraction of a tangential flow that may seem to cross it. The true boundary is known only to
/// second order in the angle by which it turns.
fn normal_errors(triangles: &Triangles) -> Vec<f64> {
    let of_loop = |edges: std::ops::Range<usize>| {
        let (first, count) = (edges.start, edges.len());
        let corner = move |n: usize| triangles.boundary_ends(first + n % count)[0];
        let angle = move |n: usize| turn_at([corner(n + count - 1), corner(n), corner(n + 1)]).abs();
        (0..count).map(move |n| NORMAL_ERROR * angle(n).min(angle(n + 1)).min(1.0).powi(2))
    };
    triangles.loops.iter().cloned().flat_map(of_loop).collect()
}

fn through_wall(triangles: &Triangles, boundary_edge: usize, speed: f64, time: Option<f64>) -> Error {
    let [start, end] = triangles.boundary_ends(boundary_edge);
    let side = &triangles.sides[usize::from(triangles.boundary_edges[boundary_edge].side)];
    let mut place = describe(&['x', 'y'], &between(start, end, 0.5));
    place.extend(time.map(|time| format!(", {}", describe(&['t'], &[time]))));
    let message = format!(
        "points through the wall `{side}` at {place}, with speed {}. Open that side, or set `ideal_flow` to make the \
         flow go round it",
        significant(speed, 3)
    );
    Error::input("velocity", message)
}
