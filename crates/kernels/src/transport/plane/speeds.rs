//! The relative velocity as the reference cell sees it, at the Gauss points of cells and sides:
//!
//! ```text
//! (A, B) = Δt (a − α, b − β)        (s_ξ, s_η) = det J · J⁻¹ (A, B) = (A ỹ_η − B x̃_η, B x̃_ξ − A ỹ_ξ)
//! ```
//!
//! Results are stored as `[vector of cells][point]`.

use eldg_mesh::element::Basis;
use eldg_mesh::lanes::*;
use eldg_mesh::{Grid, Table};

use super::quadrilateral::{Bilinear, Vector, along, cross, load_vector};
use crate::transport::path::Snapshot;
use crate::transport::{Points, Step};

/// The moving mesh at one stage's time.
pub(super) struct MovingMesh<'a> {
    pub(super) mesh: &'a Grid,
    pub(super) vertices: &'a Table,
    pub(super) snapshot: Snapshot,
    pub(super) step: &'a Step<'a>,
    /// The fraction of the step that has passed.
    pub(super) passed: f64,
}

impl MovingMesh<'_> {
    /// Evaluates the velocity, and gives what turns each component into cells per step.
    pub(super) fn evaluate(&self, points: &mut Points, count: usize) -> [f64; 2] {
        let step = self.step;
        points.evaluate(step.velocity, step.time + self.passed * step.size, count, false);
        [step.size / self.mesh.x.spacing(), step.size / self.mesh.y.spacing()]
    }

    /// s_ξ and s_η at the N² points of each cell in row `j`.
    #[inline(always)]
    pub(super) fn in_cells<S: Simd, const N: usize>(
        &self,
        simd: S,
        j: usize,
        points: &mut Points,
        speeds: &mut [f64],
    ) {
        let node = &Basis::<N>::TABLE.node;
        let size = N * N * width(simd);
        let vectors = self.mesh.x.cells.div_ceil(width(simd));
        let places = points.x.chunks_exact_mut(size).zip(points.y.chunks_exact_mut(size));
        for (index, (x, y)) in places.take(vectors).enumerate() {
            let i = index * width(simd);
            let mut cell = Bilinear::cell(simd, self.vertices, self.snapshot, [i, j]);
            cell.centre = [cell.centre[0] + counting(simd, i) + 0.5, cell.centre[1] + (j as f64 + 0.5)];
            for g in 0..N {
                for h in 0..N {
                    let point = cell.at(node[g], node[h]);
                    store(simd, x, g * N + h, point[0]);
                    store(simd, y, g * N + h, point[1]);
                }
            }
        }
        let scale = self.evaluate(points, vectors * size);
        let velocities = points.a.chunks_exact(size).zip(points.b.chunks_exact(size));
        for (index, ((a, b), speeds)) in
            velocities.zip(speeds.chunks_exact_mut(2 * size)).take(vectors).enumerate()
        {
            let d = Bilinear::between(simd, self.vertices, self.snapshot.drift, [index * width(simd), j]);
            let cell = Bilinear::cell(simd, self.vertices, self.snapshot, [index * width(simd), j]);
            for g in 0..N {
                for h in 0..N {
                    let point = g * N + h;
                    let relative = relative(simd, [a, b], point, scale, d.at(node[g], node[h]));
                    store(simd, speeds, 2 * point, cross::<S>(relative, cell.eta_slope(node[g])));
                    store(simd, speeds, 2 * point + 1, cross::<S>(cell.xi_slope(node[h]), relative));
                }
            }
        }
    }

    /// The normal speed at the N points of each side that starts in vertex row `j`:
    /// s_η on horizontal sides, s_ξ on `vertical` ones.
    #[inline(always)]
    pub(super) fn on_sides<S: Simd, const N: usize>(
        &self,
        simd: S,
        j: usize,
        vertical: bool,
        points: &mut Points,
        speeds: &mut [f64],
    ) {
        let node = &Basis::<N>::TABLE.node;
        let size = N * width(simd);
        let sides = if vertical { self.mesh.x.distinct_lines() } else { self.mesh.x.cells };
        let vectors = sides.div_ceil(width(simd));
        // A periodic image takes its original's place, so that both get the same flux to the last bit.
        let height = (j % self.mesh.y.distinct_lines()) as f64;
        let places = points.x.chunks_exact_mut(size).zip(points.y.chunks_exact_mut(size));
        for (index, (x, y)) in places.take(vectors).enumerate() {
            let i = index * width(simd);
            let side = Side::new(simd, self.vertices, self.snapshot.offset, [i, j], vertical);
            let tangent = side.tangent(simd, vertical, self.snapshot.scale);
            let start = along::<S>([counting(simd, i), splat(simd, height)], side.first, self.snapshot.scale);
            for g in 0..N {
                let point = along::<S>(start, tangent, node[g] + 0.5);
                store(simd, x, g, point[0]);
                store(simd, y, g, point[1]);
            }
        }
        let scale = self.evaluate(points, vectors * size);
        let orientation = if vertical { 1.0 } else { -1.0 };
        let velocities = points.a.chunks_exact(size).zip(points.b.chunks_exact(size));
        for (index, ((a, b), speeds)) in
            velocities.zip(speeds.chunks_exact_mut(size)).take(vectors).enumerate()
        {
            let place = [index * width(simd), j];
            let side = Side::new(simd, self.vertices, self.snapshot.offset, place, vertical);
            let drift = Side::new(simd, self.vertices, self.snapshot.drift, place, vertical);
            let tangent = side.tangent(simd, vertical, self.snapshot.scale);
            let tangent = [tangent[0] * orientation, tangent[1] * orientation];
            for g in 0..N {
                let d = along::<S>(drift.first, drift.change, node[g] + 0.5);
                store(simd, speeds, g, cross::<S>(relative(simd, [a, b], g, scale, d), tangent));
            }
        }
    }
}

/// (A, B) in grid units, from the velocity and the drift d = −Δt (α, β).
#[inline(always)]
fn relative<S: Simd>(simd: S, [a, b]: [&[f64]; 2], point: usize, scale: [f64; 2], d: Vector<S>) -> Vector<S> {
    [load(simd, a, point).mul_add(scale[0], d[0]), load(simd, b, point).mul_add(scale[1], d[1])]
}

struct Side<S: Simd> {
    /// A vector at the first vertex, and its change to the last.
    first: Vector<S>,
    change: Vector<S>,
}

impl<S: Simd> Side<S> {
    #[inline(always)]
    fn new(simd: S, vertices: &Table, line: usize, [i, j]: [usize; 2], vertical: bool) -> Self {
        let (right, up) = (usize::from(!vertical), usize::from(vertical));
        let first = load_vector(simd, vertices.row(j).at(i), line);
        let last = load_vector(simd, vertices.row(j + up).at(i + right), line);
        Self { first, change: [last[0] - first[0], last[1] - first[1]] }
    }

    /// From the first vertex to the last, where they are moved by `scale` times the vector.
    #[inline(always)]
    fn tangent(&self, simd: S, vertical: bool, scale: f64) -> Vector<S> {
        along::<S>([splat(simd, f64::from(!vertical)), splat(simd, f64::from(vertical))], self.change, scale)
    }
}
