//! The largest value of a function on a box in space and time: scattered samples, then a local search from the best.

use crate::sort::sorted_by;
use crate::{Geometry, Mesh, Quadrature};

/// Points that share a time.
pub struct PointCloud {
    pub time: f64,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

/// The best sample so far.
#[derive(Debug, Clone, Copy)]
pub struct Peak {
    pub value: f64,
    /// x, y and t.
    pub place: [f64; 3],
}

/// A mesh from time 0 to some end.
pub struct Region<'a> {
    mesh: &'a Mesh,
    /// Of x, y and t.
    ranges: [[f64; 2]; 3],
}

/// The samples of one search. More would find narrower peaks, and delay the start of a run.
const POINTS: usize = 1 << 14;
/// Irrational, so that no periodic function can hide between the samples.
const STRIDES: [f64; 3] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2, 0.618_033_988_749_894_9];

impl<'a> Region<'a> {
    pub fn new(mesh: &'a Mesh, duration: f64) -> Self {
        let [x, y] = mesh.ranges();
        Self { ranges: [x, y, [0.0, duration]], mesh }
    }

    /// Evenly scattered points from number `first` on, then four vertices on the boundary.
    pub fn scatter(&self, first: usize, count: usize, time: f64) -> PointCloud {
        let fractions =
            (first + 1..=first + count).map(|n| STRIDES.map(|stride| (n as f64 * stride).fract()));
        let inside = fractions.map(|fractions| self.mesh.scattered_point(fractions));
        let (x, y) = inside.chain(self.mesh.outer_vertices(first)).map(|[x, y]| (x, y)).unzip();
        PointCloud { time, x, y }
    }

    /// Points scattered over the whole region.
    pub fn clouds(&self) -> impl Iterator<Item = PointCloud> {
        // A function of time needs many sample times.
        let duration = self.ranges[2][1];
        let clouds = if duration > 0.0 { 1024 } else { 16 };
        (0..clouds).map(move |cloud| {
            let time =
                if cloud + 1 == clouds { duration } else { duration * (cloud as f64 * STRIDES[2]).fract() };
            self.scatter(cloud * POINTS / clouds, POINTS / clouds, time)
        })
    }

    /// The local maximum near `peak`, by a pattern search that halves its stride.
    pub fn climb(&self, mut peak: Peak, function: impl Fn(&PointCloud) -> Vec<f64>) -> Peak {
        /// Bounds the work on a long ridge.
        const MAX_MOVES: usize = 200;
        let mut stride = 1.0 / 64.0;
        for _ in 0..MAX_MOVES {
            let from = peak;
            let moved = |c: usize, by: i32| {
                let [low, high] = self.ranges[c];
                (from.place[c] + f64::from(by) * stride * (high - low)).clamp(low, high)
            };
            let is_inside = |&(x, y): &(f64, f64)| self.mesh.contains([x, y]);
            let (x, y) = (0..9).map(|n| (moved(0, n % 3 - 1), moved(1, n / 3 - 1))).filter(is_inside).unzip();
            let mut cloud = PointCloud { time: 0.0, x, y };
            for by in -1..=1 {
                cloud.time = moved(2, by);
                peak.consider(&cloud, &function(&cloud));
            }
            if peak.value <= from.value {
                stride /= 2.0;
            }
            if stride < 1e-9 {
                break;
            }
        }
        peak
    }
}

impl Peak {
    pub const NONE: Self = Self { value: f64::NEG_INFINITY, place: [0.0; 3] };

    pub fn consider(&mut self, cloud: &PointCloud, values: &[f64]) {
        for (n, &value) in values.iter().enumerate() {
            if value > self.value {
                *self = Self { value, place: [cloud.x[n], cloud.y[n], cloud.time] };
            }
        }
    }
}

/// The smallest and the largest finite value in the domain of a function that is given points `x` and `y`.
pub fn extremes(mesh: &Mesh, function: impl Fn(&[f64], &[f64]) -> Vec<f64> + Sync) -> [f64; 2] {
    /// Several local searches, since the best sample need not be near the highest peak.
    const CLIMBS: usize = 8;
    let region = Region::new(mesh, 0.0);
    [-1.0, 1.0].map(|sign| {
        let signed = |at: &PointCloud| {
            let values = function(&at.x, &at.y).into_iter();
            values.map(|value| if value.is_finite() { sign * value } else { f64::NAN }).collect::<Vec<_>>()
        };
        let peaks = mesh.map_patches(|patch| {
            let (cloud, mut peak) =
                (PointCloud { time: 0.0, x: patch.x.clone(), y: patch.y.clone() }, Peak::NONE);
            peak.consider(&cloud, &signed(&cloud));
            peak
        });
        let peaks = sorted_by(peaks, |peak| -peak.value);
        let tops = peaks.iter().take(CLIMBS).map(|&peak| region.climb(peak, signed).value);
        sign * tops.fold(f64::NEG_INFINITY, f64::max)
    })
}

/// One time in each of `count` equal parts of a duration, and its end. A duration of zero has the one time 0.
pub fn scattered_times(duration: f64, count: usize) -> Vec<f64> {
    let time = |n: usize| duration * (n as f64 + ((n + 1) as f64 * STRIDES[2]).fract()) / count as f64;
    (0..if duration > 0.0 { count } else { 0 }).map(time).chain([duration]).collect()
}

/// Four points on each face of one of the scenario's sides, at scattered times.
pub fn side_clouds(
    mesh: &dyn Geometry,
    side: usize,
    duration: f64,
) -> impl Iterator<Item = PointCloud> + use<> {
    let points =
        mesh.boundary_faces(4).into_iter().filter(|face| face.side == side).flat_map(|face| face.points);
    let (x, y): (Vec<_>, Vec<_>) = points.map(|at| (at.point[0], at.point[1])).unzip();
    let times = scattered_times(duration, (4 * POINTS / x.len().max(1)).clamp(64, 2048));
    times.into_iter().map(move |time| PointCloud { time, x: x.clone(), y: y.clone() })
}
