//! The velocity relative to the moving triangles: its table for the stages, and its CFL number.

use std::ops::Range;

use eldg_mesh::element::gauss;
use eldg_mesh::element::triangle::{on_edge, symmetric_rule};
use eldg_mesh::triangulation::plane::{cross, minus};
use eldg_mesh::triangulation::{Across, Point};
use eldg_mesh::{Frame, Table, TriangleMesh, Triangles, parallel};

use super::inflow::InflowPoint;
use super::sampling::velocities;
use super::trajectory::{Trajectory, trajectories};
use crate::transport::path::SURVEY_TIMES;
use crate::transport::{MAX_SIDE_LENGTH, Method, Step, Survey, stages};

/// Which line of a row's table holds what.
#[derive(Clone, Copy)]
pub(super) struct Lines {
    /// The quadrature points inside a cell, and on each edge.
    pub(super) inside: usize,
    pub(super) along: usize,
}

impl Lines {
    #[inline(always)]
    pub(super) const fn new(degree: usize) -> Self {
        Self { inside: [0, 3, 6, 12][degree], along: degree + 1 }
    }

    /// One over a cell's area as a stage starts. After the last stage, that is its true area.
    #[inline(always)]
    pub(super) const fn inverse_area(self, stage: usize) -> usize {
        stage
    }

    /// When a fraction of the step has passed, the first of the lines of the relative velocity: two for each point
    /// inside, and then the flux that leaves at each point of each edge.
    #[inline(always)]
    pub(super) fn first(self, passed: f64) -> usize {
        let snapshot = if passed == 0.5 { 2 } else { passed as usize };
        self.along + 1 + snapshot * (2 * self.inside + 3 * self.along)
    }

    /// The fractions of the step at which the stages take their rates.
    fn times(self) -> &'static [f64] {
        &[0.0, 1.0, 0.5][..self.along.min(3)]
    }

    /// ξ and η of the points inside and then of those on the edges, with their weights.
    pub(super) fn points(self) -> Vec<[f64; 3]> {
        let on_edges = (0..3).flat_map(|edge| {
            gauss(self.along).iter().map(move |&(node, weight)| (on_edge(edge, node + 0.5), weight))
        });
        let inside = symmetric_rule(self.along - 1).into_iter().take(self.inside);
        inside.chain(on_edges.map(|([xi, eta], weight)| [xi, eta, weight])).collect()
    }
}

/// A point of the boundary with an inward flux in a stage. Only a mesh at rest has them.
pub(super) struct InwardFlux {
    pub(super) entry: InflowPoint,
    /// Its place among the points of its edge.
    pub(super) point: usize,
    /// Δt times the inward velocity, times the length that the point stands for.
    pub(super) flux: f64,
}

/// Some cells at one of the three times that trajectories store.
struct Snapshot {
    frames: Vec<Frame>,
    /// The map from each cell's places to the mesh's velocity times Δt.
    motions: Vec<Frame>,
    passed: f64,
}

impl Snapshot {
    fn new(cells: &[[u32; 3]], trajectories: &[Trajectory], passed: f64) -> Self {
        let n = (2.0 * passed) as usize;
        let frames = |part: fn(&Trajectory) -> &[Point; 3]| {
            let of_vertex = |vertex: u32| part(&trajectories[vertex as usize])[n];
            cells.iter().map(|cell| Frame::new(cell.map(of_vertex))).collect()
        };
        Self { frames: frames(|path| &path.places), motions: frames(|path| &path.moves), passed }
    }

    /// For each of some places and each cell: Δt times the relative velocity in ξ and η, times the area.
    fn relative(&self, mesh: &TriangleMesh, step: &Step, places: &[[f64; 3]]) -> Vec<Point> {
        let mut points = Vec::with_capacity(places.len() * self.frames.len());
        for &[xi, eta, _] in places {
            points.extend(self.frames.iter().map(|frame| frame.point([xi, eta])));
        }
        let mut relative = velocities(mesh, step.velocity, step.time + self.passed * step.size, &points);
        for (line, &[xi, eta, _]) in relative.chunks_exact_mut(self.frames.len()).zip(places) {
            for (velocity, (frame, motion)) in line.iter_mut().zip(self.frames.iter().zip(&self.motions)) {
                let rest = minus(velocity.map(|part| step.size * part), motion.point([xi, eta]));
                *velocity = [cross(rest, frame.spans[1]) / 2.0, cross(frame.spans[0], rest) / 2.0];
            }
        }
        relative
    }

    /// Δt times the rate at which a cell's area grows.
    fn growth(&self, column: usize) -> f64 {
        let (spans, rates) = (self.frames[column].spans, self.motions[column].spans);
        (cross(rates[0], spans[1]) + cross(spans[0], rates[1])) / 2.0
    }
}

/// What [`Snapshot::relative`] gives, as the flux out through the whole of each edge.
fn outflows([by_xi, by_eta]: Point) -> [f64; 3] {
    [-2.0 * by_eta, 2.0 * (by_xi + by_eta), -2.0 * by_xi]
}

/// The table of one row of cells. Boundary edges other than the `inflow_edges` use the inner value for inflow too.
pub(super) fn tabulate(
    mesh: &TriangleMesh,
    degree: usize,
    step: &Step,
    trajectories: &[Trajectory],
    inflow_edges: &[bool],
    cells: Range<usize>,
) -> (Table, Vec<InwardFlux>) {
    let (triangles, lines, mut taken) = (&mesh.triangles, Lines::new(degree), Vec::new());
    let (points, count) =
        (lines.points(), lines.first(0.0) + lines.times().len() * (lines.first(1.0) - lines.first(0.0)));
    let mut table = Table::new(1, count, mesh.layout.columns);
    let corners = &triangles.triangles[cells.clone()];
    let snapshots: Vec<_> =
        lines.times().iter().map(|&passed| Snapshot::new(corners, trajectories, passed)).collect();
    let mut row = table.row_mut(0);
    for snapshot @ &Snapshot { passed, .. } in &snapshots {
        let (relative, first) = (snapshot.relative(mesh, step, &points), lines.first(passed));
        for (n, (relative, &[xi, eta, weight])) in relative.chunks_exact(cells.len()).zip(&points).enumerate()
        {
            let Some(on_edges) = n.checked_sub(lines.inside) else {
                for (c, line) in row.pair(first + 2 * n).into_iter().enumerate() {
                    line.iter_mut().zip(relative).for_each(|(entry, relative)| *entry = weight * relative[c]);
                }
                continue;
            };
            let (edge, line) = (on_edges / lines.along, row.line(first + lines.inside + n));
            for (column, (entry, &relative)) in line.iter_mut().zip(relative).enumerate() {
                let flux = weight * outflows(relative)[edge];
                *entry = match triangles.across[cells.start + column][edge] {
                    Across::Boundary(boundary_edge)
                        if inflow_edges.get(boundary_edge as usize) != Some(&true) =>
                    {
                        flux
                    }
                    Across::Boundary(boundary_edge) if flux < 0.0 => {
                        let point = snapshot.frames[column].point([xi, eta]);
                        let entry = InflowPoint { boundary_edge: boundary_edge as usize, point, passed };
                        taken.push(InwardFlux { entry, point: on_edges % lines.along, flux: -flux });
                        0.0
                    }
                    Across::Boundary(_) | Across::Cell { .. } => flux.max(0.0),
                };
            }
        }
    }
    // Areas go through the same stages as the moments, so that a constant stays one from stage to stage.
    for (column, cell) in cells.enumerate() {
        let (start, mut change, mut sum) = (snapshots[0].frames[column].area(), 0.0, 0.0);
        for (n, stage) in stages(degree).iter().enumerate() {
            row.line(lines.inverse_area(n))[column] = (start + change).recip();
            let snapshot = snapshots
                .iter()
                .find(|snapshot| snapshot.passed == stage.time)
                .expect("each stage has its pose");
            change = stage.change(&mut sum, snapshot.growth(column));
        }
        row.line(lines.inverse_area(degree + 1))[column] = triangles.frames[cell].area().recip();
    }
    (table, taken)
}

/// The cells of each row.
pub(super) fn rows(mesh: &TriangleMesh) -> Vec<Range<usize>> {
    (0..mesh.layout.rows)
        .map(|j| j * mesh.layout.columns..j * mesh.layout.columns + mesh.layout.cells_in_row(j))
        .collect()
}

/// The smallest area of any cell during a step, over its own. Zero where one is overstretched or not finite.
pub(super) fn min_area(triangles: &Triangles, trajectories: &[Trajectory]) -> f64 {
    let of_cell = |(cell, own): (&[u32; 3], &Frame)| {
        let longest = MAX_SIDE_LENGTH * own.perimeter();
        let area = |n: usize| {
            let frame = Frame::new(cell.map(|vertex| trajectories[vertex as usize].places[n]));
            if frame.perimeter() < longest { frame.area() } else { 0.0 }
        };
        area(0).min(area(1)) / own.area()
    };
    triangles.triangles.iter().zip(&triangles.frames).map(of_cell).fold(f64::INFINITY, f64::min)
}

/// In a smooth flow the relative velocity is zero at the vertices, so it is sampled in the middle of each edge. But a
/// flow round a corner of the boundary has no single velocity there, so cells on the boundary are sampled all along
/// their edges.
pub fn survey(mesh: &TriangleMesh, degree: usize, method: Method, step: &Step) -> Survey {
    /// On an equilateral triangle, converts an edge's flux over the area to a speed over the inscribed diameter.
    const TO_CFL: f64 = 0.75;
    let (triangles, middles) = (&mesh.triangles, [[0.5, 0.0, 1.0], [0.5, 0.5, 1.0], [0.0, 0.5, 1.0]]);
    let trajectories = trajectories(mesh, degree, method, step);
    let min_area = min_area(triangles, &trajectories);
    if min_area <= 0.0 {
        return Survey { relative_cfl: f64::INFINITY, cfl_change: 0.0, min_area };
    }
    let cfl = |cells: &[[u32; 3]], places: &[[f64; 3]]| {
        let at = |passed: f64| {
            let snapshot = Snapshot::new(cells, &trajectories, passed);
            let fluxes = snapshot.relative(mesh, step, places).into_iter().map(outflows);
            let of_cell = |(fluxes, frame): ([f64; 3], &Frame)| {
                fluxes.iter().fold(0.0, |max, flux| flux.abs().max(max)) / frame.area()
            };
            fluxes.zip(snapshot.frames.iter().cycle()).map(of_cell).fold(0.0, f64::max)
        };
        SURVEY_TIMES.into_iter().map(at).fold(0.0, f64::max)
    };
    let mut is_on_boundary = vec![false; triangles.points.len()];
    (0..triangles.boundary_edges.len())
        .for_each(|edge| is_on_boundary[triangles.boundary_vertices(edge)[0]] = true);
    let touches_boundary = |cell: &[u32; 3]| cell.iter().any(|&vertex| is_on_boundary[vertex as usize]);
    let (outer, lines): (Vec<_>, _) =
        (triangles.triangles.iter().copied().filter(touches_boundary).collect(), Lines::new(2));
    let cfls = parallel::map(&rows(mesh), |cells| cfl(&triangles.triangles[cells.clone()], &middles));
    let largest = cfls.into_iter().fold(cfl(&outer, &lines.points()[lines.inside..]), f64::max);
    Survey { relative_cfl: TO_CFL * largest, cfl_change: 0.0, min_area }
}
