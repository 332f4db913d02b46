//! A velocity that the user gives, continued beyond the domain.

use std::sync::Arc;

use super::walls::{Beyond, Walls};
use crate::formula::{Formula, Program};
use crate::lanes::*;
use crate::mesh::{Axis, Mesh};
use crate::transport::{Batch, Velocity};

pub(crate) type Closure = Arc<dyn Fn([f64; 2], f64) -> [f64; 2] + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Source {
    Formulas { program: Program, is_steady: bool },
    Closure(Closure),
}

impl Source {
    pub(crate) fn formulas(formulas: &[Formula]) -> Self {
        Self::Formulas {
            program: Program::compile(formulas),
            is_steady: !formulas.iter().any(Formula::uses_time),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Given {
    source: Source,
    dimensions: usize,
    axes: [Axis; 2],
    /// The velocity is not finite everywhere outside an open boundary, so it is held at its value there.
    is_clamped: bool,
    pub(super) walls: Walls,
}

impl Given {
    pub(crate) fn new(mesh: &Mesh, source: Source) -> Self {
        let mut given = Self {
            source,
            dimensions: mesh.dimensions,
            axes: [mesh.x, mesh.y],
            is_clamped: false,
            walls: Walls::NONE,
        };
        given.is_clamped = !given.is_finite_outside();
        given
    }

    pub(crate) fn is_clamped(&self) -> bool {
        self.is_clamped
    }

    pub(crate) fn is_steady(&self) -> bool {
        matches!(self.source, Source::Formulas { is_steady: true, .. })
    }

    /// The velocity at points in the problem's own units, with no boundary condition applied.
    pub(crate) fn at(&self, time: f64, x: &[f64], y: &[f64]) -> [Vec<f64>; 2] {
        let [mut a, mut b] = [(); 2].map(|()| vec![0.0; x.len()]);
        self.fill(time, x, y, [&mut a, &mut b]);
        [a, b]
    }

    fn fill(&self, time: f64, x: &[f64], y: &[f64], mut velocity: [&mut [f64]; 2]) {
        match &self.source {
            Source::Formulas { program, .. } => {
                program.evaluate(time, x, y, &mut velocity[..self.dimensions])
            }
            Source::Closure(closure) => {
                for n in 0..x.len() {
                    let value = closure([x[n], if self.dimensions == 2 { y[n] } else { 0.0 }], time);
                    (0..self.dimensions).for_each(|c| velocity[c][n] = value[c]);
                }
            }
        }
    }

    fn is_finite_outside(&self) -> bool {
        let shares = [-0.5, -0.05, -1e-3, 0.37, 0.61, 1.001, 1.05, 1.5];
        let place = |axis: Axis, share: f64| {
            axis.low + axis.length() * if axis.is_periodic() { share.rem_euclid(1.0) } else { share }
        };
        let points =
            shares.iter().flat_map(|&s| shares.map(|t| (place(self.axes[0], s), place(self.axes[1], t))));
        let (x, y): (Vec<_>, Vec<_>) = points.unzip();
        self.at(0.0, &x, &y).iter().flatten().all(|value| value.is_finite())
    }

    /// Turns grid coordinates into the places where the velocity is to be taken.
    #[inline(always)]
    fn place<S: Simd>(&self, simd: S, axis: &Axis, coordinates: &mut [f64]) {
        let (low, length, per_cell) = (axis.low, axis.length(), 1.0 / axis.cells as f64);
        let (is_periodic, is_clamped) = (axis.is_periodic(), self.is_clamped);
        for lanes in coordinates.chunks_exact_mut(width(simd)) {
            let mut share = load(simd, lanes, 0) * per_cell;
            if is_periodic {
                share -= share.floor();
            } else if is_clamped {
                share = smaller(splat(simd, 1.0), larger(zero(simd), share));
            }
            store(simd, lanes, 0, share.mul_add(length, low));
        }
    }
}

impl Velocity for Given {
    fn evaluate(&self, time: f64, batch: Batch) {
        self.walls.evaluate(Beyond::Continued, batch, &|Batch { x, y, a, b, .. }| {
            with_lanes!(|simd| {
                for (axis, coordinates) in self.axes.iter().zip([&mut *x, &mut *y]) {
                    self.place(simd, axis, coordinates);
                }
            });
            self.fill(time, x, y, [a, b]);
        });
    }
}
