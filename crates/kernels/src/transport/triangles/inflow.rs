//! What flows in. The part of an upstream triangle that lies outside the mesh gets quadrature points, and each of
//! those is followed along the flow to where and when it enters.

use eldg_mesh::element::SAMPLE_POINTS;
use eldg_mesh::element::triangle::{CENTROID, CORNERS, collapsed_rule, modes_at, symmetric_rule};
use eldg_mesh::triangulation::Point;
use eldg_mesh::triangulation::plane::{area, between, bounds, dot, minus, outward};
use eldg_mesh::{CellEdge, Field, Frame, TriangleMesh, Triangles};

use super::clip::cut;
use super::sampling::velocities;
use super::trajectory::{Trajectory, trajectories_from};
use crate::transport::Step;
use crate::transport::path::SURVEY_TIMES;

/// A fragment with a smaller fraction of its upstream triangle is rounding.
const MIN_FRAGMENT: f64 = 1e-13;

/// What a flow does at the boundary.
#[derive(Clone, Copy)]
pub struct OpenBoundary<'a> {
    /// Whether it ever crosses each boundary edge. It may be empty if it crosses none.
    pub open_edges: &'a [bool],
    /// Whether its divergence changes the inflow before that reaches the boundary.
    pub compresses: bool,
    /// Whether what comes in may jump along a side, and so needs more quadrature points.
    pub has_jumps: bool,
}

/// Where and when a trajectory enters the mesh.
#[derive(Debug, Clone, Copy)]
pub struct InflowPoint {
    pub boundary_edge: usize,
    pub point: Point,
    /// The fraction of the step that has passed.
    pub passed: f64,
}

/// A quadrature point outside the mesh.
pub(super) struct Ghost {
    pub(super) column: usize,
    /// The side that it enters by.
    pub(super) side: usize,
    /// What a value of 1 at its inflow point adds to each moment of its upstream triangle.
    pub(super) moments: [f64; 10],
}

impl InflowPoint {
    /// The inflow value on a side that is given none. As on a rectangle, it is taken a little inside the cell, which
    /// lets the slope decay while it keeps the value on the side.
    pub fn continued_value(&self, triangles: &Triangles, field: &Field) -> f64 {
        let CellEdge { cell, edge } = triangles.cell_edge(self.boundary_edge);
        let place = triangles.frames[cell].place(self.point);
        let depth = ((field.degree + 1) as f64).powi(-2);
        field.polynomial(cell).at(between(place, CORNERS[(edge + 2) % 3], depth))
    }
}

/// The ghost points of some upstream triangles, each of which is given with its column.
pub(super) fn ghosts(
    mesh: &TriangleMesh,
    degree: usize,
    step: &Step,
    OpenBoundary { compresses, has_jumps, .. }: OpenBoundary,
    upstream: impl Iterator<Item = (usize, [Point; 3])>,
) -> (Vec<Ghost>, Vec<InflowPoint>) {
    let (triangles, rule) =
        (&mesh.triangles, if has_jumps { collapsed_rule(SAMPLE_POINTS) } else { symmetric_rule(degree) });
    let (mut ghosts, mut points) = (Vec::new(), Vec::new());
    for (column, corners) in upstream {
        let frame = Frame::new(corners);
        for part in outside_parts(triangles, corners).into_iter().map(Frame::new) {
            for &[xi, eta, weight] in &rule {
                let point = part.point([xi, eta]);
                let modes = modes_at(degree, frame.place(point));
                let moments = std::array::from_fn(|m| weight * part.area() * modes[m]);
                ghosts.push(Ghost { column, side: 0, moments });
                points.push(point);
            }
        }
    }
    let trajectories = trajectories_from(mesh, step, &points);
    let inflow_points: Vec<_> = trajectories.iter().map(|path| inflow_point(triangles, path)).collect();
    for (ghost, entry) in ghosts.iter_mut().zip(&inflow_points) {
        ghost.side = triangles.side_of[entry.boundary_edge];
    }
    if compresses && !ghosts.is_empty() {
        let [first, middle, last] = [0, 1, 2].map(|n| {
            let places: Vec<_> = trajectories.iter().map(|path| path.places[n]).collect();
            divergences(mesh, step, SURVEY_TIMES[n], &places)
        });
        for (n, (ghost, &InflowPoint { passed: r, .. })) in ghosts.iter_mut().zip(&inflow_points).enumerate()
        {
            // The integral of the parabola through the three.
            let (slope, curve) =
                (4.0 * middle[n] - 3.0 * first[n] - last[n], first[n] - 2.0 * middle[n] + last[n]);
            let gain = (step.size * r * (first[n] + r * (slope / 2.0 + r * 2.0 * curve / 3.0))).exp();
            ghost.moments.iter_mut().for_each(|moment| *moment *= gain);
        }
    }
    (ghosts, inflow_points)
}

/// The triangles that make up the part of one that lies outside the mesh. Cut along every boundary edge that is near,
/// it falls into convex fragments that are each wholly inside or wholly outside.
fn outside_parts(triangles: &Triangles, corners: [Point; 3]) -> Vec<[Point; 3]> {
    let fan = |fragment: &[Point]| -> Vec<_> {
        let parts = (2..fragment.len()).map(|n| [fragment[0], fragment[n - 1], fragment[n]]);
        parts.filter(|&part| area(part) > MIN_FRAGMENT * area(corners)).collect()
    };
    let mut fragments = vec![corners.to_vec()];
    for edge in triangles.locator.boundary_edges_in(bounds(corners)) {
        let [start, end] = triangles.boundary_ends(edge);
        let half = |fragment: &[Point], normal: Point| {
            let mut half = Vec::new();
            cut(fragment, |corner| dot(minus(corner, start), normal), |corner| half.push(corner));
            half
        };
        let halves = |fragment: &Vec<Point>| {
            [outward(start, end), outward(end, start)].map(|normal| half(fragment, normal))
        };
        fragments = fragments.iter().flat_map(halves).filter(|half| !fan(half).is_empty()).collect();
    }
    let is_outside = |part: &[Point; 3]| triangles.locate(Frame::new(*part).point(CENTROID), 0).is_none();
    fragments.iter().flat_map(|fragment| fan(fragment)).filter(is_outside).collect()
}

/// Bisection finds the edge that a trajectory enters by, and Newton's method the point on it.
fn inflow_point(triangles: &Triangles, path: &Trajectory) -> InflowPoint {
    /// Enough to end next to the right edge, which is all that Newton's method needs.
    const BISECTIONS: usize = 6;
    let (mut span, mut near) = ([0.0, 1.0], 0);
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(span[0], span[1]);
        match triangles.locate(path.at(middle)[0], near) {
            Some((cell, _)) => (span[1], near) = (middle, cell),
            None => span[0] = middle,
        }
    }
    let mut passed = f64::midpoint(span[0], span[1]);
    let boundary_edge = triangles.nearest_boundary_edge(path.at(passed)[0]).0;
    let [start, end] = triangles.boundary_ends(boundary_edge);
    for _ in 0..3 {
        let [place, velocity] = path.at(passed);
        let change = dot(minus(place, start), outward(start, end)) / dot(velocity, outward(start, end));
        passed = (passed - change).max(span[0]).min(span[1]);
    }
    InflowPoint { boundary_edge, point: path.at(passed)[0], passed }
}

/// By central differences, when a fraction of the step has passed.
fn divergences(mesh: &TriangleMesh, step: &Step, passed: f64, places: &[Point]) -> Vec<f64> {
    let distance = 1e-4 * mesh.x.spacing();
    let around =
        |&[x, y]: &Point| [[x - distance, y], [x + distance, y], [x, y - distance], [x, y + distance]];
    let stencils: Vec<_> = places.iter().flat_map(around).collect();
    let velocities = velocities(mesh, step.velocity, step.time + passed * step.size, &stencils);
    velocities.chunks(4).map(|at| (at[1][0] - at[0][0] + at[3][1] - at[2][1]) / (2.0 * distance)).collect()
}
