//! Where a row of paths starts, and what it follows.

use eldg_mesh::lanes::*;

use super::{Points, Velocity};

/// The velocity that points follow.
#[derive(Clone, Copy)]
pub(super) struct Guide<'a> {
    pub(super) velocity: &'a dyn Velocity,
    /// Turns each component into a drift.
    pub(super) scale: [f64; 2],
}

/// The points `(x[i] + shift, y)` in grid units.
pub(super) struct Starts<'a> {
    pub(super) x: &'a [f64],
    pub(super) shift: f64,
    pub(super) y: f64,
    pub(super) on_grid: bool,
}

impl Starts<'_> {
    /// Puts the points at these offsets from the starts.
    pub(super) fn place(&self, offsets: [&[f64]; 2], points: &mut Points) {
        let count = self.x.len();
        with_lanes!(|_simd| {
            let (x, y) = (&mut points.x[..count], &mut points.y[..count]);
            let (dx, dy) = (&offsets[0][..count], &offsets[1][..count]);
            for i in 0..count {
                x[i] = self.x[i] + self.shift + dx[i];
                y[i] = self.y + dy[i];
            }
        });
    }
}
