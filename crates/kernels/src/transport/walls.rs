//! Walls that the flow runs along. The velocity across them is made exactly zero, so that no mass is lost to rounding.

use eldg_mesh::lanes::*;
use eldg_mesh::{Boundary, Grid, Side};

use super::Batch;

/// Each wall's grid coordinate, as `[direction][low or high]`. Where there is none, it is infinitely far.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Walls([[f64; 2]; 2]);

/// What a velocity is beyond its walls.
#[derive(Clone, Copy, PartialEq)]
pub enum Beyond {
    Continued,
    /// A DG field. At a point of the grid, its mean over the cells that meet counts those zeros too.
    Zero,
}

/// A point this far inside a high wall, in cells, is still in the last cell after rounding.
const JUST_INSIDE: f64 = 1e-8;
/// Points are taken this many at a time, so that their marks fit on the stack.
const CHUNK: usize = 1024;

impl Walls {
    pub const NONE: Self = Self([[f64::NEG_INFINITY, f64::INFINITY]; 2]);

    /// The mesh's walls, except those that the flow passes through.
    pub fn new(mesh: &Grid, is_passed: impl Fn(Side) -> bool) -> Self {
        let mut walls = Self::NONE;
        for (side, _) in mesh.sides().filter(|&(side, kind)| kind == Boundary::Wall && !is_passed(side)) {
            walls.0[side.direction][usize::from(side.is_high)] = mesh.grid_line(side);
        }
        walls
    }

    /// Fills the batch by `evaluate`, with the points beyond a wall moved onto it.
    #[inline(always)]
    pub fn evaluate(self, beyond: Beyond, batch: Batch, evaluate: &dyn Fn(Batch)) {
        if self == Self::NONE { evaluate(batch) } else { self.evaluate_within(beyond, batch, evaluate) }
    }

    fn evaluate_within(self, beyond: Beyond, batch: Batch, evaluate: &dyn Fn(Batch)) {
        let Batch { x, y, a, b, on_grid } = batch;
        let inset = if beyond == Beyond::Zero && !on_grid { JUST_INSIDE } else { 0.0 };
        let along = if beyond == Beyond::Zero && on_grid { 2.0 } else { 1.0 };
        let places = x.chunks_mut(CHUNK).zip(y.chunks_mut(CHUNK));
        for ((x, y), (a, b)) in places.zip(a.chunks_mut(CHUNK).zip(b.chunks_mut(CHUNK))) {
            // For each direction and vector of points, the lanes that are on a wall.
            let mut on_wall = [[0_u8; CHUNK / 2]; 2];
            let lanes = with_lanes!(|simd| {
                for ((places, [low, high]), on_wall) in
                    [&mut *x, &mut *y].into_iter().zip(self.0).zip(&mut on_wall)
                {
                    for (places, on_wall) in places.chunks_exact_mut(width(simd)).zip(on_wall) {
                        let place = load(simd, places, 0);
                        *on_wall = (place.simd_le(low) | place.simd_ge(high)).to_bitmask() as u8;
                        let clamped = larger(splat(simd, low), smaller(place, splat(simd, high - inset)));
                        store(simd, places, 0, clamped);
                    }
                }
                width(simd)
            });
            evaluate(Batch { x, y, a, b, on_grid });
            let (vectors, velocity) = (a.len() / lanes, [a, b]);
            for (c, on_wall) in on_wall.iter().enumerate() {
                for (vector, &marks) in
                    on_wall[..vectors].iter().enumerate().filter(|(_, marks)| **marks != 0)
                {
                    for lane in (0..lanes).filter(|lane| marks >> lane & 1 == 1) {
                        velocity[c][vector * lanes + lane] = 0.0;
                        velocity[1 - c][vector * lanes + lane] *= along;
                    }
                }
            }
        }
    }
}
