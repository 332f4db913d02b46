//! Improves a mesh's quality, by smoothing its inner vertices and flipping its edges in turn.

use super::delaunay::Vertex;
use crate::triangulation::assemble::neighbours;
use crate::triangulation::plane::{area, centroid, distance, minus, moved, quality};
use crate::triangulation::topology::{Across, Point};

/// Each round is some sweeps of smoothing, and one of flips. More of either trade meshing time for quality.
const ROUNDS: usize = 3;
const SWEEPS: usize = 3;
/// A move may lower the worst quality round a vertex, but not below this.
const GOOD_QUALITY: f64 = 0.9;
/// A move of less than this fraction of the size is skipped, so that smoothing stops where it has converged.
const MIN_MOVE: f64 = 0.01;
/// A triangle is widened if its [`width`] is less than this fraction of its size.
const MIN_WIDTH: f64 = 0.87;
/// Keeps widening from stretching an edge to over this many times the size.
const MAX_LENGTH: f64 = 1.3;
/// The trial step of each pass of widening, relative to the size.
const WIDENING_STEPS: [f64; 5] = [0.05, 0.04, 0.03, 0.02, 0.01];

/// The first `fixed` vertices stay where they are.
pub(super) fn improve(
    vertices: &mut [Vertex],
    triangles: &mut [[u32; 3]],
    fixed: usize,
) -> Result<(), String> {
    let points: Vec<Point> = vertices.iter().map(|vertex| vertex.point).collect();
    let mut across = neighbours(&points, triangles)?;
    let mut is_active = vec![true; vertices.len()];
    for _ in 0..ROUNDS {
        let stars = Stars::new(vertices.len(), triangles);
        for _ in 0..SWEEPS {
            for index in fixed..vertices.len() {
                if std::mem::take(&mut is_active[index]) && relax(vertices, index, stars.of(index)) {
                    stars.of(index).iter().for_each(|&[next, _]| is_active[next as usize] = true);
                }
            }
        }
        for (cell, edge) in (0..triangles.len()).flat_map(|cell| [(cell, 0), (cell, 1), (cell, 2)]) {
            if let Some(corners) = flip_if_better(vertices, triangles, &mut across, cell, edge) {
                corners.into_iter().for_each(|corner| is_active[corner as usize] = true);
            }
        }
    }
    widen_smallest(vertices, triangles, fixed);
    Ok(())
}

/// For each vertex, the far edges of the triangles round it.
struct Stars {
    starts: Vec<usize>,
    edges: Vec<[u32; 2]>,
}

impl Stars {
    fn new(count: usize, triangles: &[[u32; 3]]) -> Self {
        let mut starts = vec![0; count + 1];
        triangles.as_flattened().iter().for_each(|&corner| starts[corner as usize] += 1);
        (0..count).for_each(|index| starts[index + 1] += starts[index]);
        let mut edges = vec![[0; 2]; 3 * triangles.len()];
        for [corner, b, c] in triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]) {
            starts[corner as usize] -= 1;
            edges[starts[corner as usize]] = [b, c];
        }
        Self { starts, edges }
    }

    fn of(&self, vertex: usize) -> &[[u32; 2]] {
        &self.edges[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

/// Moves a vertex to the mean of its triangles' centroids, each weighted by its area over the target area. This evens
/// out sizes as well as shapes. Returns whether it moved.
fn relax(vertices: &mut [Vertex], index: usize, star: &[[u32; 2]]) -> bool {
    let Vertex { point, size } = vertices[index];
    let (mut shift, mut total) = ([0.0; 2], 0.0);
    for [b, c] in star.iter().map(|edge| edge.map(|end| vertices[end as usize])) {
        let (corners, sizes) = ([point, b.point, c.point], size + b.size + c.size);
        let weight = area(corners) / (sizes * sizes);
        (shift, total) = (moved(shift, minus(centroid(corners), point), weight), total + weight);
    }
    // The centroids move by a third as much as the vertex, so their fixed point is 1.5 times as far.
    let target = moved(point, shift, 1.5 / total);
    let worst = |centre: Point| {
        star.iter().map(|edge| quality(with_centre(vertices, centre, edge))).fold(GOOD_QUALITY, f64::min)
    };
    let is_no_worse = |after: f64| after == GOOD_QUALITY || after >= worst(point);
    let is_better = distance(point, target) > MIN_MOVE * size && is_no_worse(worst(target));
    if is_better {
        vertices[index].point = target;
    }
    is_better
}

fn with_centre(vertices: &[Vertex], centre: Point, &[b, c]: &[u32; 2]) -> [Point; 3] {
    [centre, vertices[b as usize].point, vertices[c as usize].point]
}

/// The smallest inscribed circle sets the time step. This enlarges it, by a compass search on the corners of the
/// smallest triangles.
fn widen_smallest(vertices: &mut [Vertex], triangles: &[[u32; 3]], fixed: usize) {
    const COMPASS: [Point; 4] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
    let stars = Stars::new(vertices.len(), triangles);
    let is_small = |vertices: &[Vertex], triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| vertices[corner as usize]);
        width([a.point, b.point, c.point]) < MIN_WIDTH * (a.size + b.size + c.size) / 3.0
    };
    let mut small: Vec<[u32; 3]> = triangles.to_vec();
    for step in WIDENING_STEPS {
        small.retain(|triangle| is_small(vertices, triangle));
        for index in
            small.as_flattened().iter().map(|&corner| corner as usize).filter(|&index| index >= fixed)
        {
            let Vertex { point, size } = vertices[index];
            let worst = |centre: Point| {
                let triangles = stars.of(index).iter().map(|edge| with_centre(vertices, centre, edge));
                triangles.map(|corners| merit(corners, size)).fold(f64::INFINITY, f64::min)
            };
            let trials = COMPASS.map(|direction| moved(point, direction, step * size));
            let rated = trials.into_iter().chain([point]).map(|place| (worst(place), place));
            vertices[index].point =
                rated.max_by(|one, other| one.0.total_cmp(&other.0)).map_or(point, |best| best.1);
        }
    }
}

/// The least of three measures, each 1 where it is just good enough. Widening must not spoil a shape or stretch an edge.
fn merit(corners: [Point; 3], size: f64) -> f64 {
    let length = distance(corners[0], corners[1]);
    (width(corners) / (MIN_WIDTH * size)).min(quality(corners) / GOOD_QUALITY).min(MAX_LENGTH * size / length)
}

/// The side of the equilateral triangle with the same inscribed circle. It is negative for a clockwise triangle.
fn width([a, b, c]: [Point; 3]) -> f64 {
    48.0_f64.sqrt() * area([a, b, c]) / (distance(a, b) + distance(b, c) + distance(c, a))
}

/// Swaps the diagonal of two triangles if that improves the worse one, and then returns their four corners.
fn flip_if_better(
    vertices: &[Vertex],
    triangles: &mut [[u32; 3]],
    across: &mut [[Across; 3]],
    cell: usize,
    edge: usize,
) -> Option<[u32; 4]> {
    let Across::Cell { cell: other, edge: other_edge } = across[cell][edge] else { return None };
    let (other, other_edge) = (Some(other as usize).filter(|&other| other > cell)?, usize::from(other_edge));
    let [a, b, c] = [0, 1, 2].map(|k| triangles[cell][(edge + k) % 3]);
    let d = triangles[other][(other_edge + 2) % 3];
    let worse = |pair: [[u32; 3]; 2]| {
        let [one, other] =
            pair.map(|triangle| quality(triangle.map(|corner| vertices[corner as usize].point)));
        one.min(other)
    };
    let flipped = [[c, a, d], [d, b, c]];
    if worse(flipped) <= worse([[a, b, c], [b, a, d]]) {
        return None;
    }
    let [bc, ca] = [1, 2].map(|k| across[cell][(edge + k) % 3]);
    let [ad, db] = [1, 2].map(|k| across[other][(other_edge + k) % 3]);
    [triangles[cell], triangles[other]] = flipped;
    let diagonal = Across::Cell { cell: other as u32, edge: 2 };
    for (cell, edge, beyond) in
        [(cell, 0, ca), (cell, 1, ad), (cell, 2, diagonal), (other, 0, db), (other, 1, bc)]
    {
        across[cell][usize::from(edge)] = beyond;
        if let Across::Cell { cell: neighbour, edge: back } = beyond {
            across[neighbour as usize][usize::from(back)] = Across::Cell { cell: cell as u32, edge };
        }
    }
    Some([a, b, c, d])
}
