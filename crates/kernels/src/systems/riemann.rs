//! The flux through a face, from the states on its two sides.

use eldg_mesh::lanes::*;

use super::batch::Batch;
use super::equations::{Direction, Equations};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RiemannSolver {
    Rusanov,
    /// Harten, Lax and van Leer's.
    Hll,
    /// The same with a contact wave, for a system that has one.
    Hllc,
}

impl RiemannSolver {
    pub(super) fn solve(
        self,
        equations: &dyn Equations,
        direction: Direction,
        states: &[Batch; 2],
        [fluxes, spare]: [&mut Batch; 2],
    ) {
        if self == Self::Hllc && equations.hllc(direction, states, fluxes) {
            return;
        }
        for (states, results) in states.iter().zip([&mut *fluxes, &mut *spare]) {
            equations.flux(direction, states, results);
            equations.speeds(direction.axis, states, results);
        }
        let count = equations.count();
        with_lanes!(|simd| {
            let (states, mut fluxes, spare) =
                (states.each_ref().map(Batch::read), fluxes.write(), spare.read());
            for point in fluxes.vectors(simd) {
                let left = fluxes.load_all(simd, [count, count + 1], point);
                let right = spare.load_all(simd, [count, count + 1], point);
                // Each is NaN if its own side's state is not admissible.
                let mut slowest =
                    smaller(smaller(left[0], right[0]) - direction.mesh_speed, splat(simd, 0.0));
                let mut fastest = larger(larger(right[1], left[1]) - direction.mesh_speed, splat(simd, 0.0));
                if self == Self::Rusanov {
                    (slowest, fastest) = (smaller(slowest, -fastest), larger(fastest, -slowest));
                }
                // With no waves at all, the flux is the mean of the two.
                let of_left =
                    (fastest - slowest).simd_eq(0.0).select(splat(simd, 0.5), fastest / (fastest - slowest));
                for n in 0..count {
                    // In this form, rounding takes no mass out of an empty cell.
                    let from_left =
                        states[0].load(simd, n, point).mul_add(-slowest, fluxes.load(simd, n, point));
                    let from_right =
                        states[1].load(simd, n, point).mul_add(-fastest, spare.load(simd, n, point));
                    fluxes.store(
                        simd,
                        n,
                        point,
                        from_left.mul_add(of_left, from_right * (splat(simd, 1.0) - of_left)),
                    );
                }
            }
        })
    }
}
