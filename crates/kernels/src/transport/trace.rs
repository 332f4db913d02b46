//! Feet: dx/dt = a(x, t), integrated from tⁿ⁺¹ back to tⁿ.
//!
//! One Euler step gives ST1's foot, x − Δt a(x, tⁿ⁺¹). ST2 and SLDG take one Runge–Kutta step of order degree + 1.
//! For curved paths, see `curve`.

use eldg_mesh::lanes::*;
use eldg_mesh::{Grid, RowMut};

use super::curve::{Curves, Guide, Vertices};
use super::path::FOOT;
use super::runge_kutta::stages;
use super::{Method, Path, Points, Step};

/// The points `(x[i] + shift, y)` in grid units.
pub(super) struct Starts<'a> {
    pub(super) x: &'a [f64],
    pub(super) shift: f64,
    pub(super) y: f64,
    pub(super) on_grid: bool,
}

impl Starts<'_> {
    /// Puts the points at these offsets from the starts.
    fn place(&self, offsets: [&[f64]; 2], points: &mut Points) {
        let count = self.x.len();
        with_lanes!(|_simd| {
            let (x, y) = (&mut points.x[..count], &mut points.y[..count]);
            let (dx, dy) = (&offsets[0][..count], &offsets[1][..count]);
            for i in 0..count {
                x[i] = self.x[i] + self.shift + dx[i];
                y[i] = self.y + dy[i];
            }
        });
    }
}

#[derive(Clone)]
pub(super) struct Tracer {
    method: Method,
    degree: usize,
    spacing: [f64; 2],
    sums: [Buffer; 2],
    curves: Option<Box<Curves>>,
    pub(super) points: Points,
}

impl Tracer {
    pub(super) fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        let capacity = mesh.x.cells + 1;
        let sums = [(); 2].map(|()| Buffer::new(capacity));
        let points = Points::new(capacity);
        let curves = (method.path() == Path::Curved).then(|| Box::new(Curves::new(&points)));
        Self { method, degree, spacing: [mesh.x.spacing(), mesh.y.spacing()], sums, curves, points }
    }

    /// Fills a row of vertices with their paths.
    pub(super) fn follow(&mut self, step: &Step, starts: &Starts, row: &mut RowMut) {
        let guide = self.guide(step);
        let Some(curves) = &mut self.curves else { return self.displace(step, starts, row.pair(FOOT)) };
        let place = |offsets: [&[f64]; 2], points: &mut Points| starts.place(offsets, points);
        let vertices = Vertices { count: starts.x.len(), on_grid: starts.on_grid, place: &place };
        curves.trace(step, guide, vertices, &mut self.points, row);
    }

    fn guide<'a>(&self, step: &Step<'a>) -> Guide<'a> {
        let (velocity, follow) = match self.method {
            Method::Rkdg => (step.velocity, 0.0),
            Method::Sldg { .. } => (step.velocity, 1.0),
            Method::Eldg { follow, .. } => (step.mesh_velocity.unwrap_or(step.velocity), follow),
        };
        Guide { velocity, scale: self.spacing.map(|spacing| -follow * step.size / spacing) }
    }

    /// Writes each start's foot minus the start, in grid units.
    pub(super) fn displace(&mut self, step: &Step, starts: &Starts, displacement: [&mut [f64]; 2]) {
        let count = starts.x.len();
        let Guide { velocity, scale: [scale_x, scale_y] } = self.guide(step);
        let [dx, dy] = displacement.map(|line| &mut line[..count]);
        let [sum_x, sum_y] = self.sums.each_mut().map(|line| &mut line[..count]);
        for line in [&mut *dx, dy, sum_x, sum_y] {
            line.fill(0.0);
        }
        if self.method == Method::Rkdg {
            return;
        }
        let degree = if self.method.path() == Path::Tangent { 0 } else { self.degree };
        let points = &mut self.points;
        for (index, stage) in stages(degree).iter().enumerate() {
            starts.place([dx, dy], points);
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
