//! Finds the loops of the boundary by marching squares on a quadtree.
//!
//! A square is split until the boundary crosses it once and nearly straight, or interval arithmetic shows that it does
//! not cross at all. If a split shows two crossings of a side, the square beyond that side is split too, so that
//! neighbours always agree and every loop closes.

use super::region::{Coverage, Region};
use super::request::MeshError;
use crate::triangulation::plane::{between, distance, moved, outward};
use crate::triangulation::topology::Point;

/// The root's width, in the squares' integer coordinates.
const ROOT: u64 = 1 << 48;
/// The condition is sampled everywhere at this spacing, since intervals do not show where it is undefined.
const MAX_WIDTH: u64 = ROOT >> 4;
/// The widest square that the boundary may cross. A second feature within such a square may be missed.
const MAX_CROSSED_WIDTH: u64 = ROOT >> 8;
/// How far the boundary may stray from its chord across a square, over the chord's length.
const FLATNESS: f64 = 0.1;
/// Bounds the splits that only intervals ask for. They never decide the seam of `x < 0 or x >= 0`.
const MAX_SPECULATIVE_SPLITS: usize = 20_000;
/// Bounds the memory for a boundary with endless detail.
const MAX_SQUARES: usize = 2_000_000;

/// The corners of a square, anticlockwise. Side k runs from corner k to corner k + 1.
const CORNERS: [[u64; 2]; 4] = [[0, 0], [1, 0], [1, 1], [0, 1]];

#[derive(Clone, Copy)]
struct Square {
    origin: [u64; 2],
    width: u64,
    is_inside: [bool; 4],
    /// The first of its four children, which are in the order of the corners.
    children: Option<u32>,
}

impl Square {
    fn corner(&self, corner: usize) -> [u64; 2] {
        [0, 1].map(|c| self.origin[c] + CORNERS[corner % 4][c] * self.width)
    }

    fn is_crossed(&self, side: usize) -> bool {
        self.is_inside[side] != self.is_inside[(side + 1) % 4]
    }

    /// Whether the boundary, with the inside to its left, comes in through this side.
    fn is_entry(&self, side: usize) -> bool {
        self.is_crossed(side) && self.is_inside[side]
    }

    /// At a saddle, this keeps the two inside corners apart.
    fn exit(&self, entry: usize) -> usize {
        (1..4).map(|back| (entry + 4 - back) % 4).find(|&side| self.is_crossed(side)).unwrap_or(entry)
    }
}

struct Quadtree<'a> {
    region: &'a Region<'a>,
    origin: Point,
    /// The length of one unit of the integer coordinates.
    step: f64,
    squares: Vec<Square>,
}

/// Closed polygons with their vertices on the boundary, and the inside to their left.
pub(super) fn loops(region: &Region) -> Result<Vec<Vec<Point>>, MeshError> {
    // The margins are irregular numbers, so that no line that a user types runs along the samples.
    let [[left, right], [bottom, top]] = region.rectangle;
    let longer = (right - left).max(top - bottom);
    let origin = [left - 0.013_717_421 * longer, bottom - 0.021_932_547 * longer];
    let root = Square { origin: [0, 0], width: ROOT, is_inside: [false; 4], children: None };
    let mut tree =
        Quadtree { region, origin, step: 1.041_421_356 * longer / ROOT as f64, squares: vec![root] };
    tree.refine()?;
    Ok(tree.march())
}

impl Quadtree<'_> {
    fn point(&self, place: [u64; 2]) -> Point {
        [0, 1].map(|c| self.origin[c] + place[c] as f64 * self.step)
    }

    /// The ends of a crossed side, the inside one first.
    fn bracket(&self, square: &Square, side: usize) -> [Point; 2] {
        let ends = if square.is_inside[side] { [side, side + 1] } else { [side + 1, side] };
        ends.map(|corner| self.point(square.corner(corner)))
    }

    fn refine(&mut self) -> Result<(), MeshError> {
        let (mut encloser, mut speculative, mut classified) = (self.region.encloser(), 0, 0);
        // Each is a square and one of its sides, whose neighbour must be split to see the same crossings.
        let mut mismatched: Vec<(Square, usize)> = Vec::new();
        while classified < self.squares.len() || !mismatched.is_empty() {
            let (mut to_split, mut crossed, mut undecided) = (Vec::new(), Vec::new(), Vec::new());
            for (index, square) in self.squares.iter().enumerate().skip(classified) {
                let extent = [0, 2].map(|corner| self.point(square.corner(corner)));
                match (0..4).filter(|&side| square.is_crossed(side)).count() {
                    _ if square.width as f64 * self.step < self.region.finest => {}
                    _ if square.width > MAX_WIDTH => to_split.push(index),
                    0 => match self.region.coverage(&mut encloser, extent) {
                        Coverage::Uniform => {}
                        Coverage::Unknown if square.width <= MAX_CROSSED_WIDTH => undecided.push(index),
                        Coverage::Unknown | Coverage::Mixed => to_split.push(index),
                    },
                    2 if square.width <= MAX_CROSSED_WIDTH => crossed.push(index),
                    _ => to_split.push(index),
                }
            }
            classified = self.squares.len();
            to_split.extend(self.bent(&crossed));
            if speculative + undecided.len() <= MAX_SPECULATIVE_SPLITS {
                speculative += undecided.len();
                to_split.extend(undecided);
            }
            mismatched.retain(|(square, side)| {
                let leaf = self.beyond(square, *side).filter(|&index| self.squares[index].children.is_none());
                to_split.extend(leaf);
                leaf.is_some()
            });
            to_split.sort_unstable();
            to_split.dedup();
            if self.squares.len() + 4 * to_split.len() > MAX_SQUARES {
                let square = self.squares[to_split[to_split.len() / 2]];
                return Err(self.region.too_thin(self.point(square.origin)));
            }
            self.split(&to_split, &mut mismatched)?;
        }
        Ok(())
    }

    /// Those of the `crossed` squares in which the boundary is not nearly straight.
    fn bent(&self, crossed: &[usize]) -> Vec<usize> {
        /// Enough to place a chord's ends far more exactly than [`FLATNESS`].
        const BISECTIONS: i32 = 14;
        let brackets = crossed.iter().flat_map(|&index| {
            let square = &self.squares[index];
            let entry = (0..4).find(|&side| square.is_entry(side)).unwrap_or(0);
            [entry, square.exit(entry)].map(|side| self.bracket(square, side))
        });
        let chords = self.region.bisect(brackets.collect(), BISECTIONS);
        let probes = chords.as_chunks().0.iter().flat_map(|&[a, b]| {
            [-FLATNESS, FLATNESS]
                .map(|offset| moved(between(a, b, 0.5), outward(a, b), offset * distance(a, b)))
        });
        let are_inside = self.region.contains(&probes.collect::<Vec<_>>());
        let results = crossed.iter().zip(are_inside.chunks(2));
        results.filter(|(_, sides)| *sides != [true, false]).map(|(&index, _)| index).collect()
    }

    fn split(&mut self, parents: &[usize], mismatched: &mut Vec<(Square, usize)>) -> Result<(), MeshError> {
        // The middle of each side, and the centre.
        const NEW_CORNERS: [[u64; 2]; 5] = [[1, 0], [2, 1], [1, 2], [0, 1], [1, 1]];
        let points = parents.iter().flat_map(|&index| {
            let Square { origin, width, .. } = self.squares[index];
            NEW_CORNERS.map(|offset| self.point([0, 1].map(|c| origin[c] + offset[c] * width / 2)))
        });
        let samples = self.region.sample(&points.collect::<Vec<_>>())?;
        for (&index, new) in parents.iter().zip(samples.chunks(NEW_CORNERS.len())) {
            let parent = self.squares[index];
            self.squares[index].children = Some(self.squares.len() as u32);
            for k in 0..4 {
                let mut is_inside = [parent.is_inside[k], new[k], new[4], new[(k + 3) % 4]];
                is_inside.rotate_right(k);
                let half = Square { width: parent.width / 2, ..parent };
                self.squares.push(Square { origin: half.corner(k), is_inside, ..half });
                if !parent.is_crossed(k) && new[k] != parent.is_inside[k] {
                    mismatched.push((parent, k));
                }
            }
        }
        Ok(())
    }

    /// The smallest neighbour across a side that is at least as wide as the square.
    fn beyond(&self, square: &Square, side: usize) -> Option<usize> {
        let ([x, y], width) = (square.origin, square.width);
        let [x, y] =
            [[x, y.wrapping_sub(width)], [x + width, y], [x, y + width], [x.wrapping_sub(width), y]][side];
        let mut index = 0;
        while let Square { children: Some(first), width: own, .. } = self.squares[index]
            && own > width
        {
            let (is_right, is_upper) = (x & (own / 2) != 0, y & (own / 2) != 0);
            index = first as usize + 2 * usize::from(is_upper) + usize::from(is_right != is_upper);
        }
        (x.max(y) < ROOT).then_some(index)
    }

    /// The leaf that the boundary enters when it leaves a square by this side.
    fn next_leaf(&self, square: &Square, exit: usize) -> Option<usize> {
        let (mut index, entry) = (self.beyond(square, exit)?, (exit + 2) % 4);
        while let Some(first) = self.squares[index].children {
            let along = [entry, (entry + 1) % 4].map(|child| first as usize + child);
            index = along.into_iter().find(|&child| self.squares[child].is_entry(entry))?;
        }
        Some(index)
    }

    fn march(&self) -> Vec<Vec<Point>> {
        let mut is_passed = vec![[false; 4]; self.squares.len()];
        let (mut brackets, mut ranges) = (Vec::new(), Vec::new());
        for (start, leaf) in self.squares.iter().enumerate().filter(|(_, square)| square.children.is_none()) {
            for side in (0..4).filter(|&side| leaf.is_entry(side)) {
                let (first, mut index, mut entry) = (brackets.len(), start, side);
                while !std::mem::replace(&mut is_passed[index][entry], true) {
                    let square = &self.squares[index];
                    let exit = square.exit(entry);
                    let Some(next) = self.next_leaf(square, exit) else { break };
                    (index, entry) = (next, (exit + 2) % 4);
                    brackets.push(match &self.squares[next] {
                        finer if finer.width < square.width => self.bracket(finer, entry),
                        _ => self.bracket(square, exit),
                    });
                }
                if brackets.len() > first {
                    ranges.push(first..brackets.len());
                }
            }
        }
        let points = self.region.crossings(brackets);
        ranges.into_iter().map(|range| points[range].to_vec()).collect()
    }
}
