//! The Euler equations of an ideal gas, in the density, the momentum and the total energy.

use eldg_mesh::lanes::*;

use super::batch::Batch;
use super::characteristic::Eigenvectors;
use super::equations::{Direction, Equations, momentum_lines};

/// Within a cell, the density and the pressure stay above this fraction of their values in its mean state. A floor near
/// zero would allow any speed of sound.
const FLOOR: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Gas {
    pub dimensions: usize,
    pub gamma: f64,
}

/// A state as a face sees it.
struct State<S: Simd> {
    /// The density, the momentum across the face and along it, and the energy.
    conserved: [Lanes<S>; 4],
    per_mass: Lanes<S>,
    velocity: Lanes<S>,
    pressure: Lanes<S>,
}

impl Gas {
    fn lines(&self, axis: usize) -> [usize; 4] {
        let [across, along] = momentum_lines(self.dimensions, self.count(), axis);
        [0, across, along, self.count() - 1]
    }

    #[inline(always)]
    fn state<S: Simd>(&self, simd: S, conserved: [Lanes<S>; 4]) -> State<S> {
        let [density, across, along, energy] = conserved;
        let per_mass = splat(simd, 1.0) / density;
        let pressure =
            (across.mul_add(across, along * along) * per_mass).mul_add(-0.5, energy) * (self.gamma - 1.0);
        State { conserved, per_mass, velocity: across * per_mass, pressure }
    }

    #[inline(always)]
    fn sound_speed<S: Simd>(&self, simd: S, state: &State<S>) -> Lanes<S> {
        let square = state.pressure * state.per_mass * self.gamma;
        smaller(state.pressure, state.per_mass).simd_gt(0.0).select(square.sqrt(), splat(simd, f64::NAN))
    }
}

impl<S: Simd> State<S> {
    #[inline(always)]
    fn flux(&self, mesh_speed: f64) -> [Lanes<S>; 4] {
        let ([density, across, along, energy], relative) = (self.conserved, self.velocity - mesh_speed);
        [
            density * relative,
            across.mul_add(relative, self.pressure),
            along * relative,
            energy.mul_add(relative, self.pressure * self.velocity),
        ]
    }
}

impl Equations for Gas {
    fn count(&self) -> usize {
        self.dimensions + 2
    }

    fn flux(&self, Direction { axis, mesh_speed }: Direction, states: &Batch, fluxes: &mut Batch) {
        with_lanes!(|simd| {
            let (gas, lines, states, mut fluxes) = (*self, self.lines(axis), states.read(), fluxes.write());
            for point in states.vectors(simd) {
                let state = gas.state(simd, states.load_all(simd, lines, point));
                fluxes.store_all(simd, lines, point, state.flux(mesh_speed));
            }
        })
    }

    fn speeds(&self, axis: usize, states: &Batch, speeds: &mut Batch) {
        with_lanes!(|simd| {
            let (gas, lines, states, mut speeds) = (*self, self.lines(axis), states.read(), speeds.write());
            for point in states.vectors(simd) {
                let state = gas.state(simd, states.load_all(simd, lines, point));
                let (v, c) = (state.velocity, gas.sound_speed(simd, &state));
                speeds.store_all(simd, [gas.count(), gas.count() + 1], point, [v - c, v + c]);
            }
        })
    }

    fn eigenvectors(&self, axis: usize, states: &Batch, vectors: &mut Eigenvectors) -> bool {
        with_lanes!(|simd| self.write_eigenvectors(simd, axis, states, vectors));
        true
    }

    fn limit_fractions(&self, means: &Batch, points: &[Batch], fractions: &mut [f64]) {
        with_lanes!(|simd| self.keep_positive(simd, means, points, fractions))
    }

    fn hllc(&self, direction: Direction, states: &[Batch; 2], fluxes: &mut Batch) -> bool {
        with_lanes!(|simd| self.write_hllc(simd, direction, states, fluxes));
        true
    }
}

impl Gas {
    /// The waves are sound to the left, entropy, sound to the right, and shear.
    #[inline(always)]
    fn write_eigenvectors<S: Simd>(self, simd: S, axis: usize, states: &Batch, vectors: &mut Eigenvectors) {
        let (lines, none, one) = (self.lines(axis), splat(simd, 0.0), splat(simd, 1.0));
        let states = states.read();
        for point in states.vectors(simd) {
            let state = self.state(simd, states.load_all(simd, lines, point));
            let (v, w, c) =
                (state.velocity, state.conserved[2] * state.per_mass, self.sound_speed(simd, &state));
            let (kinetic, enthalpy) =
                (v.mul_add(v, w * w) * 0.5, (state.conserved[3] + state.pressure) * state.per_mass);
            let slowness = splat(simd, 0.5) / c;
            let b = slowness * slowness * (2.0 * (self.gamma - 1.0));
            let left = [
                [b * kinetic + v * slowness, -b * v - slowness, -b * w, b],
                [one - b * kinetic * 2.0, b * v * 2.0, b * w * 2.0, b * -2.0],
                [b * kinetic - v * slowness, slowness - b * v, -b * w, b],
                [-w, none, one, none],
            ];
            let right = [
                [one, v - c, w, enthalpy - v * c],
                [one, v, w, kinetic],
                [one, v + c, w, enthalpy + v * c],
                [none, none, one, w],
            ];
            vectors.store(simd, point, lines, [left, right]);
        }
    }

    /// Zhang and Shu's scaling (2010): first for the density, and then for the pressure, which is concave.
    #[inline(always)]
    fn keep_positive<S: Simd>(self, simd: S, means: &Batch, points: &[Batch], fractions: &mut [f64]) {
        let (lines, means) = (self.lines(0), means.read());
        for cell in means.vectors(simd) {
            let mean = self.state(simd, means.load_all(simd, lines, cell));
            let (mut density, mut pressure) = (mean.conserved[0], mean.pressure);
            for points in points {
                density = smaller(density, points.read().load(simd, 0, cell));
            }
            let first = fraction_above_floor(simd, mean.conserved[0], density);
            for points in points {
                let mut scaled = points.read().load_all(simd, lines, cell);
                for n in 0..4 {
                    scaled[n] = (scaled[n] - mean.conserved[n]).mul_add(first, mean.conserved[n]);
                }
                pressure = smaller(pressure, self.state(simd, scaled).pressure);
            }
            store(
                simd,
                &mut fractions[cell..],
                0,
                first * fraction_above_floor(simd, mean.pressure, pressure),
            );
        }
    }

    /// As in Toro's Riemann Solvers and Numerical Methods for Fluid Dynamics, section 10.4, with Davis's speeds.
    #[inline(always)]
    fn write_hllc<S: Simd>(
        self,
        simd: S,
        Direction { axis, mesh_speed }: Direction,
        states: &[Batch; 2],
        fluxes: &mut Batch,
    ) {
        let (lines, states, mut fluxes) =
            (self.lines(axis), states.each_ref().map(Batch::read), fluxes.write());
        for point in states[0].vectors(simd) {
            let left = self.state(simd, states[0].load_all(simd, lines, point));
            let right = self.state(simd, states[1].load_all(simd, lines, point));
            let (c_left, c_right) = (self.sound_speed(simd, &left), self.sound_speed(simd, &right));
            // Each is NaN if its own side's state is not admissible.
            let slowest = smaller(left.velocity - c_left, right.velocity - c_right);
            let fastest = larger(right.velocity + c_right, left.velocity + c_left);
            let swept = [
                left.conserved[0] * (slowest - left.velocity),
                right.conserved[0] * (fastest - right.velocity),
            ];
            let contact = (right.pressure - left.pressure
                + (swept[0] * left.velocity - swept[1] * right.velocity))
                / (swept[0] - swept[1]);

            let is_left = contact.simd_ge(mesh_speed);
            let mut own = State::<S> {
                conserved: left.conserved,
                per_mass: is_left.select(left.per_mass, right.per_mass),
                velocity: is_left.select(left.velocity, right.velocity),
                pressure: is_left.select(left.pressure, right.pressure),
            };
            for n in 0..4 {
                own.conserved[n] = is_left.select(left.conserved[n], right.conserved[n]);
            }
            let (wave, swept) = (is_left.select(slowest, fastest), is_left.select(swept[0], swept[1]));
            let none = splat(simd, 0.0);
            let speed = is_left.select(smaller(wave - mesh_speed, none), larger(wave - mesh_speed, none));
            let per_width = splat(simd, 1.0) / (wave - contact);
            let (density, work) =
                (swept * per_width, (contact - own.velocity) * swept.mul_add(contact, own.pressure));
            let compression = density * own.per_mass;
            let star = [
                density,
                density * contact,
                own.conserved[2] * compression,
                own.conserved[3].mul_add(compression, work * per_width),
            ];
            let mut flux = own.flux(mesh_speed);
            for n in 0..4 {
                flux[n] = (star[n] - own.conserved[n]).mul_add(speed, flux[n]);
            }
            fluxes.store_all(simd, lines, point, flux);
        }
    }
}

/// The θ for which mean + θ (least − mean) is at the floor, or 1 if `least` is above it.
#[inline(always)]
fn fraction_above_floor<S: Simd>(simd: S, mean: Lanes<S>, least: Lanes<S>) -> Lanes<S> {
    least.simd_lt(mean * FLOOR).select(mean * (1.0 - FLOOR) / (mean - least), splat(simd, 1.0))
}
