//! Evens out a mesh, by moving its inner vertices and flipping its edges in turn.

use super::delaunay::Vertex;
use crate::triangulation::assemble::neighbours;
use crate::triangulation::plane::{area, centroid, distance, minus, moved, quality};
use crate::triangulation::topology::{Across, Point};

const ROUNDS: usize = 3;
const SWEEPS: usize = 3;
/// A move may lower the worst quality round a vertex, but not below this.
const GOOD: f64 = 0.9;
/// A vertex stays if it would move by less than this fraction of its size.
const SETTLED: f64 = 0.005;

/// The first `fixed` vertices stay where they are.
pub(super) fn improve(
    vertices: &mut [Vertex],
    triangles: &mut [[u32; 3]],
    fixed: usize,
) -> Result<(), String> {
    let points: Vec<Point> = vertices.iter().map(|vertex| vertex.point).collect();
    let mut across = neighbours(&points, triangles)?;
    let mut is_restless = vec![true; vertices.len()];
    for _ in 0..ROUNDS {
        let stars = Stars::new(vertices.len(), triangles);
        for _ in 0..SWEEPS {
            for index in fixed..vertices.len() {
                if std::mem::take(&mut is_restless[index]) && relax(vertices, index, stars.of(index)) {
                    stars.of(index).iter().for_each(|&[next, _]| is_restless[next as usize] = true);
                }
            }
        }
        for (cell, edge) in (0..triangles.len()).flat_map(|cell| [(cell, 0), (cell, 1), (cell, 2)]) {
            if let Some(corners) = flip_if_better(vertices, triangles, &mut across, cell, edge) {
                corners.into_iter().for_each(|corner| is_restless[corner as usize] = true);
            }
        }
    }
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

/// Moves a vertex to the mean of its triangles' centroids, each weighted by its area over the wanted area. This evens
/// out sizes as well as shapes. Gives whether it moved.
fn relax(vertices: &mut [Vertex], index: usize, star: &[[u32; 2]]) -> bool {
    let Vertex { point, size } = vertices[index];
    let (mut shift, mut total) = ([0.0; 2], 0.0);
    for [b, c] in star.iter().map(|edge| edge.map(|end| vertices[end as usize])) {
        let (corners, sizes) = ([point, b.point, c.point], size + b.size + c.size);
        let weight = area(corners) / (sizes * sizes);
        (shift, total) = (moved(shift, minus(centroid(corners), point), weight), total + weight);
    }
    // The centroids move with the vertex by a third, so their mean falls short by that much.
    let target = moved(point, shift, 1.5 / total);
    let worst = |centre: Point| {
        let qualities = star
            .iter()
            .map(|&[b, c]| quality([centre, vertices[b as usize].point, vertices[c as usize].point]));
        qualities.fold(GOOD, f64::min)
    };
    let is_better = distance(point, target) > SETTLED * size && worst(target) >= worst(point);
    if is_better {
        vertices[index].point = target;
    }
    is_better
}

/// Swaps the diagonal of two triangles if that improves the worse one. Gives their four corners if so.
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
