//! One upstream side's part of ∮ Q dy, which the two cells beside it use with opposite signs.
//!
//! The side is walked through the grid from the cell of its first end to that of its last. It adds
//!
//! - ∫ Q dy for each piece between grid lines, exactly, by Gauss quadrature;
//! - at each vertical grid line, where Q starts again from zero, ∓ the moments of the column on the left
//!   from the first end's row up to the crossing.
//!
//! The ends' cells alone decide which lines are crossed, so a vertex on a grid line or a side along one is
//! no special case: rounding can move a crossing, but not lose it.

use eldg_mesh::element::gauss;
use eldg_mesh::lanes::*;
use eldg_mesh::{Continued, Row, RowMut};

use super::moments::{add_block, add_potential, add_shifted, add_strip, gather, monomials};
use super::quadrilateral::{Vector, along_by_constant, load_vector};
use super::{Square, store_modes};
use crate::transport::path::FOOT;

/// The sides that start at one row of vertices, and all run right or all run up.
pub(super) struct Sides<'a> {
    pub(super) j: usize,
    pub(super) count: usize,
    /// From a side's first vertex to its last: `[1, 0]` or `[0, 1]`.
    pub(super) direction: [usize; 2],
    /// Displacements of the first vertices, the last vertices and, for curved sides, the midpoints.
    pub(super) first: Row<'a>,
    pub(super) last: Row<'a>,
    pub(super) middle: Option<Row<'a>>,
}

/// Writes each side's integral, about the centre of the cell that holds its first end.
#[inline(always)]
pub(super) fn integrate<S: Simd, const N: usize>(
    simd: S,
    field: &Continued,
    sides: &Sides,
    integrals: &mut RowMut,
) {
    for i in (0..sides.count).step_by(width(simd)) {
        let first = load_vector(simd, sides.first.at(i), FOOT);
        let last = load_vector(simd, sides.last.at(i + sides.direction[0]), FOOT);
        let none = [zero(simd); 2];
        let curved = sides.middle.is_some();
        let mut curve = Curve::<S> { start: none, slope: none, inverse_slope: none, bend: none, curved };
        let (mut origin, mut last_cell) = ([counting(simd, i), splat(simd, sides.j as f64)], none);
        for c in 0..2 {
            let (first_whole, last_whole) = (first[c].floor(), last[c].floor());
            origin[c] += first_whole;
            last_cell[c] = last_whole - first_whole + sides.direction[c] as f64;
            curve.start[c] = first[c] - first_whole - 0.5;
            curve.slope[c] = last_cell[c] + (last[c] - last_whole - 0.5) - curve.start[c];
            if let Some(middle) = sides.middle {
                curve.bend[c] = (first[c] + last[c] - middle.at(i).load(simd, c) * 2.0) * 2.0;
                curve.slope[c] -= curve.bend[c];
            }
            curve.inverse_slope[c] = splat(simd, 1.0) / curve.slope[c];
        }
        let sum = [[zero(simd); N]; N];
        let mut walk = Walk::<S, N> { origin, cell: none, place: zero(simd), has_started: false, sum };
        let extrema = if curve.curved { curve.extrema(simd) } else { none };
        for leg in if curve.curved { 0..3 } else { 2..3 } {
            let (mut end, mut end_cell) = (splat(simd, 1.0), last_cell);
            if leg < 2 {
                end = extrema[leg];
                let turning = end.simd_gt(walk.place);
                if !turning.any_true() {
                    continue;
                }
                let point = curve.at(end);
                for c in 0..2 {
                    end_cell[c] = turning.select((point[c] + 0.5).floor(), walk.cell[c]);
                }
            }
            walk.follow(simd, field, &curve, end, end_cell);
        }
        store_modes::<S, N>(simd, integrals, i, &walk.sum);
    }
}

/// `start + slope s + bend s²` for s from 0 to 1, about the centre of the first cell.
struct Curve<S: Simd> {
    start: Vector<S>,
    slope: Vector<S>,
    /// A walk would otherwise wait for a division at each piece.
    inverse_slope: Vector<S>,
    bend: Vector<S>,
    curved: bool,
}

impl<S: Simd> Curve<S> {
    #[inline(always)]
    fn at(&self, s: Lanes<S>) -> Vector<S> {
        let mut point = self.start;
        for c in 0..2 {
            let mean_slope = if self.curved { self.bend[c].mul_add(s, self.slope[c]) } else { self.slope[c] };
            point[c] = mean_slope.mul_add(s, point[c]);
        }
        point
    }

    /// Where x and y turn back, in order; 0 for one that does not. Between them the path is monotone.
    #[inline(always)]
    fn extrema(&self, simd: S) -> Vector<S> {
        let mut extrema = self.start;
        for c in 0..2 {
            let s = self.slope[c] / (self.bend[c] * -2.0);
            extrema[c] = (s.simd_gt(0.0) & s.simd_lt(1.0)).select(s, zero(simd));
        }
        [smaller(extrema[0], extrema[1]), larger(extrema[0], extrema[1])]
    }

    /// The s at which coordinate `c` reaches `line` while moving in the direction of `sign`. May be NaN.
    #[inline(always)]
    fn crossing(&self, simd: S, c: usize, line: Lanes<S>, sign: Lanes<S>) -> Lanes<S> {
        let (distance, slope, bend) = (line - self.start[c], self.slope[c], self.bend[c]);
        if !self.curved {
            return distance * self.inverse_slope[c];
        }
        let root = larger(zero(simd), (bend * 4.0).mul_add(distance, slope * slope)).sqrt() * sign;
        // Of the two forms of a quadratic's root, the one without cancellation.
        let onward = (slope * sign).simd_gt(0.0);
        onward.select(distance * 2.0, root - slope) / onward.select(slope + root, bend * 2.0)
    }
}

struct Walk<S: Simd, const N: usize> {
    /// The grid cell of the side's first end.
    origin: Vector<S>,
    /// The current cell, counted from the origin.
    cell: Vector<S>,
    /// The current s.
    place: Lanes<S>,
    /// Until the first piece, the walk is in the origin and has no sum.
    has_started: bool,
    sum: Square<S, N>,
}

impl<S: Simd, const N: usize> Walk<S, N> {
    /// Walks a monotone stretch of the path, to s = `end` in `end_cell`.
    #[inline(always)]
    fn follow(&mut self, simd: S, field: &Continued, curve: &Curve<S>, end: Lanes<S>, end_cell: Vector<S>) {
        let (none, one) = (zero(simd), splat(simd, 1.0));
        let sign = [one.copysign(end_cell[0] - self.cell[0]), one.copysign(end_cell[1] - self.cell[1])];
        let rightward = sign[0].simd_gt(0.0);
        let mut walking = Mask::<S>::splat(simd, true);
        let mut came_from_right = !walking;
        while walking.any_true() {
            let (cell, from) = (self.cell, self.place);
            let lines_left = [cell[0].simd_ne(end_cell[0]), cell[1].simd_ne(end_cell[1])];
            let mut exit = [end; 2];
            for c in 0..2 {
                let s = curve.crossing(simd, c, sign[c].mul_add(0.5, cell[c]), sign[c]);
                exit[c] = lines_left[c].select(smaller(end, larger(from, s)), end);
            }
            let to = smaller(exit[0], exit[1]);
            let sideways = lines_left[0] & exit[0].simd_le(exit[1]);
            let vertically = lines_left[1] & !sideways;

            let grid_cell = [self.origin[0] + cell[0], self.origin[1] + cell[1]];
            let u = monomials::<S, N>(simd, &gather::<S, N>(simd, field, grid_cell, walking));
            let local = Curve::<S> { start: [curve.start[0] - cell[0], curve.start[1] - cell[1]], ..*curve };
            let mut piece = [[none; N]; N];
            let (middle, length) = ((from + to) * 0.5, to - from);
            if curve.curved {
                for &(node, weight) in const { gauss(2 * N) } {
                    let s = length.mul_add(node, middle);
                    let dy = curve.bend[1].mul_add(s + s, curve.slope[1]);
                    add_potential::<S, N>(simd, &mut piece, &u, local.at(s), dy * length * weight);
                }
            } else {
                let (centre, span) = (local.at(middle), [curve.slope[0] * length, curve.slope[1] * length]);
                for &(node, weight) in const { gauss(N) } {
                    let point = along_by_constant::<S>(centre, span, node);
                    add_potential::<S, N>(simd, &mut piece, &u, point, span[1] * weight);
                }
            }
            let leaves_right = sideways & rightward;
            let on_right_side = leaves_right | came_from_right;
            if on_right_side.any_true() {
                let eta = local.at(leaves_right.select(to, from))[1];
                add_strip::<S, N>(simd, &mut piece, &u, eta, on_right_side.select(-sign[0], none));
            }
            if self.has_started {
                add_shifted::<S, N>(&mut self.sum, piece, cell);
            } else {
                (self.sum, self.has_started) = (piece, true);
            }

            self.cell =
                [cell[0] + sideways.select(sign[0], none), cell[1] + vertically.select(sign[1], none)];
            let rows_passed = [[cell[0], none], [self.cell[0], cell[1]]];
            add_block::<S, N>(simd, &mut self.sum, field, self.origin, rows_passed, -1.0);
            self.place = to;
            came_from_right = sideways & !rightward;
            walking = sideways | vertically;
        }
    }
}
