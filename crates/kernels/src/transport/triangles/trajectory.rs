//! The curved paths of scattered points through a step.

use eldg_mesh::triangulation::Point;
use eldg_mesh::{Table, TriangleMesh, parallel};

use super::sampling::Extended;
use crate::transport::curve::{Curves, Guide, Vertices};
use crate::transport::path::{DRIFTS, FOOT, MIDDLE, hermite};
use crate::transport::{Method, Path, Points, Step};

/// The points that are traced together.
const BATCH: usize = 128;

/// A point's positions at the start of a step, its middle and its end, and its velocity times Δt at each.
#[derive(Clone, Copy)]
pub struct Trajectory {
    pub places: [Point; 3],
    pub moves: [Point; 3],
}

impl Trajectory {
    /// The position and the velocity times Δt, when a fraction of the step has passed.
    pub fn at(&self, passed: f64) -> [Point; 2] {
        let [x, y] = [0, 1].map(|c| hermite(self.places.map(|at| at[c]), self.moves.map(|by| by[c]), passed));
        [[x[0], y[0]], [x[1], y[1]]]
    }

    /// The nearest path between the same ends whose velocity the stages of this degree integrate exactly: a straight
    /// line, a parabola or a cubic. This is the geometric conservation law. Without it, a velocity that jumps at the
    /// edges would make the stages move a vertex by another distance than the remap does, however short the step.
    fn fitted(mut self, degree: usize) -> Self {
        for c in 0..2 {
            let ([foot, middle, end], moves) = (self.places.map(|at| at[c]), self.moves.map(|by| by[c]));
            let sag = if degree > 0 { (middle - foot) - (end - middle) } else { 0.0 };
            let swing = if degree > 1 { (moves[0] - 2.0 * moves[1] + moves[2]) / 6.0 } else { 0.0 };
            self.places[1][c] = if degree > 0 { middle } else { foot.midpoint(end) };
            for (by, extra) in self.moves.iter_mut().zip([2.0 * (swing + sag), -swing, 2.0 * (swing - sag)]) {
                by[c] = end - foot + extra;
            }
        }
        self
    }
}

/// The trajectories that end the step at the vertices of the mesh.
pub fn trajectories(mesh: &TriangleMesh, degree: usize, method: Method, step: &Step) -> Vec<Trajectory> {
    let ends = &mesh.triangles.points;
    if method == Method::Rkdg {
        return ends.iter().map(|&end| Trajectory { places: [end; 3], moves: [[0.0; 2]; 3] }).collect();
    }
    let traced = parallel::map(&ends.chunks(BATCH).collect::<Vec<_>>(), |ends| trace(mesh, step, ends));
    let is_piecewise = step.velocity.is_piecewise();
    let fit = |path: Trajectory| if is_piecewise { path.fitted(degree) } else { path };
    traced.into_iter().flatten().map(fit).collect()
}

/// The trajectories of the flow from these points at the start of the step.
pub(super) fn trajectories_from(mesh: &TriangleMesh, step: &Step, starts: &[Point]) -> Vec<Trajectory> {
    let backwards = Step { time: step.time + step.size, size: -step.size, ..*step };
    let reversed = |Trajectory { places: [a, b, c], moves }| Trajectory {
        places: [c, b, a],
        moves: [2, 1, 0].map(|n: usize| moves[n].map(|by| -by)),
    };
    starts.chunks(BATCH).flat_map(|starts| trace(mesh, &backwards, starts)).map(reversed).collect()
}

fn trace(mesh: &TriangleMesh, step: &Step, ends: &[Point]) -> Vec<Trajectory> {
    let (mut points, spacing) = (Points::new(ends.len()), [mesh.x.spacing(), mesh.y.spacing()]);
    let grid: Vec<_> = ends.iter().map(|end| [mesh.x.grid(end[0]), mesh.y.grid(end[1])]).collect();
    let place = |[dx, dy]: [&[f64]; 2], points: &mut Points| {
        let (x, y) = (&mut *points.x, &mut *points.y);
        grid.iter().enumerate().for_each(|(n, end)| [x[n], y[n]] = [end[0] + dx[n], end[1] + dy[n]]);
    };
    let (extended, mut table) =
        (Extended { mesh, velocity: step.velocity }, Table::new(1, Path::Curved.lines(), ends.len()));
    let guide = Guide { velocity: &extended, scale: spacing.map(|spacing| -step.size / spacing) };
    let vertices = Vertices { count: ends.len(), on_grid: false, place: &place };
    Curves::new(&points).trace(step, guide, vertices, &mut points, &mut table.row_mut(0));
    let path = |(n, &end): (usize, &Point)| {
        let read = |line: usize| [0, 1].map(|c| table.row(0).line(line + c)[n] * spacing[c]);
        let [foot, middle] = [FOOT, MIDDLE].map(read).map(|offset| [end[0] + offset[0], end[1] + offset[1]]);
        Trajectory { places: [foot, middle, end], moves: DRIFTS.map(|line| read(line).map(|drift| -drift)) }
    };
    ends.iter().enumerate().map(path).collect()
}
