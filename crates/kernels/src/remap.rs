//! The exact 1D remap: the moments of a piecewise polynomial on an interval, cell by cell.

use eldg_mesh::element::{Modes, basis, gauss};
use eldg_mesh::lanes::with_degree;

use crate::polynomial::{add_scaled, integral, value};

/// A point on a line. Its ξ is kept apart from its cell, so that it has all its digits on a long line.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// Counted on through periodic images.
    pub(crate) cell: isize,
    pub(crate) xi: f64,
}

/// An interval of this `length`, whose part on the line runs from `start` to `end`.
pub(crate) struct Interval {
    pub(crate) start: Position,
    pub(crate) end: Position,
    pub(crate) length: f64,
    /// The length before `start`, which lies beyond an open side.
    pub(crate) outside: f64,
}

/// ∫ u φₚ dx for p below `modes`, with φₚ stretched over the interval.
#[inline(always)]
pub(crate) fn moments(edges: &[f64], cells: &[Modes], modes: usize, interval: &Interval) -> Modes {
    with_degree!(modes - 1, |N| first_moments::<N>(edges, cells, interval))
}

/// With `N` known, the Gauss rule is unrolled and the higher modes are never computed.
#[inline(always)]
fn first_moments<const N: usize>(edges: &[f64], cells: &[Modes], interval: &Interval) -> Modes {
    let (&Interval { start, end, length, outside }, count) = (interval, cells.len());
    let mut i = if (start.cell as usize) < count { start.cell } else { start.cell.rem_euclid(count as isize) }
        as usize;
    let (mut moments, mut mass, mut covered, per_length) = ([0.0; 4], 0.0, outside, length.recip());
    for cell in start.cell..end.cell + 1 {
        let (u, width) = (&cells[i], edges[i + 1] - edges[i]);
        let from = if cell == start.cell { start.xi } else { -0.5 };
        let to = if cell == end.cell { end.xi } else { 0.5 };
        let piece = width * (to - from);
        for &(node, weight) in const { gauss(N) } {
            let part = weight * piece * value(u, from + (node + 0.5) * (to - from));
            add_scaled(&mut moments, part, &basis((covered + (node + 0.5) * piece) * per_length - 0.5));
        }
        // Differences of one antiderivative add up to the cell's mass, with no bias from the rounded Gauss weights.
        mass += width * (integral(u, to) - integral(u, from));
        (covered, i) = (covered + piece, if i + 1 == count { 0 } else { i + 1 });
    }
    moments[0] = mass;
    std::array::from_fn(|p| if p < N { moments[p] } else { 0.0 })
}
