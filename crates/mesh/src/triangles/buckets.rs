//! Locates many points at once, from a uniform grid that holds a triangle for each of its squares.
//!
//! The points go through each step of the search together, which spares the processor a branch that it cannot predict.

use super::Triangles;
use crate::element::triangle::depths;
use crate::triangulation::plane::bounds;
use crate::triangulation::{Across, Point};

/// The squares for each triangle. With this many, most points of an even mesh lie in their square's triangle.
const SQUARES: f64 = 16.0;
/// A point this far outside a cell, in its own coordinates, is on its edge.
const ROUNDING: f64 = 1e-10;
/// A point this far beyond a cell's boundary edge is in a sliver or just past one, and so counts as in the cell.
const REACH: f64 = 0.1;
/// The steps from cell to cell that the points take together.
const STEPS: usize = 3;

pub struct Buckets {
    low: Point,
    /// The squares in unit length.
    scale: f64,
    /// The last column and the last row.
    last: [usize; 2],
    /// For each square, a triangle that holds its middle, or else one that is near it.
    cells: Vec<u32>,
    /// The cell across each edge of each cell. Across the boundary, that is the cell itself.
    neighbours: Vec<[u32; 3]>,
}

impl Buckets {
    /// The most points in one call of [`Self::locate`].
    pub const BATCH: usize = 256;

    pub fn new(triangles: &Triangles) -> Self {
        let [low, high] = bounds(triangles.points.iter().copied());
        let scale = (SQUARES * triangles.count() as f64 / ((high[0] - low[0]) * (high[1] - low[1]))).sqrt();
        let of_cell = |(cell, across): (usize, &[Across; 3])| {
            across.map(|across| if let Across::Cell { cell, .. } = across { cell } else { cell as u32 })
        };
        let (last, neighbours) = (
            [0, 1].map(|c| ((high[c] - low[c]) * scale) as usize),
            triangles.across.iter().enumerate().map(of_cell).collect(),
        );
        let mut buckets =
            Self { low, scale, last, cells: vec![0; (last[0] + 1) * (last[1] + 1)], neighbours };
        let mut best = vec![f32::NEG_INFINITY; buckets.cells.len()];
        for (cell, frame) in triangles.frames.iter().enumerate() {
            let [first, end] = bounds(triangles.corners(cell)).map(|corner| buckets.square(corner));
            for j in first[1].saturating_sub(1)..=last[1].min(end[1] + 1) {
                for i in first[0].saturating_sub(1)..=last[0].min(end[0] + 1) {
                    let middle = [low[0] + (i as f64 + 0.5) / scale, low[1] + (j as f64 + 0.5) / scale];
                    let (depth, square) = (shallowest(frame.place(middle)).1 as f32, j * (last[0] + 1) + i);
                    if depth > best[square] {
                        (best[square], buckets.cells[square]) = (depth, cell as u32);
                    }
                }
            }
        }
        buckets
    }

    #[inline(always)]
    fn square(&self, point: Point) -> [usize; 2] {
        [0, 1].map(|c| (((point[c] - self.low[c]) * self.scale) as u32 as usize).min(self.last[c]))
    }

    /// Finds each point's cell and its place there. A point that is well outside the mesh has no cell.
    pub fn locate(
        &self,
        triangles: &Triangles,
        x: &[f64],
        y: &[f64],
        found: &mut [(Option<u32>, [f64; 2]); Self::BATCH],
    ) {
        let (frames, mut count) = (&triangles.frames[..], x.len());
        let mut waiting = [(0, 0); Self::BATCH];
        for (n, (own, (&x, &y))) in waiting.iter_mut().zip(x.iter().zip(y)).enumerate() {
            let [i, j] = self.square([x, y]);
            *own = (n as u8, self.cells[j * (self.last[0] + 1) + i]);
        }
        for _ in 0..STEPS {
            for index in 0..std::mem::take(&mut count) {
                let (n, cell) = waiting[index];
                let place = frames[cell as usize].place([x[usize::from(n)], y[usize::from(n)]]);
                let (edge, depth) = shallowest(place);
                found[usize::from(n)] = (Some(cell), place);
                waiting[count] = (n, self.neighbours[cell as usize][edge]);
                count += 1 - usize::from(depth >= -ROUNDING);
            }
        }
        let mut near = 0;
        for &(n, next) in &waiting[..count] {
            let (point, (cell, place)) = ([x[usize::from(n)], y[usize::from(n)]], found[usize::from(n)]);
            let is_in_sliver = cell == Some(next)
                && shallowest(place).1 > -REACH
                && depths(place).iter().filter(|&&depth| depth >= -ROUNDING).count() == 2;
            if !is_in_sliver {
                // Where the triangles are far smaller than the squares, the last point is the better start.
                let own = triangles.locate(point, near);
                near = own.map_or(near, |own| own.0);
                found[usize::from(n)] = own.map_or((None, place), |(cell, place)| (Some(cell as u32), place));
            }
        }
    }
}

/// The edge that a place is least far inside of, and how far.
#[inline(always)]
fn shallowest(place: [f64; 2]) -> (usize, f64) {
    let [a, b, c] = depths(place);
    let least = if b < c { b } else { c };
    (usize::from(a >= least) << usize::from(b >= c), if a < least { a } else { least })
}
