//! Where the flow passes at speed a through a side that diffusion feels, the two meet in a layer ν / a thick, which
//! settles in a time ν / a². A step first carries and then diffuses, and a long one gets that layer wrong:
//!
//! - Where the flow runs into a fixed side or a wall, it thickens the layer to √(ν Δt).
//! - Where a jump enters, at the start or at a switch, it carries the jump away before a mass of ν / a times its height
//!   has diffused in.
//!
//! These errors fall too slowly with Δt for an estimate to tell them from space error, so `auto` follows rules.

use crate::equation::{Equation, Start};
use crate::flow::fastest_crossings;
use crate::mesh::{Boundary, Side, joined};

/// The largest a² Δt / ν against a side. It leaves an error of about 0.5% of the layer's height.
const SPREAD: f64 = 0.5;
/// The same for the first step of a jump.
const ENTRY: f64 = 0.1;
/// In a layer thinner than this share of a cell, what diffuses in does not show.
const THINNEST: f64 = 0.01;
/// A jump counts from this share of the range of the data and the boundary value.
const LEAST_JUMP: f64 = 1e-3;

/// Each is infinite if there is no such layer.
#[derive(Clone, Copy)]
pub(crate) struct LayerSteps {
    /// The longest step that keeps each layer's thickness, or keeps it within half a cell.
    pub(super) longest: f64,
    /// The step to take when a jump may have entered. Later ones may be as long as the time since then.
    pub(super) first: f64,
    /// The data and the boundary value differ where the flow enters.
    pub(super) starts_with_jump: bool,
}

impl LayerSteps {
    pub(super) const NONE: Self =
        Self { longest: f64::INFINITY, first: f64::INFINITY, starts_with_jump: false };

    pub(crate) fn new(start: &Start, equation: &dyn Equation) -> Self {
        let (&Start { mesh, end_time, .. }, nu, mut steps) = (start, start.terms.diffusion, Self::NONE);
        let Some(given) = equation.given().filter(|_| nu > 0.0) else { return steps };
        for (side, boundary) in mesh.sides() {
            let [inward, outward] = fastest_crossings(given, mesh, side, end_time);
            let cell = mesh.thickness_beside(side) * mesh.axis(side.direction).spacing();
            let is_in_the_way = match boundary {
                Boundary::Fixed | Boundary::Wall => true,
                Boundary::Open | Boundary::Periodic => false,
            };
            if is_in_the_way {
                steps.longest =
                    steps.longest.min((SPREAD * nu / outward.powi(2)).max((cell / 2.0).powi(2) / nu));
            }
            if boundary.takes_boundary_value() && inward > 0.0 && nu > THINNEST * cell * inward {
                steps.first = steps.first.min(ENTRY * nu / inward.powi(2));
                steps.starts_with_jump |= jumps_at(start, side);
            }
        }
        steps
    }
}

fn jumps_at(&Start { terms, mesh, end_time, data_range, boundary_range, .. }: &Start, side: Side) -> bool {
    let [low, high] = joined(data_range(), boundary_range);
    mesh.face_middles(side).map(|middle| mesh.position(middle)).any(|[x, y]| {
        // A value such as `t > 0` holds only just after the start.
        let held = terms.boundary_value.as_ref().map_or(0.0, |value| value.value(x, y, 1e-9 * end_time));
        (held - terms.initial.value(x, y, 0.0)).abs() > LEAST_JUMP * (high - low)
    })
}
