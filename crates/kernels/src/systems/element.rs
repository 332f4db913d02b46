//! The matrices that take a cell's modes to values at points, and back.

use eldg_mesh::element::{MONOMIAL, gauss, legendre, legendre_slope, modes};
use eldg_mesh::lanes::*;
use eldg_mesh::{Column, Row, RowMut};

use super::batch::Batch;

/// Runs `body` with the constant `M` set to a count of modes.
macro_rules! with_modes {
    ($count:expr, |$m:ident| $body:expr) => {
        with_modes!($count, $m, $body, 1 2 3 4 6 10)
    };
    ($count:expr, $m:ident, $body:expr, $($size:literal)*) => {
        match $count {
            $($size => {
                const $m: usize = $size;
                $body
            })*
            _ => unreachable!("no cell has this many modes"),
        }
    };
}

/// It has a row for each point and a column for each mode.
#[derive(Clone)]
pub(super) struct Matrix {
    modes: usize,
    entries: Vec<f64>,
}

/// Some cells of one field in a row. Their values at points are a run of `count` for each point in turn.
#[derive(Clone, Copy)]
pub(super) struct Cells {
    pub(super) field: usize,
    pub(super) first: usize,
    pub(super) count: usize,
}

impl Matrix {
    pub(super) fn new<P: Copy>(
        points: &[P],
        modes: &[[usize; 2]],
        entry: impl Fn(P, [usize; 2]) -> f64,
    ) -> Self {
        let entries = points.iter().flat_map(|&point| modes.iter().map(move |&mode| (point, mode)));
        Self { modes: modes.len(), entries: entries.map(|(point, mode)| entry(point, mode)).collect() }
    }

    pub(super) fn points(&self) -> usize {
        self.entries.len() / self.modes
    }

    /// Writes the cells' values at the points.
    pub(super) fn evaluate(&self, row: Row, cells: Cells, values: &mut [f64]) {
        with_lanes!(|simd| with_modes!(self.modes, |M| {
            let (entries, Cells { field, first, count }) = (self.entries.as_chunks::<M>().0, cells);
            let (row, values) = (row, &mut *values);
            for i in (0..count).step_by(width(simd)) {
                let modes = load_modes::<_, M>(simd, row.at(first + i), field);
                for (point, entries) in entries.iter().enumerate() {
                    store(simd, &mut values[point * count + i..], 0, combine(simd, modes, entries));
                }
            }
        }))
    }

    /// Like [`Self::evaluate`], with a batch for each point.
    pub(super) fn evaluate_apart(&self, row: Row, cells: Cells, points: &mut [Batch]) {
        with_lanes!(|simd| with_modes!(self.modes, |M| {
            let (row, Cells { field, first, count }) = (row, cells);
            for (entries, batch) in self.entries.as_chunks::<M>().0.iter().zip(points) {
                let (entries, values) = (*entries, batch.line_mut(field));
                for i in (0..count).step_by(width(simd)) {
                    let modes = load_modes::<_, M>(simd, row.at(first + i), field);
                    store(simd, &mut values[i..], 0, combine(simd, modes, &entries));
                }
            }
        }))
    }

    /// Adds `factor` times the transpose's product with `values` to the cells. Those of one point are `stride` apart
    /// from the next's.
    pub(super) fn accumulate(
        &self,
        factor: f64,
        (values, stride): (&[f64], usize),
        cells: Cells,
        row: &mut RowMut,
    ) {
        with_lanes!(|simd| with_modes!(self.modes, |M| {
            let (entries, Cells { field, first, count }) = (self.entries.as_chunks::<M>().0, cells);
            let (factor, values, stride, mut row) = (factor, values, stride, row.reborrow());
            for i in (0..count).step_by(width(simd)) {
                let mut sums = [zero(simd); M];
                for (point, entries) in entries.iter().enumerate() {
                    let value = load(simd, &values[point * stride + i..], 0);
                    for m in 0..M {
                        sums[m] = value.mul_add(entries[m], sums[m]);
                    }
                }
                let before = load_modes::<_, M>(simd, row.read().at(first + i), field);
                for m in 0..M {
                    row.store(simd, field * M + m, first + i, sums[m].mul_add(factor, before[m]));
                }
            }
        }))
    }
}

#[inline(always)]
fn load_modes<S: Simd, const M: usize>(simd: S, cells: Column, field: usize) -> [Lanes<S>; M] {
    let mut modes = [zero(simd); M];
    for m in 0..M {
        modes[m] = cells.load(simd, field * M + m);
    }
    modes
}

#[inline(always)]
fn combine<S: Simd, const M: usize>(simd: S, modes: [Lanes<S>; M], weights: &[f64; M]) -> Lanes<S> {
    let mut sum = zero(simd);
    for m in 0..M {
        sum = modes[m].mul_add(weights[m], sum);
    }
    sum
}

/// Pairs are by direction, and then by the low face and the high one.
#[derive(Clone)]
pub(super) struct Element {
    pub(super) modes: Vec<[usize; 2]>,
    /// The place and the weight of each point along a face.
    pub(super) face_rule: &'static [(f64, f64)],
    pub(super) on_faces: [[Matrix; 2]; 2],
    pub(super) weighted_on_faces: [[Matrix; 2]; 2],
    pub(super) inside: Matrix,
    pub(super) weighted_inside: Matrix,
    pub(super) slopes: [Matrix; 2],
    pub(super) weighted_slopes: [Matrix; 2],
    pub(super) weights: Vec<f64>,
    /// The Bernstein coefficients. A polynomial stays within their convex hull.
    pub(super) bernstein: Matrix,
}

impl Element {
    /// With a Gauss rule of this many `points` a direction.
    pub(super) fn new(dimensions: usize, degree: usize, points: usize) -> Self {
        let (modes, in_y) = (modes(dimensions, degree), if dimensions == 2 { points } else { 1 });
        let face_rule = gauss(in_y);
        let inside: Vec<_> = (face_rule.iter())
            .flat_map(|&(eta, v)| gauss(points).iter().map(move |&(xi, w)| ([xi, eta], v * w)))
            .collect();
        // The values, or the derivatives along one direction, with or without the weights.
        let matrix = |rule: &[([f64; 2], f64)], slope: Option<usize>, is_weighted: bool| {
            Matrix::new(rule, &modes, |(place, weight), mode| {
                let factor =
                    |c: usize| if slope == Some(c) { legendre_slope } else { legendre }(mode[c], place[c]);
                factor(0) * factor(1) * if is_weighted { weight } else { 1.0 }
            })
        };
        let on_faces = |is_weighted| {
            [0, 1].map(|axis| {
                [-0.5, 0.5].map(|end| {
                    let place = |&(along, weight): &(f64, f64)| ([[end, along], [along, end]][axis], weight);
                    matrix(&face_rule.iter().map(place).collect::<Vec<_>>(), None, is_weighted)
                })
            })
        };
        let rows = if dimensions == 2 { degree } else { 0 };
        let controls: Vec<_> = (0..=rows).flat_map(|j| (0..=degree).map(move |i| [i, j])).collect();
        Self {
            face_rule,
            on_faces: on_faces(false),
            weighted_on_faces: on_faces(true),
            inside: matrix(&inside, None, false),
            weighted_inside: matrix(&inside, None, true),
            slopes: [0, 1].map(|axis| matrix(&inside, Some(axis), false)),
            weighted_slopes: [0, 1].map(|axis| matrix(&inside, Some(axis), true)),
            weights: inside.iter().map(|point| point.1).collect(),
            bernstein: Matrix::new(&controls, &modes, |[i, j], [p, q]| {
                bernstein(degree, p, i) * bernstein(degree, q, j)
            }),
            modes,
        }
    }
}

/// A Bernstein coefficient of φₚ: its blossom, with `index` arguments at ½ and the others at −½.
fn bernstein(degree: usize, p: usize, index: usize) -> f64 {
    let mut means = [1.0, 0.0, 0.0, 0.0];
    // The means of the products of 0, 1, 2 and 3 of the arguments so far.
    for count in 1..=degree {
        let argument = if count <= index { 0.5 } else { -0.5 };
        for a in (1..=count).rev() {
            let with_it = a as f64 / count as f64;
            means[a] = with_it * argument * means[a - 1] + (1.0 - with_it) * means[a];
        }
    }
    (0..=p).map(|a| MONOMIAL[p][a] * means[a]).sum()
}
