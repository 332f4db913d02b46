//! The inside of the next step, for drawing: the solver's own upstream mesh beside the true characteristics.
//!
//! A nonlinear model is shown as one linear step with its present velocity.

mod polygon;

use serde::Serialize;

use super::Simulation;
use crate::mesh::Mesh;
use crate::time::{Outlook, Search};
use crate::transport::{Points, Upstream};
use polygon::{CORNERS, Point, between, overlaps, unit_square};

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct StepView {
    pub(crate) step_size: f64,
    pub(crate) cfl: f64,
    /// A step of this size would be cut.
    pub(crate) tangled: bool,
    pub(crate) vertices_x: Vec<f64>,
    pub(crate) vertices_y: Vec<f64>,
    /// One for each vertex, with x running fastest, and not wrapped into the domain.
    pub(crate) feet_x: Vec<f64>,
    pub(crate) feet_y: Vec<f64>,
    /// In 1D, each vertex's true x at 17 equally spaced times, from the end of the step back to its start.
    pub(crate) characteristics: Vec<Vec<f64>>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct CellView {
    pub(crate) cell: Vec<Point>,
    /// The quadrilateral of the four feet.
    pub(crate) upstream: Vec<Point>,
    /// The true upstream shape.
    pub(crate) curved: Vec<Point>,
    pub(crate) overlaps: Vec<Overlap>,
    pub(crate) leftover: Vec<Arrow>,
    /// The largest true speed at the arrows.
    pub(crate) speed: f64,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Overlap {
    pub(crate) cell: Vec<Point>,
    /// Its share of the quadrilateral's area.
    pub(crate) share: f64,
}

/// The true velocity less the mesh's, at the start of the step.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Arrow {
    pub(crate) at: Point,
    pub(crate) velocity: Point,
}

struct Trial {
    upstream: Upstream,
    time: f64,
    /// Negative while the run unwinds.
    size: f64,
    tangled: bool,
}

impl Simulation {
    /// A whole step from the present, even where the run would end first.
    fn trial(&self) -> Trial {
        let (numerics, equation, clock) = (&self.setup.numerics, &*self.equation, &self.progress.clock);
        let (mut upstream, time) = (numerics.new_upstream(), clock.solution_time());
        let (span, last_size) = ([time, numerics.end_time], self.progress.pace.step_size);
        let outlook = Outlook::new(
            numerics,
            equation,
            (self.timing.clone().as_mut(), self.drivers.clone().as_mut()),
            span,
            last_size,
        );
        let limits =
            [Some(outlook.window[1] - time).filter(|&size| size > 0.0), self.progress.control.longest];
        let longest = limits.into_iter().flatten().fold(outlook.longest.min(numerics.end_time), f64::min);
        let search = Search::at(numerics, equation, clock);
        let size = clock.direction()
            * search.wanted_step(&mut upstream, &outlook.flow, self.allowed_bend(), longest);
        let step = numerics.linear_step(equation.velocity(), time, size);
        let tangled = upstream.trace(&numerics.mesh, &step).is_err();
        Trial { upstream, time, size, tangled }
    }

    pub(crate) fn inspect_step(&self) -> StepView {
        const INTERVALS: usize = 16;
        let (mesh, trial) = (self.mesh(), self.trial());
        let rows = if mesh.dimensions == 1 { 1 } else { mesh.y.cells + 1 };
        let vertices_x: Vec<_> = mesh.edges.iter().map(|&edge| mesh.x.position(edge)).collect();
        let vertices = (0..rows).flat_map(|j| (0..=mesh.x.cells).map(move |i| (i, j)));
        let (feet_x, feet_y) =
            vertices.map(|(i, j)| place(mesh, trial.foot(mesh, i, j))).map(|[x, y]| (x, y)).unzip();
        let mut characteristics = Vec::new();
        if mesh.dimensions == 1 {
            characteristics = vertices_x.iter().map(|&x| vec![x]).collect();
            let mut paths = self.paths(&vertices_x, &vec![0.5; vertices_x.len()]);
            let time = |interval: usize| trial.time + trial.size * (1.0 - interval as f64 / INTERVALS as f64);
            for interval in 0..INTERVALS {
                paths.follow(time(interval), time(interval + 1), false);
                characteristics.iter_mut().zip(paths.positions()).for_each(|(path, [x, _])| path.push(x));
            }
        }
        StepView {
            step_size: trial.size.abs(),
            cfl: trial.size.abs() * self.setup.numerics.cell_rate(self.equation.flow()),
            tangled: trial.tangled,
            vertices_x,
            vertices_y: (0..rows).map(|j| mesh.y.position(j as f64)).collect(),
            feet_x,
            feet_y,
            characteristics,
        }
    }

    /// The 2D cell that holds `point`, if there is one.
    pub(crate) fn inspect_cell(&self, point: Point) -> Option<CellView> {
        const SIDE_POINTS: usize = 12;
        let mesh = Some(self.mesh()).filter(|mesh| mesh.dimensions == 2)?;
        let (i, j) =
            (mesh.locate_x(mesh.x.grid_inside(point[0])?).0, mesh.locate_y(mesh.y.grid_inside(point[1])?).0);
        let trial = self.trial();
        let cell = unit_square([i as f64, j as f64]);
        let feet = CORNERS.map(|[right, up]| trial.foot(mesh, i + right, j + up));

        let outline = (0..4 * SIDE_POINTS).map(|n| {
            let side = n / SIDE_POINTS;
            place(
                mesh,
                between(cell[side], cell[(side + 1) % 4], (n % SIDE_POINTS) as f64 / SIDE_POINTS as f64),
            )
        });
        let (x, y): (Vec<_>, Vec<_>) = outline.map(|[x, y]| (x, y)).unzip();
        let mut paths = self.paths(&x, &y);
        paths.follow(trial.time + trial.size, trial.time, false);

        let placed = |polygon: [Point; 4]| polygon.map(|corner| place(mesh, corner)).to_vec();
        let shares = if trial.tangled { Vec::new() } else { overlaps(&feet) };
        let (leftover, speed) = self.leftover(&trial, &cell, &feet);
        Some(CellView {
            cell: placed(cell),
            upstream: placed(feet),
            curved: paths.positions().collect(),
            overlaps: shares
                .into_iter()
                .map(|(corner, share)| Overlap { cell: placed(unit_square(corner)), share })
                .collect(),
            leftover,
            speed,
        })
    }

    fn leftover(&self, trial: &Trial, cell: &[Point; 4], feet: &[Point; 4]) -> (Vec<Arrow>, f64) {
        const ARROWS: usize = 9;
        let mesh = self.mesh();
        let inside = |corners: &[Point; 4], n: usize| {
            let [across, up] = [n % 3, n / 3].map(|index| index as f64 / 2.0);
            between(between(corners[0], corners[1], across), between(corners[3], corners[2], across), up)
        };
        let mut points = Points::new(ARROWS);
        (0..ARROWS).for_each(|n| [points.x[n], points.y[n]] = inside(feet, n));
        points.evaluate(self.equation.velocity(), trial.time, ARROWS, false);
        let arrow = |n: usize| {
            let (at, end) = (place(mesh, inside(feet, n)), place(mesh, inside(cell, n)));
            let velocity = [points.a[n], points.b[n]];
            Arrow {
                at,
                velocity: [0, 1].map(|c| (velocity[c] * trial.size - (end[c] - at[c])) / trial.size.abs()),
            }
        };
        (
            (0..ARROWS).map(arrow).collect(),
            (0..ARROWS).map(|n| points.a[n].hypot(points.b[n])).fold(0.0, f64::max),
        )
    }
}

impl Trial {
    fn foot(&self, mesh: &Mesh, i: usize, j: usize) -> Point {
        let [dx, dy] = self.upstream.displacement(i, j);
        [mesh.edges[i] + dx, j as f64 + dy]
    }
}

fn place(mesh: &Mesh, [x, y]: Point) -> Point {
    [mesh.x.position(x), mesh.y.position(y)]
}

#[cfg(test)]
mod tests {
    use super::polygon::area;
    use super::*;
    use crate::Scenario;

    fn start(link: &str) -> Simulation {
        Simulation::new(&Scenario::from_link(link).unwrap()).unwrap()
    }

    #[test]
    fn in_1d_feet_are_straight_and_characteristics_are_true() {
        let view = start("preset=compression&cells=16&cfl=2").inspect_step();
        for ((x, foot), path) in view.vertices_x.iter().zip(&view.feet_x).zip(&view.characteristics) {
            assert!((foot - (x - view.step_size * x.sin())).abs() < 1e-13);
            let true_foot = 2.0 * ((-view.step_size).exp() * (x / 2.0).sin()).atan2((x / 2.0).cos());
            assert!((path[16] - true_foot).abs() < 1e-9);
        }
    }

    #[test]
    fn in_2d_the_overlaps_make_up_the_cell_and_the_leftover_is_the_acceleration() {
        let simulation = start("preset=rotation&cells=20&cfl=4");
        let (view, size) =
            (simulation.inspect_cell([1.0, 2.0]).unwrap(), simulation.inspect_step().step_size);
        assert!((view.overlaps.iter().map(|overlap| overlap.share).sum::<f64>() - 1.0).abs() < 1e-8);
        assert!((area(&view.curved) / area(&view.cell) - 1.0).abs() < 1e-9);
        assert!((area(&view.upstream) / area(&view.cell) - 1.0 - size * size).abs() < 1e-12);
        let ([x, y], [a, b]) = (view.cell[0], view.leftover[0].velocity);
        assert!((a - size * x).abs() + (b - size * y).abs() < 1e-12);
    }
}
