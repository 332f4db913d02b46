//! The edges of second-order triangles.
//!
//! Gmsh curves the inner edges of a thin layer too, but ours are straight. A wall's whole bulge would then cut through
//! its triangle, or reach far beyond it, so it is flattened until it fits.

use crate::triangulation::Point;
use crate::triangulation::plane::{area, distance, distance_squared, dot, fraction_along, minus, outward};

/// Gmsh places nodes on a straight line or in a plane only to about this relative accuracy.
pub(super) const TOLERANCE: f64 = 1e-9;
/// The largest bulge, as a fraction of the triangle's height.
const MAX_BULGE: f64 = 0.25;

pub(super) struct CurvedEdge {
    /// Out of its triangle, at a quarter, a half and three quarters of the way.
    pub(super) bulge: [f64; 3],
    /// How far its middle was moved.
    pub(super) flattening: f64,
}

impl CurvedEdge {
    /// From its three nodes and its triangle's other corner. `None` if it is straight.
    pub(super) fn new([start, end, middle, apex]: [Point; 4]) -> Option<Self> {
        let area = area([start, end, apex]);
        let bulge = parabola([start, end, middle])?.map(|height| area.signum() * height);
        let mut allowed = MAX_BULGE * 2.0 * area.abs() / distance(start, end);
        if bulge[1] < 0.0 {
            // An inward curve leaves each corner at no more than half the slope of the straight edge there.
            let foot = fraction_along(apex, [start, end]);
            allowed *= 0.5 / foot.max(1.0 - foot);
        }
        let kept = (allowed / bulge[1].abs()).min(1.0);
        Some(Self { bulge: bulge.map(|height| kept * height), flattening: (1.0 - kept) * bulge[1].abs() })
    }
}

/// The bulges of a second-order edge, to the right of the way from `a` to `b`.
fn parabola([a, b, middle]: [Point; 3]) -> Option<[f64; 3]> {
    let height = dot(minus(middle, a), outward(a, b));
    let rounding = 16.0 * f64::EPSILON * (a[0].abs() + a[1].abs());
    if height.abs() <= TOLERANCE * distance(a, b) + rounding {
        return None;
    }
    // At the parameter t, the curve is over the fraction t + skew · t(1 − t) of the edge.
    let skew = (4.0 * dot(minus(middle, a), minus(b, a)) / distance_squared(a, b) - 2.0).clamp(-1.0, 1.0);
    Some([0.25, 0.5, 0.75].map(|fraction| {
        let t = 2.0 * fraction / (1.0 + skew + ((1.0 + skew) * (1.0 + skew) - 4.0 * skew * fraction).sqrt());
        4.0 * t * (1.0 - t) * height
    }))
}
