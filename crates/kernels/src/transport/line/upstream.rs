//! The paths of the cell edges, whether they cross, and their relative CFL number.

use eldg_mesh::{Grid, Table};

use super::flux::{Edges, MovingMesh};
use crate::transport::path::FOOT;
use crate::transport::trace::{Starts, Tracer};
use crate::transport::{MAX_SIDE_LENGTH, Method, SURVEY_TIMES, Step, Survey, Tangled};

#[derive(Clone)]
pub struct Upstream {
    pub(crate) method: Method,
    degree: usize,
    /// The edges' paths, in one row.
    pub(crate) vertices: Table,
    tracer: Box<Tracer>,
}

impl Upstream {
    pub(crate) fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        let vertices = Table::new(1, method.path().lines(), mesh.x.cells + 1);
        Self { method, degree, vertices, tracer: Tracer::new(mesh, degree, method).into() }
    }

    /// Each edge's foot less the edge.
    pub(crate) fn displacement(&self) -> &[f64] {
        self.vertices.row(0).line(FOOT)
    }

    /// When a fraction of the step has passed.
    pub(super) fn edges(&self, passed: f64) -> Edges<'_> {
        Edges::new(&self.vertices, self.method.path().snapshot(passed))
    }

    pub(crate) fn trace(&mut self, mesh: &Grid, step: &Step) -> Result<(), Tangled> {
        let min_area = self.find_feet(mesh, step);
        self.method.check(min_area)
    }

    pub(crate) fn survey(&mut self, mesh: &Grid, step: &Step) -> Survey {
        let min_area = self.find_feet(mesh, step);
        let cfls = SURVEY_TIMES.map(|passed| {
            let edges = Edges::new(&self.vertices, self.method.path().snapshot(passed));
            let centres =
                MovingMesh { mesh, edges, step, passed }.speeds(0.0, mesh.x.cells, &mut self.tracer.points);
            let in_cells = centres.iter().enumerate().map(|(i, speed)| (speed / edges.length(mesh, i)).abs());
            in_cells.fold(0.0, f64::max)
        });
        self.method.survey(self.degree, cfls, min_area)
    }

    /// Gives the smallest ratio of a moving cell's length to its own.
    fn find_feet(&mut self, mesh: &Grid, step: &Step) -> f64 {
        let starts =
            Starts { x: &mesh.edges()[..mesh.x.distinct_lines()], shift: 0.0, y: 0.5, on_grid: true };
        let mut row = self.vertices.row_mut(0);
        self.tracer.follow(step, &starts, &mut row);
        row.fill_margins(starts.x.len(), mesh.x.is_periodic());
        let snapshots = self.method.path().extremes().iter().map(|&passed| self.edges(passed));
        let ratios =
            snapshots.flat_map(|edges| (0..mesh.x.cells).map(move |i| edges.length(mesh, i) / mesh.width(i)));
        ratios.map(|ratio| if ratio < MAX_SIDE_LENGTH { ratio } else { 0.0 }).fold(f64::INFINITY, f64::min)
    }
}
