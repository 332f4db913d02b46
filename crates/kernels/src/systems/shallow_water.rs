//! The shallow water equations, in the depth and the discharge. A [`super::Bed`] adds the force of a slope.

use eldg_mesh::lanes::*;

use super::batch::Batch;
use super::characteristic::Eigenvectors;
use super::equations::{Direction, Equations, momentum_lines};

/// Water shallower than this fraction of the typical depth is a film, whose velocity falls to zero with its depth.
const FILM: f64 = 1e-8;
/// A negative depth within this fraction of the typical one is rounding.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Copy)]
pub struct ShallowWater {
    pub dimensions: usize,
    pub gravity: f64,
    pub typical_depth: f64,
}

impl ShallowWater {
    /// The velocity is the discharge over the larger of the depth and this.
    pub fn film(&self) -> f64 {
        FILM * self.typical_depth
    }

    /// The depth, and the discharge across a face and along it.
    fn lines(&self, axis: usize) -> [usize; 3] {
        let [across, along] = momentum_lines(self.dimensions, self.count(), axis);
        [0, across, along]
    }

    /// The depth without its rounding below zero, and the velocity across a face.
    #[inline(always)]
    fn primitive<S: Simd>(&self, simd: S, [depth, across, _]: [Lanes<S>; 3]) -> [Lanes<S>; 2] {
        [larger(depth, splat(simd, 0.0)), across / larger(depth, splat(simd, self.film()))]
    }
}

impl Equations for ShallowWater {
    fn count(&self) -> usize {
        self.dimensions + 1
    }

    fn flux(&self, Direction { axis, mesh_speed }: Direction, states: &Batch, fluxes: &mut Batch) {
        with_lanes!(|simd| {
            let (water, lines, states, mut fluxes) = (*self, self.lines(axis), states.read(), fluxes.write());
            for point in states.vectors(simd) {
                let conserved = states.load_all(simd, lines, point);
                let [h, v] = water.primitive(simd, conserved);
                let (relative, pressure) = (v - mesh_speed, h * h * (0.5 * water.gravity));
                let flux = [h * relative, conserved[1].mul_add(relative, pressure), conserved[2] * relative];
                fluxes.store_all(simd, lines, point, flux);
            }
        })
    }

    fn speeds(&self, axis: usize, states: &Batch, speeds: &mut Batch) {
        with_lanes!(|simd| {
            let (water, lines, states, mut speeds) = (*self, self.lines(axis), states.read(), speeds.write());
            for point in states.vectors(simd) {
                let conserved = states.load_all(simd, lines, point);
                let [h, v] = water.primitive(simd, conserved);
                let is_admissible = conserved[0].simd_ge(-ROUNDING * water.typical_depth);
                let c = is_admissible.select((h * water.gravity).sqrt(), splat(simd, f64::NAN));
                speeds.store_all(simd, [water.count(), water.count() + 1], point, [v - c, v + c]);
            }
        })
    }

    fn eigenvectors(&self, axis: usize, states: &Batch, vectors: &mut Eigenvectors) -> bool {
        with_lanes!(|simd| self.write_eigenvectors(simd, axis, states, vectors));
        true
    }

    fn limit_fractions(&self, means: &Batch, points: &[Batch], fractions: &mut [f64]) {
        with_lanes!(|simd| self.bound_speeds(simd, means, points, fractions))
    }
}

impl ShallowWater {
    /// The waves run left and right, and the third is shear.
    #[inline(always)]
    fn write_eigenvectors<S: Simd>(self, simd: S, axis: usize, states: &Batch, vectors: &mut Eigenvectors) {
        let (lines, states, none, one) =
            (self.lines(axis), states.read(), splat(simd, 0.0), splat(simd, 1.0));
        for point in states.vectors(simd) {
            let [depth, across, along] = states.load_all(simd, lines, point);
            let c = (larger(depth, splat(simd, self.film())) * self.gravity).sqrt();
            let slowness = splat(simd, 0.5) / c;
            let per_depth = slowness * slowness * (4.0 * self.gravity);
            let (v, w) = (across * per_depth, along * per_depth);
            let left = [
                [(c + v) * slowness, -slowness, none],
                [(c - v) * slowness, slowness, none],
                [-w, none, one],
            ];
            vectors.store(simd, point, lines, [left, [[one, v - c, w], [one, v + c, w], [none, none, one]]]);
        }
    }

    /// Keeps each speed within the mean state's Riemann invariants, |v| + 2c. That keeps the depth from being negative,
    /// and also the velocity from growing where the depth nears zero.
    #[inline(always)]
    fn bound_speeds<S: Simd>(self, simd: S, means: &Batch, points: &[Batch], fractions: &mut [f64]) {
        let (lines, means, none) = (self.lines(0), means.read(), splat(simd, 0.0));
        for cell in means.vectors(simd) {
            // Each speed here is multiplied by the mean depth, which spares the divisions.
            let [h, across, along] = means.load_all(simd, lines, cell);
            let twice_c = h * (h * (4.0 * self.gravity)).sqrt();
            let (fastest, mut least) = ([across.abs() + twice_c, along.abs() + twice_c], none);
            for points in points {
                let [depth, across, along] = points.read().load_all(simd, lines, cell);
                least = smaller(least, depth * fastest[0] - h * across.abs());
                least = smaller(least, depth * fastest[1] - h * along.abs());
            }
            let (room, own) = (h * twice_c, &mut fractions[cell..]);
            store(simd, own, 0, h.simd_gt(self.film()).select(room / (room - least), none));
        }
    }
}
