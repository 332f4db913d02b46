//! One vertex's straight and curved paths through a step, with the relative velocity along each.

use eldg_kernels::transport::{Method, Path, Points, Step, Upstream};
use eldg_mesh::Grid;
use eldg_mesh::triangulation::Point;
use serde::Serialize;

use super::polygon::place;
use crate::discretisation::Numerics;

/// Paths are drawn in this many pieces.
pub(super) const INTERVALS: usize = 16;

/// The relative velocity at a point: the flow's less the mesh's.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Arrow {
    pub(crate) at: Point,
    pub(crate) velocity: Point,
}

/// Each line has its points at equally spaced times, from the end of the step back to its start.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct PathsView {
    /// ST2's if that is the scheme, and otherwise ST1's.
    pub(crate) straight: PathView,
    pub(crate) curved: PathView,
    pub(crate) characteristic: Vec<Point>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct PathView {
    /// The points of the path, each with the flow's velocity relative to the vertex.
    pub(crate) leftover: Vec<Arrow>,
    /// The largest relative speed, as a fraction of the flow's largest speed on the path. Zero where nothing moves.
    pub(crate) fraction: f64,
}

impl PathsView {
    /// `None` unless the scheme is ELDG.
    pub(super) fn new(
        mesh: &Grid,
        &Numerics { degree, method, .. }: &Numerics,
        step: &Step,
        vertex: [usize; 2],
        characteristic: Vec<Point>,
    ) -> Option<Self> {
        let Method::Eldg { path, follow } = method else { return None };
        let straight = if path == Path::Curved { Path::Tangent } else { path };
        let [straight, curved] = [straight, Path::Curved].map(|path| {
            let mut upstream = Upstream::new(mesh, degree, Method::Eldg { path, follow });
            // Cells that tangle still have their paths.
            _ = upstream.trace(mesh, step);
            PathView::new(mesh, &upstream, step, vertex)
        });
        Some(Self { straight, curved, characteristic })
    }
}

impl PathView {
    fn new(mesh: &Grid, upstream: &Upstream, step: &Step, [i, j]: [usize; 2]) -> Self {
        let (mut points, mut speed) = (Points::new(1), 0.0_f64);
        let arrow = |interval: usize| {
            let remaining = interval as f64 / INTERVALS as f64;
            let [offset, drift] = upstream.on_path([i, j], remaining);
            let at = [mesh.edges()[i] + offset[0], j as f64 + offset[1]];
            [points.x[0], points.y[0]] = at;
            points.evaluate(step.velocity, step.time + (1.0 - remaining) * step.size, 1, interval == 0);
            let velocity = [points.a[0], points.b[0]];
            speed = speed.max(velocity[0].hypot(velocity[1]));
            let relative =
                |c: usize| (velocity[c] * step.size + drift[c] * mesh.axis(c).spacing()) / step.size.abs();
            Arrow { at: place(mesh, at), velocity: [0, 1].map(relative) }
        };
        let leftover = (0..=INTERVALS).map(arrow).collect();
        Self::of_arrows(leftover, speed)
    }

    /// `speed` is the largest true speed on the path.
    pub(super) fn of_arrows(leftover: Vec<Arrow>, speed: f64) -> Self {
        let largest =
            leftover.iter().map(|arrow| arrow.velocity[0].hypot(arrow.velocity[1])).fold(0.0, f64::max);
        Self { leftover, fraction: if speed > 0.0 { largest / speed } else { 0.0 } }
    }
}

#[cfg(test)]
mod tests {
    use crate::Simulation;
    use crate::analysis::view::inspect::inspect;

    fn paths(link: &str, point: [f64; 2]) -> Option<super::PathsView> {
        inspect(&Simulation::of_link(link), 0, point).paths
    }

    #[test]
    fn in_a_rotation_the_straight_path_leaves_the_turn_over_and_the_curved_one_far_less() {
        // The step turns by half a radian.
        let view = paths("preset=rotation&cells=20&cfl=10&scheme=eldg-curved", [1.0, 2.0]).unwrap();
        assert!((view.straight.fraction - 0.5 / 0.5_f64.hypot(1.0)).abs() < 1e-12);
        assert!(view.curved.fraction < 1e-5);
        for (arrow, [x, y]) in view.curved.leftover.iter().zip(view.characteristic) {
            assert!((arrow.at[0] - x).hypot(arrow.at[1] - y) < 1e-5);
        }
    }

    #[test]
    fn only_eldg_has_paths_to_compare_and_not_through_shocks() {
        assert!(paths("preset=compression&cfl=2", [1.0, 0.0]).is_some());
        for link in
            ["preset=compression&scheme=rkdg", "preset=swirl&cells=8&scheme=sldg", "preset=breaking-wave"]
        {
            assert!(paths(link, [1.0, 0.0]).is_none(), "{link}");
        }
    }
}
