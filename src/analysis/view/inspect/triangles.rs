//! The inside of the next step on triangles.

use eldg_kernels::transport::{
    Method, Step, Trajectory, overlaps, survey_triangles, trajectories, velocities,
};
use eldg_mesh::element::triangle::on_edge;
use eldg_mesh::triangulation::Point;
use eldg_mesh::triangulation::plane::{dot, minus, moved};
use eldg_mesh::{Frame, TriangleMesh};

use super::paths::{Arrow, INTERVALS, PathView, PathsView};
use super::{CellView, Overlap, StepView};
use crate::analysis::reference::positions_along;
use crate::discretisation::Span;
use crate::run::{NextStep, View};

/// The step, the cell that holds `point` or is nearest to it, and the paths of that cell's first corner.
pub(crate) fn inspect_triangles(
    mesh: &TriangleMesh,
    view: &View,
    next: &NextStep,
    point: Point,
) -> (StepView, CellView, Option<PathsView>) {
    const SIDE_POINTS: usize = 12;
    let (triangles, numerics) = (&mesh.triangles, next.numerics);
    let step = numerics.linear_step(view.equation.velocity(), Span { time: view.time(), size: next.size });
    let trajectories = trajectories(mesh, numerics.degree, numerics.method, &step);
    let survey = survey_triangles(mesh, numerics.degree, numerics.method, &step);
    let tangled = numerics.method.check(survey.min_area).is_err();
    let [vertices_x, vertices_y] = [0, 1].map(|c| triangles.points.iter().map(|point| point[c]).collect());
    let [feet_x, feet_y] = [0, 1].map(|c| trajectories.iter().map(|path| path.places[0][c]).collect());
    let cfl = next.size * numerics.cell_rate(view.equation.flow());
    let whole = StepView {
        step_size: next.size,
        cfl,
        tangled,
        vertices_x,
        vertices_y,
        feet_x,
        feet_y,
        edges: triangles.edges().collect(),
        ..Default::default()
    };

    let cell = triangles.locate_nearest(point, 0, 0.0).0;
    let own = triangles.triangles[cell].map(|vertex| trajectories[vertex as usize]);
    let (feet, motion) = (own.map(|path| path.places[0]), Frame::new(own.map(|path| path.moves[0])));
    let true_paths = |ends: Vec<Point>, intervals: usize| {
        positions_along(mesh, step.velocity, ends.into_iter(), [step.time + step.size, step.time], intervals)
    };
    let outline =
        |count: usize| (0..3 * count).map(move |n| on_edge(n / count, (n % count) as f64 / count as f64));
    let on_upstream =
        |place: [f64; 2]| arrow(mesh, &step, 0.0, [Frame::new(feet).point(place), motion.point(place)]);
    let (leftover, speeds): (_, Vec<_>) = outline(2).chain([[1.0 / 3.0; 2]]).map(on_upstream).unzip();
    let overlap = |(cell, share)| Overlap { cell: triangles.corners(cell).to_vec(), share };
    let on_cell = outline(SIDE_POINTS).map(|place| triangles.frames[cell].point(place));
    let fractions = if tangled { Vec::new() } else { overlaps(triangles, feet) };
    let chosen = CellView {
        cell: triangles.corners(cell).to_vec(),
        upstream: feet.to_vec(),
        curved: true_paths(on_cell.collect(), 1).concat(),
        overlaps: fractions.into_iter().map(overlap).collect(),
        leftover,
        speed: speeds.into_iter().fold(0.0, f64::max),
    };
    let [.., end] = own[0].places;
    let characteristic = [vec![end], true_paths(vec![end], INTERVALS).concat()].concat();
    (whole, chosen, (numerics.method != Method::Rkdg).then(|| paths(mesh, &step, &own[0], characteristic)))
}

/// The relative velocity and the flow's speed at the point `at`, where the mesh's velocity times Δt is `moves`.
fn arrow(mesh: &TriangleMesh, step: &Step, passed: f64, [at, moves]: [Point; 2]) -> (Arrow, f64) {
    let velocity = velocities(mesh, step.velocity, step.time + passed * step.size, &[at])[0];
    let relative = minus(velocity, moves.map(|part| part / step.size));
    (Arrow { at, velocity: relative }, dot(velocity, velocity).sqrt())
}

/// The straight path is only for comparison: it is the one that ST1 would take.
fn paths(mesh: &TriangleMesh, step: &Step, path: &Trajectory, characteristic: Vec<Point>) -> PathsView {
    let along = |path: &dyn Fn(f64) -> [Point; 2]| {
        let passed = (0..=INTERVALS).rev().map(|interval| interval as f64 / INTERVALS as f64);
        let (leftover, speeds): (_, Vec<_>) =
            passed.map(|passed| arrow(mesh, step, passed, path(passed))).unzip();
        PathView::of_arrows(leftover, speeds.into_iter().fold(0.0, f64::max))
    };
    let tangent = |passed: f64| [moved(path.places[2], path.moves[2], passed - 1.0), path.moves[2]];
    PathsView { straight: along(&tangent), curved: along(&|passed| path.at(passed)), characteristic }
}
