//! Polygons cut to the reference triangle, by Sutherland and Hodgman's method, and their moments.

use eldg_mesh::element::triangle::depths;
use eldg_mesh::triangulation::Point;
use eldg_mesh::triangulation::plane::{between, bounds, cross};
use eldg_mesh::{Frame, Triangles};

/// Each of three cuts adds at most half as many corners again to the four of a quadrilateral.
const MAX_CORNERS: usize = 13;

/// ∫ ξᵃ ηᵇ as `[a][b]`, for a + b up to twice the degree.
pub(super) type Moments = [[f64; 7]; 7];

/// Storage for cutting polygons.
#[derive(Default)]
pub(super) struct Clipper([[Point; MAX_CORNERS]; 2]);

impl Clipper {
    /// The part of a triangle or a quadrilateral that lies in the reference triangle. Every point keeps its winding
    /// number, so the polygon may be clockwise or cross itself.
    #[inline(always)]
    pub(super) fn clip<const CORNERS: usize>(&mut self, polygon: [Point; CORNERS]) -> &[Point] {
        let (mut inside, mut outside) = ([false; 3], [false; 3]);
        for corner in polygon {
            for (edge, depth) in depths(corner).into_iter().enumerate() {
                (inside[edge], outside[edge]) = (inside[edge] | (depth > 0.0), outside[edge] | (depth < 0.0));
            }
        }
        if inside != [true; 3] {
            return &[];
        }
        let ([from, to], mut count) = (&mut self.0, CORNERS);
        let (mut from, mut to) = (from, to);
        from[..CORNERS].copy_from_slice(&polygon);
        for edge in 0..3 {
            if outside[edge] {
                let mut kept = 0;
                let keep = |corner| (to[kept], kept) = (corner, kept + 1);
                cut(&from[..count], |corner| depths(corner)[edge], keep);
                (from, to, count) = (to, from, kept);
            }
        }
        &from[..count]
    }
}

/// Calls `keep` with the corners of the part of a polygon where an affine function is not negative.
#[inline(always)]
pub(super) fn cut(polygon: &[Point], depth: impl Fn(Point) -> f64, mut keep: impl FnMut(Point)) {
    let Some(mut last) = polygon.last().map(|&corner| (corner, depth(corner))) else { return };
    for &corner in polygon {
        let next = (corner, depth(corner));
        if (last.1 < 0.0) != (next.1 < 0.0) {
            keep(between(last.0, corner, last.1 / (last.1 - next.1)));
        }
        if next.1 >= 0.0 {
            keep(corner);
        }
        last = next;
    }
}

/// a! b! / (a + b + 2)!, which are the moments of the reference triangle.
pub(super) const WHOLE: Moments = {
    const FACTORIALS: [f64; 9] = [1.0, 1.0, 2.0, 6.0, 24.0, 120.0, 720.0, 5040.0, 40320.0];
    let (mut moments, mut entry) = ([[0.0; 7]; 7], 0);
    while entry < 49 {
        let (a, b) = (entry / 7, entry % 7);
        if a + b < 7 {
            moments[a][b] = FACTORIALS[a] * FACTORIALS[b] / FACTORIALS[a + b + 2];
        }
        entry += 1;
    }
    moments
};

/// The signed moments of total degree below `K`, as a sum over the triangles between the origin and each side.
///
/// For the side from p to q, they are (p × q) [`WHOLE`] times the coefficients of 1 / ((1 − p·z)(1 − q·z)).
#[inline(always)]
pub(super) fn moments<const K: usize>(polygon: &[Point]) -> Moments {
    let mut sums = Moments::default();
    let Some(mut p) = polygon.last().copied() else { return sums };
    for &q in polygon {
        let mut series = Moments::default();
        series[0][0] = cross(p, q);
        for [x, y] in [p, q] {
            by_degree!(K, |a, b| {
                if a > 0 {
                    series[a][b] += x * series[a.saturating_sub(1)][b];
                }
                if b > 0 {
                    series[a][b] += y * series[a][b.saturating_sub(1)];
                }
            });
        }
        by_degree!(K, |a, b| { sums[a][b] += series[a][b] });
        p = q;
    }
    by_degree!(K, |a, b| { sums[a][b] *= WHOLE[a][b] });
    sums
}

/// Runs a block for each pair of powers whose sum is below a constant, written out so that no array is in memory.
macro_rules! by_degree {
    ($limit:expr, |$a:ident, $b:ident| $body:block) => {
        by_degree!(@ $limit, $a, $b, $body, 0 1 2 3 4 5 6)
    };
    (@ $limit:expr, $a:ident, $b:ident, $body:block, $($first:literal)*) => {
        $(by_degree!(@@ $limit, $a, $b, $body, $first, 0 1 2 3 4 5 6);)*
    };
    (@@ $limit:expr, $a:ident, $b:ident, $body:block, $first:literal, $($second:literal)*) => {
        $(if const { $first + $second < $limit } {
            let ($a, $b) = (usize::min($first, $limit), usize::min($second, $limit));
            $body
        })*
    };
}
pub(super) use by_degree;

/// Each cell that a triangle overlaps, with the fraction of the triangle that lies in it.
pub fn overlaps(triangles: &Triangles, corners: [Point; 3]) -> Vec<(usize, f64)> {
    let (frame, mut near, mut clipper) = (Frame::new(corners), Vec::new(), Clipper::default());
    triangles.locator.cells_in(bounds(corners), &mut near);
    let fraction = |cell: usize| {
        let part = clipper.clip(triangles.corners(cell).map(|corner| frame.place(corner)));
        (cell, 2.0 * moments::<1>(part)[0][0])
    };
    near.into_iter().map(fraction).filter(|overlap| overlap.1 > 1e-9).collect()
}
