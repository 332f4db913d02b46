//! The largest value of a function on a box in space and time: scattered samples, then a climb from the best.

use std::sync::Arc;

use crate::element::gauss;
use crate::resolution::Feature;
use crate::sort::sorted_by;
use crate::{Mesh, Side, Triangles};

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

/// The domain from time 0 to `duration`.
pub struct Region {
    ranges: [[f64; 2]; 3],
    /// If these are the cells, only their points count.
    triangles: Option<Arc<Triangles>>,
}

const POINTS: usize = 1 << 14;
const STRIDES: [f64; 3] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2, 0.618_033_988_749_894_9];

impl Region {
    pub fn new(mesh: &Mesh, duration: f64) -> Self {
        let y = if mesh.dimensions == 2 { [mesh.y.low, mesh.y.high] } else { [0.0; 2] };
        Self { ranges: [[mesh.x.low, mesh.x.high], y, [0.0, duration]], triangles: mesh.triangles.clone() }
    }

    /// The part of the domain that a feature takes up.
    pub fn around(mesh: &Mesh, feature: &Feature) -> Self {
        let mut region = Self::new(mesh, 0.0);
        for c in 0..mesh.dimensions {
            let [low, high] = region.ranges[c];
            region.ranges[c] =
                [-1.5, 1.5].map(|by| (feature.place[c] + by * feature.widths[c]).clamp(low, high));
        }
        region
    }

    /// Evenly scattered points from number `first` on, then the four corners, or four vertices on a rim.
    pub fn scatter(&self, first: usize, count: usize, time: f64) -> PointCloud {
        if let Some(triangles) = &self.triangles {
            let inside = (first + 1..=first + count).map(|n| {
                let [xi, eta, which] = STRIDES.map(|stride| (n as f64 * stride).fract());
                let place = if xi + eta < 1.0 { [xi, eta] } else { [1.0 - xi, 1.0 - eta] };
                triangles.frames[(which * triangles.count() as f64) as usize].point(place)
            });
            let on_boundary = (0..4).map(|n| {
                triangles.boundary_ends(
                    (first + n * triangles.boundary_edges.len() / 4) % triangles.boundary_edges.len(),
                )[0]
            });
            let (x, y) = inside.chain(on_boundary).map(|[x, y]| (x, y)).unzip();
            return PointCloud { time, x, y };
        }
        let [x, y] = [0, 1].map(|c| {
            let corners = (0..4).map(|corner| self.ranges[c][corner >> c & 1]);
            (1..=count).map(|n| self.scattered(c, first + n)).chain(corners).collect()
        });
        PointCloud { time, x, y }
    }

    /// Irrational strides keep any periodic function from hiding.
    fn scattered(&self, c: usize, index: usize) -> f64 {
        let [low, high] = self.ranges[c];
        low + (high - low) * (index as f64 * STRIDES[c]).fract()
    }

    /// Points scattered over the whole region.
    pub fn clouds(&self) -> impl Iterator<Item = PointCloud> {
        // What changes with time needs many times.
        let clouds = if self.ranges[2][1] > 0.0 { 1024 } else { 16 };
        (0..clouds).map(move |cloud| {
            let time = if cloud + 1 == clouds { self.ranges[2][1] } else { self.scattered(2, cloud) };
            self.scatter(cloud * POINTS / clouds, POINTS / clouds, time)
        })
    }

    /// The top of the hill that `peak` stands on, by a pattern search that halves its stride.
    pub fn climb(&self, mut peak: Peak, function: impl Fn(&PointCloud) -> Vec<f64>) -> Peak {
        const MAX_MOVES: usize = 200;
        let mut stride = 1.0 / 64.0;
        for _ in 0..MAX_MOVES {
            let from = peak;
            let moved = |c: usize, by: i32| {
                let [low, high] = self.ranges[c];
                (from.place[c] + f64::from(by) * stride * (high - low)).clamp(low, high)
            };
            let is_inside = |&(x, y): &(f64, f64)| {
                self.triangles.as_ref().is_none_or(|cells| cells.locate([x, y], 0).is_some())
            };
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

/// The least and the largest finite value in the domain of a function that is given points `x` and `y`.
pub fn extremes(mesh: &Mesh, function: impl Fn(&[f64], &[f64]) -> Vec<f64> + Sync) -> [f64; 2] {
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

/// Four points on each face of a side, at scattered times.
pub fn side_clouds(mesh: &Mesh, side: Side, duration: f64) -> impl Iterator<Item = PointCloud> {
    let nodes = gauss(if mesh.dimensions == 1 { 1 } else { 4 });
    let on_face = |[x, y]: [f64; 2]| {
        nodes
            .iter()
            .map(move |&(node, _)| side.orient(0.0, node))
            .map(move |by| mesh.position([x + by[0], y + by[1]]))
    };
    let (x, y): (Vec<_>, Vec<_>) = mesh.face_middles(side).flat_map(on_face).map(|[x, y]| (x, y)).unzip();
    at_scattered_times([x, y], duration)
}

/// The same on the edges of triangles that make up one of the scenario's sides.
pub fn boundary_clouds(
    triangles: &Triangles,
    side: usize,
    duration: f64,
) -> impl Iterator<Item = PointCloud> + use<> {
    let edges =
        (0..triangles.boundary_edges.len()).filter(|&boundary_edge| triangles.side_of[boundary_edge] == side);
    let (x, y) = edges
        .flat_map(|boundary_edge| triangles.boundary_rule(boundary_edge, 4))
        .map(|at| (at.point[0], at.point[1]))
        .unzip();
    at_scattered_times([x, y], duration)
}

fn at_scattered_times([x, y]: [Vec<f64>; 2], duration: f64) -> impl Iterator<Item = PointCloud> {
    let times = scattered_times(duration, (4 * POINTS / x.len().max(1)).clamp(64, 2048));
    times.into_iter().map(move |time| PointCloud { time, x: x.clone(), y: y.clone() })
}
