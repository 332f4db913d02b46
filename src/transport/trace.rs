//! Feet: dx/dt = a(x, t), integrated from tⁿ⁺¹ back to tⁿ.
//!
//! One Euler step gives ST1's foot, x − Δt a(x, tⁿ⁺¹). ST2 and SLDG take one Runge–Kutta step of order degree + 1.

use super::runge_kutta::stages;
use super::{Method, Points, Step};
use crate::lanes::*;
use crate::mesh::Mesh;

#[derive(Clone)]
pub(super) struct Tracer {
    method: Method,
    degree: usize,
    spacing: [f64; 2],
    sums: [Buffer; 2],
    pub(super) points: Points,
}

/// The points `(x[i] + shift, y)` in grid units.
pub(super) struct Starts<'a> {
    pub(super) x: &'a [f64],
    pub(super) shift: f64,
    pub(super) y: f64,
    pub(super) on_grid: bool,
}

impl Tracer {
    pub(super) fn new(mesh: &Mesh, degree: usize, method: Method) -> Self {
        let capacity = mesh.x.cells + 1;
        let sums = [(); 2].map(|()| Buffer::new(capacity));
        Self {
            method,
            degree,
            spacing: [mesh.x.spacing(), mesh.y.spacing()],
            sums,
            points: Points::new(capacity),
        }
    }

    /// Writes each start's foot less the start, in grid units.
    pub(super) fn displace(&mut self, step: &Step, starts: &Starts, displacement: [&mut [f64]; 2]) {
        let count = starts.x.len();
        let [dx, dy] = displacement.map(|line| &mut line[..count]);
        let [sum_x, sum_y] = self.sums.each_mut().map(|line| &mut line[..count]);
        for line in [&mut *dx, dy, sum_x, sum_y] {
            line.fill(0.0);
        }
        let (velocity, degree, follow) = match self.method {
            Method::Rkdg => return,
            Method::Sldg { .. } => (step.velocity, self.degree, 1.0),
            Method::Eldg { traced, follow } => {
                (step.mesh_velocity.unwrap_or(step.velocity), if traced { self.degree } else { 0 }, follow)
            }
        };
        let [scale_x, scale_y] = self.spacing.map(|spacing| -follow * step.size / spacing);
        let points = &mut self.points;
        for (index, stage) in stages(degree).iter().enumerate() {
            with_lanes!(|_simd| {
                let (x, y) = (&mut points.x[..count], &mut points.y[..count]);
                for i in 0..count {
                    x[i] = starts.x[i] + starts.shift + dx[i];
                    y[i] = starts.y + dy[i];
                }
            });
            let time = step.time + (1.0 - stage.time) * step.size;
            points.evaluate(velocity, time, count, starts.on_grid && index == 0);
            with_lanes!(|_simd| {
                let (a, b) = (&points.a[..count], &points.b[..count]);
                for i in 0..count {
                    dx[i] = stage.change(&mut sum_x[i], scale_x * a[i]);
                    dy[i] = stage.change(&mut sum_y[i], scale_y * b[i]);
                }
            });
        }
    }
}
