//! A table at many points. Finding the weights vectorises over the points. Fetching the coefficients vectorises along
//! x, where the four of a point are neighbours.

use std::cell::RefCell;
use std::ops::Range;

use fearless_simd::f64x4;
use fearless_simd::prelude::*;

use super::Table;
use super::basis::UNIFORM;
use super::spline::{PADDING, stride};

/// The points whose weights are found together.
const BLOCK: usize = 32;
/// Points at one time share a slice of the table, if that has at most this many coefficients for each of them.
const MAX_SLICE: usize = 8;
const TWO_TO_52: f64 = (1_u64 << 52) as f64;

thread_local! {
    static SLICE: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// Coefficients, and the index that the table's very first would have among them.
struct Source<'a> {
    coefficients: &'a [f64],
    origin: f64,
}

impl Table {
    /// Writes the value at each point of its `arguments`. Those beyond its rank may be empty. The points are a whole
    /// number of vectors.
    #[inline(always)]
    pub(crate) fn values<S: Simd>(&self, simd: S, arguments: [&[f64]; 3], out: &mut [f64]) {
        let (axes, whole) =
            (&self.spline.axes, Source { coefficients: &self.spline.coefficients, origin: 0.0 });
        let is_plain = axes.iter().all(|axis| axis.knots.is_none() && !axis.is_zero_outside);
        match [axes[0].degree, axes[1].degree, axes[2].degree] {
            [3, 3, 3] if is_plain => self.in_three_axes::<S, 4>(simd, whole, arguments, out),
            [1, 1, 1] if is_plain => self.in_three_axes::<S, 2>(simd, whole, arguments, out),
            [3, 3, 0] if is_plain => self.combine::<S, 4, 1>(simd, whole, arguments, out),
            [1, 1, 0] if is_plain => self.combine::<S, 2, 1>(simd, whole, arguments, out),
            _ => self.by_point(arguments, out),
        }
    }

    #[inline(never)]
    fn by_point(&self, arguments: [&[f64]; 3], out: &mut [f64]) {
        for (n, out) in out.iter_mut().enumerate() {
            *out = self.value(arguments.map(|values| values.get(n).copied().unwrap_or_default()));
        }
    }

    /// `N` is the degree + 1. Points that share their third argument, as a time, take a quarter of the work, and get
    /// the same values bit for bit.
    #[inline(always)]
    fn in_three_axes<S: Simd, const N: usize>(
        &self,
        simd: S,
        whole: Source,
        arguments: [&[f64]; 3],
        out: &mut [f64],
    ) {
        let (axes, y, time) =
            (&self.spline.axes, self.places(simd, 1, arguments[1]), self.places(simd, 2, arguments[2]));
        let (row, rows) = (stride(axes, 1), axes[1].window([y.start, y.end]));
        let (length, lanes) = ((rows.len() * row).next_multiple_of(PADDING), S::f64s::LEN);
        if time.start != time.end || length > MAX_SLICE * out.len() {
            return self.combine::<S, N, N>(simd, whole, arguments, out);
        }
        let (mut first, mut weights) = ([rows.start as f64 * row as f64; BLOCK], [[0.0; BLOCK]; 4]);
        self.locate::<S, N>(simd, 2, &arguments[2][..S::f64s::LEN], &mut first, &mut weights);
        let mut slice = SLICE.take();
        slice.resize(slice.len().max(length + PADDING), 0.0);
        let mut planes = [whole.coefficients; N];
        for (k, plane) in planes.iter_mut().enumerate() {
            *plane = &whole.coefficients[first[0] as usize + k * stride(axes, 2)..][..length];
        }
        for (n, sum) in (0..length).step_by(lanes).zip(slice.chunks_exact_mut(lanes)) {
            let mut total = S::f64s::splat(simd, 0.0);
            for k in 0..N {
                total = S::f64s::from_slice(simd, &planes[k][n..n + lanes]).mul_add(weights[k][0], total);
            }
            total.store_slice(sum);
        }
        let source = Source { coefficients: &slice, origin: -((rows.start * row) as f64) };
        self.combine::<S, N, 1>(simd, source, arguments, out);
        SLICE.set(slice);
    }

    /// The lowest and the highest place along an axis. A NaN among them leaves it unbounded.
    #[inline(always)]
    fn places<S: Simd>(&self, simd: S, axis: usize, arguments: &[f64]) -> Range<f64> {
        let [mut low, mut high, mut sum] = [S::f64s::splat(simd, arguments[0]); 3];
        for own in arguments.chunks_exact(S::f64s::LEN) {
            let own = S::f64s::from_slice(simd, own);
            (low, high, sum) = (low.min(own), high.max(own), sum + own);
        }
        let (one, other) = (self.place(axis, low.reduce_min()), self.place(axis, high.reduce_max()));
        if sum.reduce_sum().is_finite() {
            one.min(other)..one.max(other)
        } else {
            f64::NEG_INFINITY..f64::INFINITY
        }
    }

    /// Each point takes `N` rows from each of `PLANES` planes.
    #[inline(always)]
    fn combine<S: Simd, const N: usize, const PLANES: usize>(
        &self,
        simd: S,
        source: Source,
        arguments: [&[f64]; 3],
        out: &mut [f64],
    ) {
        let [row, plane] = [stride(&self.spline.axes, 1), stride(&self.spline.axes, 2)];
        // With lines of one length, a point needs only one check of its bounds.
        let length = source.coefficients.len() - (N - 1) * row - (PLANES - 1) * plane;
        let mut lines = [[source.coefficients; PLANES]; N];
        for (j, k) in (0..N * PLANES).map(|n| (n / PLANES, n % PLANES)) {
            lines[j][k] = &source.coefficients[j * row + k * plane..][..length];
        }
        let (mut weights, mut sums) = ([[[0.0; BLOCK]; 4]; 3], [[0.0; 4]; BLOCK]);
        for (start, out) in (0..).step_by(BLOCK).zip(out.chunks_mut(BLOCK)) {
            let mut firsts = [source.origin; BLOCK];
            for c in 0..if PLANES > 1 { 3 } else { 2 } {
                self.locate::<S, N>(
                    simd,
                    c,
                    &arguments[c][start..][..out.len()],
                    &mut firsts,
                    &mut weights[c],
                );
            }
            let [in_x, in_y, in_z] = &weights;
            for n in 0..out.len().min(BLOCK) {
                // Past 2⁵², a whole number is its own low bits. That is quicker than a cast.
                let (first, mut sum) =
                    ((firsts[n] + TWO_TO_52).to_bits() as u32 as usize, f64x4::splat(simd, 0.0));
                for j in 0..N {
                    let mut line = f64x4::splat(simd, 0.0);
                    for k in 0..PLANES {
                        let own = f64x4::from_slice(simd, &lines[j][k][first..first + 4]);
                        line = if PLANES > 1 { own.mul_add(in_z[k][n], line) } else { own };
                    }
                    sum = line.mul_add(in_y[j][n], sum);
                }
                sum.store_slice(&mut sums[n]);
            }
            for n in 0..out.len().min(BLOCK) {
                let [a, b, c, d] = sums[n];
                out[n] =
                    self.factor * ((a * in_x[0][n] + b * in_x[1][n]) + (c * in_x[2][n] + d * in_x[3][n]));
            }
        }
    }

    /// Writes the weights along one axis, and adds the place of the first coefficient along it to `firsts`.
    #[inline(always)]
    fn locate<S: Simd, const N: usize>(
        &self,
        simd: S,
        axis: usize,
        arguments: &[f64],
        firsts: &mut [f64; BLOCK],
        weights: &mut [[f64; BLOCK]; 4],
    ) {
        let ([low, scale], lanes, stride) =
            (self.scales[axis], S::f64s::LEN, stride(&self.spline.axes, axis) as f64);
        let (zero, end) =
            (S::f64s::splat(simd, 0.0), S::f64s::splat(simd, self.spline.axes[axis].cells as f64));
        let [a, b, c, d] = UNIFORM[N - 1];
        for (n, arguments) in (0..BLOCK).step_by(lanes).zip(arguments.chunks_exact(lanes)) {
            // A NaN stays in the place and so in the weights, but takes the first cell.
            let place = (S::f64s::from_slice(simd, arguments) - low) * scale;
            let place = place.simd_lt(zero).select(zero, place.simd_gt(end).select(end, place));
            let cell = place.simd_ge(zero).select(place.floor().min(end - 1.0), zero);
            let (within, firsts) = (place - cell, &mut firsts[n..n + lanes]);
            cell.mul_add(stride, S::f64s::from_slice(simd, firsts)).store_slice(firsts);
            for (i, weights) in weights.iter_mut().enumerate() {
                let weight = within.mul_add(a[i], b[i]).mul_add(within, c[i]).mul_add(within, d[i]);
                weight.store_slice(&mut weights[n..n + lanes]);
            }
        }
    }
}
