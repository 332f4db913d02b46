//! The inside of the next step, for drawing: the solver's own upstream mesh beside the true characteristics.
//!
//! A nonlinear model is shown as one linear step with its present velocity. A conservation law's characteristics
//! are straight, and are drawn back from the solution at the end of the step. For a system they are those of its
//! fastest wave each way.

mod inflow;
mod paths;
mod polygon;
mod triangles;
mod views;

use eldg_kernels::transport::{Method, Path, Points, Upstream, Velocity};
use eldg_mesh::triangulation::Point;
use eldg_mesh::triangulation::plane::between;
use eldg_mesh::{Field, Grid, Mesh};

use super::Waves;
use crate::Simulation;
use crate::analysis::reference::positions_along;
use crate::discretisation::Span;
use crate::run::{NextStep, View, next_step};

use paths::INTERVALS;
pub(crate) use paths::{Arrow, PathsView};
use polygon::{CORNERS, overlaps, place, unit_square};
use triangles::inspect_triangles;
pub(crate) use views::{CellView, Overlap, StepView};

/// The next step of a run, with the cell that holds a point and the paths of one of its vertices.
pub(crate) struct Inside {
    pub(crate) step: StepView,
    pub(crate) cell: Option<CellView>,
    pub(crate) paths: Option<PathsView>,
}

pub(crate) fn inspect(run: &Simulation, field: usize, point: Point) -> Inside {
    let (view, next) = (run.view_of(field), next_step(run, field));
    match view.mesh {
        Mesh::Cartesian(grid) => {
            let inspector = Inspector::new(grid, view, next);
            Inside { step: inspector.step(), cell: inspector.cell(point), paths: inspector.paths(point) }
        }
        Mesh::Triangles(mesh) => {
            let (step, cell, paths) = inspect_triangles(mesh, &view, &next, point);
            Inside { step, cell: Some(cell), paths }
        }
    }
}

/// The next step with its upstream mesh.
struct Inspector<'a> {
    view: View<'a>,
    grid: &'a Grid,
    step: NextStep<'a>,
    upstream: Upstream,
    tangled: bool,
    /// Whether this is a conservation law's long step along its characteristics.
    is_long: bool,
}

impl<'a> Inspector<'a> {
    pub(crate) fn new(grid: &'a Grid, view: View<'a>, step: NextStep<'a>) -> Self {
        let (numerics, span) = (step.numerics, Span { time: view.time(), size: step.size });
        let is_long = numerics.method != Method::Rkdg
            && view.equation.law().is_some_and(|law| law.obstacle().is_none());
        let waves = waves(&view, step.arrival.as_ref()).filter(|_| is_long);
        let method =
            if waves.is_some() { Method::Eldg { path: Path::Tangent, follow: 1.0 } } else { numerics.method };
        let mut upstream = Upstream::new(grid, numerics.degree, method);
        let velocity = waves.as_ref().map_or(view.equation.velocity(), |waves| waves as &dyn Velocity);
        let tangled = upstream.trace(grid, &numerics.linear_step(velocity, span)).is_err();
        Self { view, grid, step, upstream, tangled, is_long }
    }

    /// Where the true characteristics through these points stand at equally spaced times back to the step's start.
    fn true_paths(&self, x: &[f64], y: &[f64], intervals: usize) -> Vec<Vec<Point>> {
        let back = |interval: usize| self.step.size * interval as f64 / intervals as f64;
        if let Some(waves) = waves(&self.view, self.step.arrival.as_ref()) {
            let ends: Vec<_> = x.iter().zip(y).map(|(&x, &y)| ([x, y], waves.at([x, y]))).collect();
            let at = |back: f64| ends.iter().map(|([x, y], [a, b])| [x - back * a, y - back * b]).collect();
            return (1..=intervals).map(|interval| at(back(interval))).collect();
        }
        let (ends, span) =
            (x.iter().zip(y).map(|(&x, &y)| [x, y]), [self.view.time() + self.step.size, self.view.time()]);
        positions_along(self.grid, self.view.equation.velocity(), ends, span, intervals)
    }

    pub(crate) fn step(&self) -> StepView {
        let mesh = self.grid;
        let rows = if mesh.dimensions == 1 { 1 } else { mesh.y.cells + 1 };
        let vertices_x: Vec<_> = mesh.edges().iter().map(|&edge| mesh.x.position(edge)).collect();
        let vertices = (0..rows).flat_map(|j| (0..=mesh.x.cells).map(move |i| (i, j)));
        let (mut feet_x, feet_y): (Vec<_>, _) =
            vertices.map(|(i, j)| place(mesh, self.foot(i, j))).map(|[x, y]| (x, y)).unzip();
        let mut characteristics = Vec::new();
        if mesh.dimensions == 1 {
            characteristics = vertices_x.iter().map(|&x| vec![x]).collect();
            for points in self.true_paths(&vertices_x, &vec![0.5; vertices_x.len()], INTERVALS) {
                characteristics.iter_mut().zip(points).for_each(|(path, [x, _])| path.push(x));
            }
        }
        let side = |i: usize| {
            let offset = |n: usize| self.upstream.on_path([i, 0], n as f64 / INTERVALS as f64)[0][0];
            (0..=INTERVALS).map(|n| mesh.x.position(mesh.edges()[i] + offset(n))).collect()
        };
        let mut sides: Vec<_> = (0..characteristics.len()).map(side).collect();
        let mut swallowed = Vec::new();
        if let Some(law) = self.view.equation.law().filter(|_| mesh.dimensions == 1 && self.is_long) {
            let ahead = law.look_ahead(self.view.field, self.view.time(), self.step.size);
            (feet_x, swallowed) =
                (ahead.feet.iter().map(|&foot| mesh.x.position(foot)).collect(), ahead.swallowed);
            for (path, foot) in characteristics.iter_mut().zip(&feet_x) {
                *path = (0..=INTERVALS)
                    .map(|n| path[0] + (foot - path[0]) * n as f64 / INTERVALS as f64)
                    .collect();
            }
            sides.clone_from(&characteristics);
        }
        let system = self.view.equation.hyperbolic().filter(|_| mesh.dimensions == 1);
        if let Some(Ok([speeds, _])) = system.map(|system| system.speeds(self.view.state)) {
            let fastest_waves = |&x: &f64| speeds.map(|speed| vec![x, x - speed * self.step.size]);
            characteristics = vertices_x.iter().flat_map(fastest_waves).collect();
        }
        StepView {
            inflow: self.step.padded.as_ref().map_or(Vec::new(), |(padding, field)| {
                inflow::ghost_cells(self.grid, padding, field, &self.upstream)
            }),
            step_size: self.step.size.abs(),
            cfl: self.step.size.abs() * self.step.numerics.cell_rate(self.view.equation.flow()),
            tangled: self.tangled && self.step.arrival.is_none(),
            vertices_x,
            vertices_y: (0..rows).map(|j| mesh.y.position(j as f64)).collect(),
            feet_x,
            feet_y,
            edges: Vec::new(),
            characteristics,
            sides,
            swallowed,
        }
    }

    /// The paths of the lower left vertex of the cell that holds `point`, where ELDG follows a velocity.
    pub(crate) fn paths(&self, point: Point) -> Option<PathsView> {
        let numerics = Some(self.step.numerics).filter(|_| !self.view.equation.makes_shocks())?;
        let mesh = self.grid;
        let i = mesh.locate_x(mesh.x.grid_inside(point[0])?).0;
        let j = if mesh.dimensions == 1 { 0 } else { mesh.locate_y(mesh.y.grid_inside(point[1])?).0 };
        let [x, y] = place(mesh, [mesh.edges()[i], j as f64]);
        let characteristic = [vec![[x, y]], self.true_paths(&[x], &[y], INTERVALS).concat()].concat();
        let span = Span { time: self.view.time(), size: self.step.size };
        let step = numerics.linear_step(self.view.equation.velocity(), span);
        PathsView::new(mesh, numerics, &step, [i, j], characteristic)
    }

    /// The 2D cell that holds `point`, if there is one.
    pub(crate) fn cell(&self, point: Point) -> Option<CellView> {
        const SIDE_POINTS: usize = 12;
        let mesh = Some(self.grid).filter(|mesh| mesh.dimensions == 2)?;
        let (i, j) =
            (mesh.locate_x(mesh.x.grid_inside(point[0])?).0, mesh.locate_y(mesh.y.grid_inside(point[1])?).0);
        let cell = unit_square([i as f64, j as f64]);
        let feet = CORNERS.map(|[right, up]| self.foot(i + right, j + up));

        let outline = (0..4 * SIDE_POINTS).map(|n| {
            let (side, fraction) = (n / SIDE_POINTS, (n % SIDE_POINTS) as f64 / SIDE_POINTS as f64);
            place(mesh, between(cell[side], cell[(side + 1) % 4], fraction))
        });
        let (x, y): (Vec<_>, Vec<_>) = outline.map(|[x, y]| (x, y)).unzip();

        let placed = |polygon: [Point; 4]| polygon.map(|corner| place(mesh, corner)).to_vec();
        let fractions = if self.tangled { Vec::new() } else { overlaps(&feet) };
        let (leftover, speed) = self.relative_velocities([i, j], &feet);
        let overlap = |(corner, share)| Overlap { cell: placed(unit_square(corner)), share };
        Some(CellView {
            cell: placed(cell),
            upstream: placed(feet),
            curved: self.true_paths(&x, &y, 1).concat(),
            overlaps: fractions.into_iter().map(overlap).collect(),
            leftover,
            speed,
        })
    }

    fn relative_velocities(&self, [i, j]: [usize; 2], feet: &[Point; 4]) -> (Vec<Arrow>, f64) {
        const ARROWS: usize = 9;
        let mesh = self.grid;
        let inside = |corners: &[Point; 4], n: usize| {
            let [across, up] = [n % 3, n / 3].map(|index| index as f64 / 2.0);
            between(between(corners[0], corners[1], across), between(corners[3], corners[2], across), up)
        };
        let mut points = Points::new(ARROWS);
        (0..ARROWS).for_each(|n| [points.x[n], points.y[n]] = inside(feet, n));
        let waves = Waves::of(&self.view);
        let velocity = waves.as_ref().map_or(self.view.equation.velocity(), |waves| waves);
        points.evaluate(velocity, self.view.time(), ARROWS, false);
        let drifts = CORNERS.map(|[right, up]| self.upstream.on_path([i + right, j + up], 1.0)[1]);
        let arrow = |n: usize| {
            let (velocity, drift) = ([points.a[n], points.b[n]], inside(&drifts, n));
            let relative = |c: usize| {
                (velocity[c] * self.step.size + drift[c] * mesh.axis(c).spacing()) / self.step.size.abs()
            };
            Arrow { at: place(mesh, inside(feet, n)), velocity: [0, 1].map(relative) }
        };
        let speed = (0..ARROWS).map(|n| points.a[n].hypot(points.b[n])).fold(0.0, f64::max);
        ((0..ARROWS).map(arrow).collect(), speed)
    }

    fn foot(&self, i: usize, j: usize) -> Point {
        let [dx, dy] = self.upstream.displacement(i, j);
        [self.grid.edges()[i] + dx, j as f64 + dy]
    }
}

fn waves<'a>(view: &View<'a>, field: Option<&'a Field>) -> Option<Waves<'a>> {
    Waves::of(&View { field: field?, ..*view })
}

#[cfg(test)]
mod tests {
    use super::inspect;
    use super::polygon::area;
    use crate::Simulation;

    #[test]
    fn in_1d_feet_are_straight_and_characteristics_are_true() {
        let view = inspect(&Simulation::of_link("preset=compression&cells=16&cfl=2"), 0, [0.0; 2]).step;
        for ((x, foot), path) in view.vertices_x.iter().zip(&view.feet_x).zip(&view.characteristics) {
            assert!((foot - (x - view.step_size * x.sin())).abs() < 1e-13);
            let true_foot = 2.0 * ((-view.step_size).exp() * (x / 2.0).sin()).atan2((x / 2.0).cos());
            assert!((path[16] - true_foot).abs() < 1e-9);
        }
    }

    #[test]
    fn a_shock_swallows_characteristics_into_one_wide_upstream_cell() {
        // The shock starts at x = 0.5 and moves at ½, so it ends in the middle of cell 22.
        let link = "model=conservation-law&flux=u^2/2&domain=0,1&initial=0.1<x<0.5&cells=40&cfl=5";
        let view = inspect(&Simulation::of_link(link), 0, [0.0; 2]).step;
        assert!(!view.tangled && (view.step_size - 0.125).abs() < 1e-12);
        assert!((view.feet_x[22] - 0.425).abs() < 1e-9 && (view.feet_x[23] - 0.575).abs() < 1e-9);
        assert!(view.swallowed.len() >= 4);
        for [from, to, share] in view.swallowed {
            assert!(view.feet_x[22] < from && from < view.feet_x[23], "{from}");
            assert!((to - 0.5 - 0.0625 * share).abs() < 0.002, "{to} at {share}");
        }
    }

    #[test]
    fn in_2d_a_conservation_law_has_straight_characteristics() {
        let simulation = Simulation::of_link("preset=burgers-2d&cells=32&cfl=3");
        let view = inspect(&simulation, 0, [1.0, 0.3]).cell.unwrap();
        let size = inspect(&simulation, 0, [0.0; 2]).step.step_size;
        for ([x, y], [foot_x, foot_y]) in view.cell.into_iter().zip(view.upstream) {
            let u = 0.25 + (foot_x + foot_y).sin();
            assert!((x - foot_x - size * u).abs() + (y - foot_y - size * u).abs() < 2e-3);
        }
    }

    #[test]
    fn in_2d_the_overlaps_make_up_the_cell_and_the_leftover_is_the_acceleration() {
        let simulation = Simulation::of_link("preset=rotation&cells=20&cfl=4");
        let view = inspect(&simulation, 0, [1.0, 2.0]).cell.unwrap();
        let size = inspect(&simulation, 0, [0.0; 2]).step.step_size;
        assert!((view.overlaps.iter().map(|overlap| overlap.share).sum::<f64>() - 1.0).abs() < 1e-8);
        assert!((area(&view.curved) / area(&view.cell) - 1.0).abs() < 1e-9);
        assert!((area(&view.upstream) / area(&view.cell) - 1.0 - size * size).abs() < 1e-12);
        let ([x, y], [a, b]) = (view.cell[0], view.leftover[0].velocity);
        assert!((a - size * x).abs() + (b - size * y).abs() < 1e-12);
    }
}
