//! The feet of the cell edges, whether they cross, and the gap they leave.

use super::flux::Moment;
use crate::mesh::Mesh;
use crate::transport::trace::{Starts, Tracer};
use crate::transport::{LONGEST_SIDE, Method, SURVEY_TIMES, Step, Survey, Tangled};

#[derive(Clone)]
pub(crate) struct Upstream {
    pub(super) method: Method,
    degree: usize,
    /// d: each edge's foot less the edge.
    pub(crate) displacement: Vec<f64>,
    unused_y: Vec<f64>,
    tracer: Tracer,
}

impl Upstream {
    pub(crate) fn new(mesh: &Mesh, degree: usize, method: Method) -> Self {
        let [displacement, unused_y] = [(); 2].map(|()| vec![0.0; mesh.x.cells + 1]);
        Self { method, degree, displacement, unused_y, tracer: Tracer::new(mesh, degree, method) }
    }

    /// The length of cell `i` when a share of the step has passed.
    pub(super) fn length(&self, mesh: &Mesh, i: usize, share: f64) -> f64 {
        length(mesh, &self.displacement, i, share)
    }

    pub(crate) fn trace(&mut self, mesh: &Mesh, step: &Step) -> Result<(), Tangled> {
        let least_area = self.find_feet(mesh, step);
        self.method.check(least_area)
    }

    pub(crate) fn survey(&mut self, mesh: &Mesh, step: &Step) -> Survey {
        let least_area = self.find_feet(mesh, step);
        let points = &mut self.tracer.points;
        let gaps = SURVEY_TIMES.map(|share| {
            let moment = Moment { mesh, displacement: &self.displacement, step, share };
            let centres = moment.speeds(0.0, mesh.x.cells, points).iter().enumerate();
            centres
                .map(|(i, speed)| (speed / length(mesh, &self.displacement, i, share)).abs())
                .fold(0.0, f64::max)
        });
        self.method.survey(self.degree, gaps, least_area)
    }

    /// Gives the least ratio of an upstream cell's length to its own.
    fn find_feet(&mut self, mesh: &Mesh, step: &Step) -> f64 {
        let starts = Starts { x: &mesh.edges[..mesh.x.distinct_lines()], shift: 0.0, y: 0.5, on_grid: true };
        self.tracer.displace(step, &starts, [&mut self.displacement, &mut self.unused_y]);
        if mesh.x.is_periodic() {
            self.displacement[mesh.x.cells] = self.displacement[0];
        }
        let ratios = (0..mesh.x.cells).map(|i| self.length(mesh, i, 0.0) / mesh.width(i));
        ratios.map(|ratio| if ratio < LONGEST_SIDE { ratio } else { 0.0 }).fold(f64::INFINITY, f64::min)
    }
}

fn length(mesh: &Mesh, displacement: &[f64], i: usize, share: f64) -> f64 {
    mesh.width(i) + (1.0 - share) * (displacement[i + 1] - displacement[i])
}
