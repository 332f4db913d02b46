//! Size sources: points that need short edges, and so limit the size nearby.

use crate::triangulation::plane::{bounds, distance};
use crate::triangulation::topology::Point;

/// How fast the size may grow with the distance from a source. Faster growth gives fewer but worse triangles.
pub(super) const GRADING: f64 = 0.25;
/// The most sources in a leaf of the tree.
const LEAF: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Source {
    pub(super) point: Point,
    pub(super) size: f64,
}

/// The bounding box of some sources, and their smallest size.
#[derive(Clone, Copy, Default)]
struct Summary {
    bounds: [Point; 2],
    min_size: f64,
}

/// A k-d tree. Node n has the children 2n + 1 and 2n + 2, each with half of its sources.
#[derive(Default)]
pub(super) struct Sources {
    sources: Vec<Source>,
    nodes: Vec<Summary>,
}

impl Sources {
    pub(super) fn add(&mut self, more: Vec<Source>) {
        self.sources.extend(more);
        self.nodes = vec![Summary::default(); 2 * self.sources.len().div_ceil(LEAF).next_power_of_two()];
        build(&mut self.nodes, 0, &mut self.sources);
    }

    /// The least of `size` and of what each source allows at a point.
    pub(super) fn limit(&self, point: Point, size: f64) -> f64 {
        if self.sources.is_empty() { size } else { self.search(0, &self.sources, point, size) }
    }

    fn lower_bound(&self, node: usize, point: Point) -> f64 {
        let Summary { bounds: [low, high], min_size } = self.nodes[node];
        min_size + GRADING * distance(point, [0, 1].map(|c| point[c].max(low[c]).min(high[c])))
    }

    fn search(&self, node: usize, sources: &[Source], point: Point, mut size: f64) -> f64 {
        if sources.len() <= LEAF {
            let allowed = sources.iter().map(|source| source.size + GRADING * distance(point, source.point));
            return allowed.fold(size, f64::min);
        }
        let (lower, upper) = sources.split_at(sources.len() / 2);
        let mut halves = [(2 * node + 1, lower), (2 * node + 2, upper)]
            .map(|(child, sources)| (self.lower_bound(child, point), child, sources));
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        for (bound, child, sources) in halves {
            if bound < size {
                size = self.search(child, sources, point, size);
            }
        }
        size
    }
}

fn build(nodes: &mut [Summary], node: usize, sources: &mut [Source]) {
    let [low, high] = bounds(sources.iter().map(|source| source.point));
    let min_size = sources.iter().map(|source| source.size).fold(f64::INFINITY, f64::min);
    nodes[node] = Summary { bounds: [low, high], min_size };
    if sources.len() > LEAF {
        let (axis, middle) = (usize::from(high[1] - low[1] > high[0] - low[0]), sources.len() / 2);
        sources.select_nth_unstable_by(middle, |a, b| a.point[axis].total_cmp(&b.point[axis]));
        let (lower, upper) = sources.split_at_mut(middle);
        build(nodes, 2 * node + 1, lower);
        build(nodes, 2 * node + 2, upper);
    }
}
