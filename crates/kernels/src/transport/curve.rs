//! Curved paths: one Dormand–Prince step back to the middle of the step, and another to the foot.

use eldg_mesh::RowMut;
use eldg_mesh::lanes::*;

use super::path::{DRIFTS, FOOT, MIDDLE};
use super::{Points, Step, Velocity};

/// The fifth-order method of Dormand and Prince: for each stage after the first, its time and the weights of the
/// rates before it. The last stage is at the result, so its rate is the next step's first.
const DORMAND_PRINCE: [(f64, &[f64]); 6] = [
    (0.2, &[0.2]),
    (0.3, &[3.0 / 40.0, 9.0 / 40.0]),
    (0.8, &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0]),
    (8.0 / 9.0, &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0]),
    (1.0, &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0]),
    (1.0, &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0]),
];

/// The storage for one row of paths. Each entry has a buffer for x and one for y.
#[derive(Clone)]
pub(super) struct Curves {
    /// The velocity at each stage.
    rates: [[Buffer; 2]; DORMAND_PRINCE.len() + 1],
    /// From the vertices to where the half step starts, and to where its latest stage is.
    base: [Buffer; 2],
    offset: [Buffer; 2],
}

/// The velocity that points follow.
#[derive(Clone, Copy)]
pub(super) struct Guide<'a> {
    pub(super) velocity: &'a dyn Velocity,
    /// Turns each component into a drift.
    pub(super) scale: [f64; 2],
}

pub(super) struct Vertices<'a> {
    pub(super) count: usize,
    pub(super) on_grid: bool,
    /// Puts the points at offsets in x and y from the vertices.
    pub(super) place: &'a dyn Fn([&[f64]; 2], &mut Points),
}

impl Curves {
    /// The buffers are swapped with those of `points`, so they have the same length.
    pub(super) fn new(points: &Points) -> Self {
        let pair = || [points.a.clone(), points.b.clone()];
        Self { rates: std::array::from_fn(|_| pair()), base: pair(), offset: pair() }
    }

    /// Fills a row of vertices with their paths.
    pub(super) fn trace(
        &mut self,
        step: &Step,
        Guide { velocity, scale }: Guide,
        Vertices { count, on_grid, place }: Vertices,
        points: &mut Points,
        row: &mut RowMut,
    ) {
        let mut take_rate = |curves: &mut Self, stage: usize, remaining: f64| {
            place(curves.offset.each_ref().map(|line| &line[..]), points);
            let time = step.time + (1.0 - remaining) * step.size;
            points.evaluate(velocity, time, count, on_grid && stage == 0);
            let [a, b] = &mut curves.rates[stage];
            std::mem::swap(a, &mut points.a);
            std::mem::swap(b, &mut points.b);
        };
        let keep_drift = |curves: &Self, row: &mut RowMut, line: usize| {
            for (c, drifts) in row.pair(line).into_iter().enumerate() {
                drifts
                    .iter_mut()
                    .zip(&curves.rates[0][c][..count])
                    .for_each(|(drift, a)| *drift = scale[c] * a);
            }
        };
        self.offset.iter_mut().for_each(|line| line.fill(0.0));
        take_rate(self, 0, 0.0);
        keep_drift(self, row, DRIFTS[2]);
        for (start, line, drift) in [(0.0, MIDDLE, DRIFTS[1]), (0.5, FOOT, DRIFTS[0])] {
            std::mem::swap(&mut self.base, &mut self.offset);
            for (stage, &(time, weights)) in DORMAND_PRINCE.iter().enumerate() {
                with_lanes!(|simd| self.combine(simd, weights, scale.map(|scale| scale / 2.0), count));
                take_rate(self, stage + 1, start + time / 2.0);
            }
            self.rates.swap(0, DORMAND_PRINCE.len());
            keep_drift(self, row, drift);
            for (kept, offset) in row.pair(line).into_iter().zip(&self.offset) {
                kept[..count].copy_from_slice(&offset[..count]);
            }
        }
    }

    /// offset = base + scale · Σ weight · rate
    #[inline(always)]
    fn combine<S: Simd>(&mut self, simd: S, weights: &[f64], scale: [f64; 2], count: usize) {
        for c in 0..2 {
            for index in 0..count.div_ceil(width(simd)) {
                let mut sum = zero(simd);
                for (rates, &weight) in self.rates.iter().zip(weights) {
                    sum = load(simd, &rates[c], index).mul_add(weight, sum);
                }
                let offset = sum.mul_add(scale[c], load(simd, &self.base[c], index));
                store(simd, &mut self.offset[c], index, offset);
            }
        }
    }
}
