//! The 1D step, on a mesh that may be graded. Lengths are in grid units.
//!
//! With r the fraction of the step that remains, a cell's edges stand at x + d(r), and its mass matrix is its current
//! length times the identity.

mod flux;
mod remap;
mod upstream;

pub use upstream::Upstream;

use eldg_mesh::element::Modes;
use eldg_mesh::{Field, Grid};

use super::runge_kutta::stages;
use super::{MAX_ADVECTED, Method, Points, Region, Step, Tangled};

#[derive(Clone)]
pub(super) struct Work {
    /// The solution at the current stage.
    solution: Vec<Modes>,
    /// The moments U = ∫ u ψ at tⁿ.
    start: Vec<Modes>,
    sum: Vec<Modes>,
    rate: Vec<Modes>,
    points: Points,
    feet: remap::GaussFeet,
    /// For each advected field, the mass that the last step's stages took in at each end.
    pub(super) crossed: [[f64; 2]; MAX_ADVECTED],
}

impl Work {
    pub(super) fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        let [solution, start, sum, rate] = [(); 4].map(|()| vec![[0.0; 4]; mesh.x.cells]);
        let feet = remap::GaussFeet::new(mesh, degree, method);
        let points = Points::new(mesh.x.cells + 1);
        Self { solution, start, sum, rate, points, feet, crossed: [[0.0; 2]; MAX_ADVECTED] }
    }

    /// Gives the mass that the stages took in at each end of the `region`.
    pub(super) fn advance(
        &mut self,
        mesh: &Grid,
        region: &Region,
        upstream: &Upstream,
        step: &Step,
        from: &Field,
        to: &mut Field,
    ) -> Result<[f64; 2], Tangled> {
        let n = from.degree + 1;
        for p in 0..n {
            self.solution.iter_mut().zip(from.row(0).line(p)).for_each(|(u, &value)| u[p] = value);
        }
        let is_sldg = !upstream.method.has_stages();
        if is_sldg {
            self.feet.trace(mesh, upstream, step)?;
        }
        for (i, start) in self.start.iter_mut().enumerate() {
            *start = match upstream.method {
                Method::Rkdg => self.solution[i].map(|u| u * mesh.width(i)),
                Method::Eldg { .. } => remap::moments(mesh, upstream, &self.solution, n, i),
                Method::Sldg { .. } => {
                    self.feet.test(i, remap::moments(mesh, upstream, &self.solution, n, i))
                }
            };
        }
        let edges = upstream.edges(if is_sldg { 1.0 } else { 0.0 });
        for (i, (u, start)) in self.solution.iter_mut().zip(&self.start).enumerate() {
            let length = edges.length(mesh, i);
            *u = start.map(|moment| moment / length);
        }
        self.sum.fill([0.0; 4]);
        let (mut crossed, ends) = ([0.0; 2], [region[0].start, region[0].end]);
        for stage in if is_sldg { &[] } else { stages(from.degree) } {
            let moving =
                flux::MovingMesh { mesh, edges: upstream.edges(stage.time), step, passed: stage.time };
            let [low, high] = moving.rate(&self.solution, n, ends, &mut self.points, &mut self.rate);
            if !mesh.x.is_periodic() {
                crossed = [crossed[0] + stage.weight * low, crossed[1] - stage.weight * high];
            }
            let edges = upstream.edges(stage.next_time);
            for (i, u) in self.solution.iter_mut().enumerate() {
                let length = edges.length(mesh, i);
                for p in 0..n {
                    u[p] = (self.start[i][p] + stage.change(&mut self.sum[i][p], self.rate[i][p])) / length;
                }
            }
        }
        let mut row = to.row_mut(0);
        for p in 0..n {
            row.line(p).iter_mut().zip(&self.solution).for_each(|(value, u)| *value = u[p]);
        }
        mesh.x.close(&mut row);
        Ok(crossed)
    }
}
