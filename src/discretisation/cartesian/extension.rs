//! A given velocity on a padded grid.
//!
//! A formula is used as it is beyond the domain, if it stays finite, continuous and moderate there. Otherwise it is
//! extended by odd reflection about the nearest point b of the domain: a(b + d) = 2 a(b) − a(b − d). That keeps its
//! slope continuous, and so keeps third order.

use eldg_kernels::transport::{Batch, Points, Velocity};
use eldg_mesh::search::scattered_times;

use super::PaddedGrid;
use crate::problem::flow::Given;

/// A formula that jumps at the boundary by over this fraction of that speed is reflected too.
const MAX_JUMP: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(crate) struct Extension {
    origin: [f64; 2],
    /// The domain's grid coordinates; infinite in a periodic direction.
    ranges: [[f64; 2]; 2],
    pub(crate) is_reflected: bool,
}

/// A formula that exceeds this many times its largest speed in the domain is reflected, or it could outrun the ghost
/// cells.
const MAX_SPEED_RATIO: f64 = 3.0;
const CHUNK: usize = 256;

impl Extension {
    pub(crate) fn new(given: &Given, padding: &PaddedGrid, speeds: [f64; 2]) -> Self {
        let range = |axis: &eldg_mesh::Axis| match axis.is_periodic() {
            true => [f64::NEG_INFINITY, f64::INFINITY],
            false => [0.0, axis.cells as f64],
        };
        let ranges = [0, 1].map(|direction| range(padding.domain.axis(direction)));
        let mut extension = Self { origin: padding.origin, ranges, is_reflected: false };
        let times = scattered_times(given.duration(), 16);
        extension.is_reflected = !padding.is_empty()
            && (given.is_clamped
                || !times.iter().all(|&time| extension.is_usable_outside(given, padding, speeds, time)));
        extension
    }

    fn is_usable_outside(&self, given: &Given, padding: &PaddedGrid, speeds: [f64; 2], time: f64) -> bool {
        /// In cells. Values this near to either side of the boundary differ only if the formula jumps there.
        const OFFSET: f64 = 1e-6;
        let (mut points, speed) = (Points::new(4), speeds[0].max(speeds[1]));
        padding.ghosts().all(|cell| {
            let [far, other] = [[0.0; 2], [0.37, -0.41]].map(|place| padding.grid_point(cell, place));
            let nearest = [0, 1].map(|c| far[c].clamp(self.ranges[c][0], self.ranges[c][1]));
            let beside = |by: f64| [0, 1].map(|c| nearest[c] + by * (far[c] - nearest[c]).clamp(-1.0, 1.0));
            for (n, point) in [far, other, beside(OFFSET), beside(-OFFSET)].into_iter().enumerate() {
                [points.x[n], points.y[n]] = point;
            }
            points.evaluate(given, time, 4, false);
            [&points.a, &points.b].into_iter().take(padding.domain.dimensions).all(|values| {
                values[..2].iter().all(|value| value.abs() <= MAX_SPEED_RATIO * speed)
                    && (values[2] - values[3]).abs() <= MAX_JUMP * speed
            })
        })
    }
}

/// A velocity of the domain, in the coordinates of the padded grid.
pub(super) struct Extended<'a> {
    pub(super) given: &'a dyn Velocity,
    pub(super) extension: Extension,
}

impl Extended<'_> {
    fn reflect(&self, time: f64, Batch { x, y, a, b, on_grid }: Batch) {
        let mut mirrored = [[0.0; CHUNK]; 4];
        let [mirrored_x, mirrored_y, mirrored_a, mirrored_b] =
            mirrored.each_mut().map(|line| &mut line[..x.len()]);
        let pairs = [(&mut *x, &mut *mirrored_x), (&mut *y, &mut *mirrored_y)];
        for ((places, mirrored), [low, high]) in pairs.into_iter().zip(self.extension.ranges) {
            for (place, mirrored) in places.iter_mut().zip(mirrored) {
                let nearest = place.clamp(low, high);
                (*place, *mirrored) = (nearest, (2.0 * nearest - *place).clamp(low, high));
            }
        }
        self.given.evaluate(time, Batch { x, y, a, b, on_grid });
        self.given
            .evaluate(time, Batch { x: mirrored_x, y: mirrored_y, a: mirrored_a, b: mirrored_b, on_grid });
        for (values, mirrored) in [(a, mirrored_a), (b, mirrored_b)] {
            values.iter_mut().zip(mirrored).for_each(|(value, mirrored)| *value = 2.0 * *value - *mirrored);
        }
    }
}

impl Velocity for Extended<'_> {
    fn evaluate(&self, time: f64, Batch { x, y, a, b, on_grid }: Batch) {
        for (places, origin) in
            [&mut *x, &mut *y].into_iter().zip(self.extension.origin).filter(|(_, origin)| *origin != 0.0)
        {
            places.iter_mut().for_each(|place| *place -= origin);
        }
        if !self.extension.is_reflected {
            return self.given.evaluate(time, Batch { x, y, a, b, on_grid });
        }
        let places = x.chunks_mut(CHUNK).zip(y.chunks_mut(CHUNK));
        for ((x, y), (a, b)) in places.zip(a.chunks_mut(CHUNK).zip(b.chunks_mut(CHUNK))) {
            self.reflect(time, Batch { x, y, a, b, on_grid });
        }
    }
}
