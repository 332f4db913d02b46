//! Numbers a new mesh along a Hilbert curve, so that neighbours are near in memory.

use super::assemble::TaggedEdge;
use super::plane::{bounds, centroid};
use super::topology::{Point, Triangulation};

const BITS: u32 = 16;

impl Triangulation {
    /// Like [`Self::new`], but puts the triangles and the points in order first. Every index must be in range.
    /// Also gives each triangle's index in the list that was given.
    pub(super) fn along_hilbert_curve(
        points: &[Point],
        triangles: &[[u32; 3]],
        names: &[String],
        boundary: &[TaggedEdge],
    ) -> Result<(Self, Vec<usize>), String> {
        let [low, high] = bounds(triangles.as_flattened().iter().map(|&corner| points[corner as usize]));
        let scale = f64::from((1 << BITS) - 1) / (high[0] - low[0]).max(high[1] - low[1]);
        let mut order: Vec<_> = (0..triangles.len()).collect();
        order.sort_by_cached_key(|&index| {
            let centre = centroid(triangles[index].map(|corner| points[corner as usize]));
            hilbert_index([0, 1].map(|c| ((centre[c] - low[c]) * scale) as u32))
        });

        let mut triangles: Vec<_> = order.iter().map(|&index| triangles[index]).collect();
        let (mut ordered, mut numbers) = (Vec::with_capacity(points.len()), vec![None; points.len()]);
        for corner in triangles.as_flattened_mut() {
            let old = *corner as usize;
            *corner = *numbers[old].get_or_insert_with(|| {
                ordered.push(points[old]);
                ordered.len() as u32 - 1
            });
        }
        let renumbered = |edge: &TaggedEdge| {
            let [a, b] = edge.ends.map(|end| numbers[end as usize]);
            Some(TaggedEdge { ends: [a?, b?], ..*edge })
        };
        let boundary: Vec<_> = boundary.iter().filter_map(renumbered).collect();
        Ok((Self::new(ordered, triangles, names, &boundary)?, order))
    }
}

fn hilbert_index([mut x, mut y]: [u32; 2]) -> u32 {
    let mut index = 0;
    for bit in (0..BITS).rev() {
        let (right, upper) = (x >> bit & 1, y >> bit & 1);
        index = index << 2 | (3 * right) ^ upper;
        // The curve's lower quarters are mirror images of the whole, each in one diagonal.
        let (swap, invert) = ((upper ^ 1) * (x ^ y), ((upper ^ 1) & right) * u32::MAX);
        (x, y) = (x ^ swap ^ invert, y ^ swap ^ invert);
    }
    index
}
