//! A velocity that the user gives, continued beyond the domain.

use std::sync::Arc;

use eldg_formula::{Encloser, Formula, Interval, Program};
use eldg_kernels::transport::walls::{Beyond, Walls};
use eldg_kernels::transport::{Batch, Velocity};
use eldg_mesh::lanes::*;
use eldg_mesh::resolution::Feature;
use eldg_mesh::{Axis, Domain};

pub(crate) type Closure = Arc<dyn Fn([f64; 2], f64) -> [f64; 2] + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Source {
    Formulas { formulas: Vec<Formula>, program: Program, pointwise: Box<Program> },
    Closure(Closure),
}

impl Source {
    pub(crate) fn formulas(formulas: &[Formula]) -> Self {
        let (program, pointwise) =
            (Program::compile(formulas), Box::new(Program::compile_pointwise(formulas)));
        Self::Formulas { formulas: formulas.to_vec(), program, pointwise }
    }
}

/// What a velocity does on short scales of space and time.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct FineStructure {
    /// A place where it jumps, or changes within a small part of a cell.
    pub(crate) jump: Option<[f64; 2]>,
    /// The divergence, at the mesh's scale, of the jumps that the flow crosses.
    pub(super) jump_divergence: f64,
    pub(crate) feature: Option<Feature>,
    /// About how many switches and oscillations the run has.
    pub(crate) spans: f64,
    /// How far it stays below its largest speed and rate of change, on average, from 0 to 1.
    pub(crate) idle_fraction: f64,
}

#[derive(Clone)]
pub(crate) struct Given {
    pub(super) source: Source,
    /// Of the run.
    pub(super) end_time: f64,
    pub(crate) structure: FineStructure,
    /// Its time is clamped to this window.
    pub(crate) window: [f64; 2],
    /// It may have a form such as 0/0 at single points.
    may_have_holes: bool,
    dimensions: usize,
    axes: [Axis; 2],
    /// The velocity is not finite everywhere outside the domain, so it is evaluated at the domain's nearest point.
    pub(crate) is_clamped: bool,
    pub(super) walls: Walls,
}

impl Given {
    pub(crate) fn new(mesh: &Domain, source: Source, end_time: f64) -> Self {
        let [x, y] = [mesh.x, mesh.y].map(|axis| Interval::new(axis.low, axis.high));
        let may_have_holes = match &source {
            Source::Formulas { formulas, .. } => formulas.iter().any(|formula| {
                let enclosure = Encloser::new([formula]).over(formula, [x, y, Interval::new(0.0, 1.0)]);
                !enclosure.range.width().is_finite()
            }),
            Source::Closure(_) => true,
        };
        let mut given = Self {
            source,
            end_time,
            structure: FineStructure::default(),
            window: [f64::NEG_INFINITY, f64::INFINITY],
            may_have_holes,
            dimensions: mesh.dimensions,
            axes: [mesh.x, mesh.y],
            is_clamped: false,
            walls: Walls::NONE,
        };
        given.is_clamped = !given.is_finite_outside();
        given
    }

    pub(crate) fn is_steady(&self) -> bool {
        matches!(&self.source, Source::Formulas { formulas, .. } if !formulas.iter().any(Formula::uses_time))
    }

    /// How much of the run must be sampled to see all of it: none if it is steady.
    pub(crate) fn duration(&self) -> f64 {
        if self.is_steady() { 0.0 } else { self.end_time }
    }

    /// The velocity at points in the problem's own units, with no boundary condition applied.
    pub(crate) fn at(&self, time: f64, x: &[f64], y: &[f64]) -> [Vec<f64>; 2] {
        let [mut a, mut b] = [(); 2].map(|()| vec![0.0; x.len()]);
        self.fill(time, x, y, [&mut a, &mut b]);
        [a, b]
    }

    pub(super) fn fill(&self, time: f64, x: &[f64], y: &[f64], [a, b]: [&mut [f64]; 2]) {
        let time = time.max(self.window[0]).min(self.window[1]);
        self.fill_raw(time, x, y, [a, b]);
        self.fill_holes(|_| time, x, y, [a, b]);
    }

    /// The velocity at points that each have their own time, with no boundary condition or window applied.
    pub(crate) fn fill_each(&self, times: &[f64], [x, y]: [&[f64]; 2], [a, b]: [&mut [f64]; 2]) {
        match &self.source {
            Source::Formulas { pointwise, .. } => {
                pointwise.evaluate_each(times, [x, y], &[], &mut [&mut *a, &mut *b][..self.dimensions])
            }
            Source::Closure(_) => {
                for (n, &time) in times.iter().enumerate() {
                    self.fill_raw(time, &x[n..=n], &y[n..=n], [&mut a[n..=n], &mut b[n..=n]]);
                }
            }
        }
        self.fill_holes(|n| times[n], x, y, [a, b]);
    }

    fn fill_holes(&self, time: impl Fn(usize) -> f64, x: &[f64], y: &[f64], [a, b]: [&mut [f64]; 2]) {
        for n in (0..if self.may_have_holes { x.len() } else { 0 }).filter(|&n| x[n].is_finite()) {
            if a[n].is_nan() || (self.dimensions == 2 && b[n].is_nan()) {
                [a[n], b[n]] = self.limit_at(time(n), x[n], y[n]);
            }
        }
    }

    /// The limit at a point where the velocity is undefined, or NaN if there is none.
    fn limit_at(&self, time: f64, x: f64, y: f64) -> [f64; 2] {
        /// As a fraction of the domain. Closer than this, a form such as (1 − cos x)/x² is rounding noise.
        const NEAR: f64 = 1e-5;
        // The mean and the range of the values around the point, or just after the time.
        let around = |distance: f64, delay: f64| {
            let [dx, dy] = self.axes.map(|axis| distance * axis.length());
            let [mut a, mut b] = [[0.0; 4]; 2];
            let (x, y) = ([x - dx, x + dx, x - dx, x + dx], [y - dy, y + dy, y + dy, y - dy]);
            self.fill_raw(time + delay, &x, &y, [&mut a, &mut b]);
            [a, b].map(|values| {
                let finite = || values.into_iter().filter(|value| value.is_finite());
                let range = finite().map(Interval::point).fold(Interval::EMPTY, Interval::hull);
                (finite().sum::<f64>() / finite().count() as f64, range)
            })
        };
        let delay = 1e-9 * time.abs().max(1e-3);
        let [near, far] = match around(NEAR, 0.0) {
            near if near.iter().all(|values| values.0.is_finite()) => [near, around(4.0 * NEAR, 0.0)],
            _ => [around(0.0, delay), around(0.0, 4.0 * delay)],
        };
        [0, 1].map(|c| {
            let ((mean, near), far) = (near[c], far[c].1);
            // Towards a limit, the values do not grow and their range shrinks. At a pole or a jump, one of these fails.
            let converges = near.magnitude() <= 1.01 * far.magnitude()
                && near.width() <= 0.8 * far.width() + 1e-4 * mean.abs();
            if converges { mean } else { f64::NAN }
        })
    }

    fn fill_raw(&self, time: f64, x: &[f64], y: &[f64], mut velocity: [&mut [f64]; 2]) {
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
        let fractions = [-0.5, -0.05, -1e-3, 0.37, 0.61, 1.001, 1.05, 1.5];
        let place = |axis: Axis, fraction: f64| {
            axis.low + axis.length() * if axis.is_periodic() { fraction.rem_euclid(1.0) } else { fraction }
        };
        let points = fractions
            .iter()
            .flat_map(|&s| fractions.map(|t| (place(self.axes[0], s), place(self.axes[1], t))));
        let (x, y): (Vec<_>, Vec<_>) = points.unzip();
        self.at(0.0, &x, &y).iter().flatten().all(|value| value.is_finite())
    }

    /// Converts grid coordinates to physical ones, wrapped or clamped into the domain where that applies.
    #[inline(always)]
    fn place<S: Simd>(&self, simd: S, axis: &Axis, coordinates: &mut [f64]) {
        let (low, length, per_cell) = (axis.low, axis.length(), 1.0 / axis.cells as f64);
        let (is_periodic, is_clamped) = (axis.is_periodic(), self.is_clamped);
        for lanes in coordinates.chunks_exact_mut(width(simd)) {
            let mut fraction = load(simd, lanes, 0) * per_cell;
            if is_periodic {
                fraction -= fraction.floor();
            } else if is_clamped {
                fraction = smaller(splat(simd, 1.0), larger(zero(simd), fraction));
            }
            store(simd, lanes, 0, fraction.mul_add(length, low));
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
