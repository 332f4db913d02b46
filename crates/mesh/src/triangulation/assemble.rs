//! Checks a list of triangles, and finds their neighbours and their boundary.

use std::collections::BTreeMap;

use super::overlap::find_overlap;
use super::plane::{between, place, quality};
use super::topology::{Across, BoundaryEdge, Point, Triangulation};

/// The name of the side that untagged boundary edges belong to.
pub(super) const UNNAMED_SIDE: &str = "shape";
/// A triangle of lower quality is flat to within rounding.
const DEGENERATE: f64 = 1e-12;

/// A boundary edge as an input gives it, with its side and its curvature.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TaggedEdge {
    /// In either order.
    pub ends: [u32; 2],
    /// An index into the `names` that [`Triangulation::new`] is given.
    pub side: u16,
    /// How far the true boundary lies outside the edge, at ¼, ½ and ¾ of the way from `ends[0]`.
    pub bulge: [f64; 3],
}

impl Triangulation {
    /// Keeps the order of the triangles, and of the corners of anticlockwise ones. Unused points are dropped.
    ///
    /// Boundary edges that are not listed are straight, and belong to the side `shape`. Listed edges that are not on
    /// the boundary are ignored. Of an edge that is listed twice, the first entry counts.
    pub fn new(
        points: Vec<Point>,
        mut triangles: Vec<[u32; 3]>,
        names: &[String],
        boundary: &[TaggedEdge],
    ) -> Result<Self, String> {
        check_lists(&points, &triangles, names, boundary)?;
        for triangle in &mut triangles {
            let corners = triangle.map(|corner| points[corner as usize]);
            let quality = quality(corners);
            if quality.is_nan() || quality.abs() < DEGENERATE {
                return Err(format!(
                    "the triangle at {} is degenerate: its corners lie on one line",
                    place(corners[0])
                ));
            } else if quality < 0.0 {
                triangle.swap(1, 2);
            }
        }
        let mesh = Self::connect(points, triangles, names, boundary)?;
        find_overlap(&mesh).map_or(Ok(mesh), |point| Err(overlap_at(point)))
    }

    /// The boundary as [`Self::new`] takes it, with [`Self::sides`] for the names.
    pub fn tagged_edges(&self) -> Vec<TaggedEdge> {
        let listed = |outer: &BoundaryEdge| TaggedEdge {
            ends: edge_ends(self.triangles[outer.cell as usize], outer.edge.into()),
            side: outer.side,
            bulge: outer.bulge,
        };
        self.boundary_edges.iter().map(listed).collect()
    }

    /// Like [`Self::new`], for triangles that are known to be anticlockwise and not to overlap.
    pub(super) fn connect(
        points: Vec<Point>,
        triangles: Vec<[u32; 3]>,
        names: &[String],
        boundary: &[TaggedEdge],
    ) -> Result<Self, String> {
        let across = neighbours(&points, &triangles)?;
        let mut mesh = Self { points, triangles, across, ..Self::default() };
        mesh.trace_loops();
        mesh.label_boundary(names, boundary);
        mesh.drop_unused_points();
        Ok(mesh)
    }

    fn trace_loops(&mut self) {
        for start in (0..self.triangles.len()).flat_map(|cell| [(cell, 0), (cell, 1), (cell, 2)]) {
            let (first, (mut cell, mut edge)) = (self.boundary_edges.len(), start);
            while self.across[cell][edge] == UNNUMBERED {
                self.across[cell][edge] = Across::Boundary(self.boundary_edges.len() as u32);
                let unlabelled = BoundaryEdge { cell: cell as u32, edge: edge as u8, ..Default::default() };
                self.boundary_edges.push(unlabelled);
                // Turning about the edge's end finds the right successor even where two loops touch.
                edge = (edge + 1) % 3;
                while let Across::Cell { cell: next, edge: entry } = self.across[cell][edge] {
                    (cell, edge) = (next as usize, (usize::from(entry) + 1) % 3);
                }
            }
            if self.boundary_edges.len() > first {
                self.loops.push(first..self.boundary_edges.len());
            }
        }
    }

    fn label_boundary(&mut self, names: &[String], boundary: &[TaggedEdge]) {
        let listed: BTreeMap<_, _> =
            boundary.iter().rev().map(|edge| (undirected(edge.ends), edge)).collect();
        let mut is_used = vec![false; names.len() + 1];
        for outer in &mut self.boundary_edges {
            let ends = edge_ends(self.triangles[outer.cell as usize], outer.edge.into());
            outer.side = names.len() as u16;
            if let Some(edge) = listed.get(&undirected(ends)) {
                (outer.side, outer.bulge) = (edge.side, edge.bulge);
                if edge.ends != ends {
                    outer.bulge.reverse();
                }
            }
            is_used[usize::from(outer.side)] = true;
        }
        // Drops the sides that have no edge, and merges those of the same name.
        let (mut side_named, mut renumbered) = (BTreeMap::new(), vec![0; is_used.len()]);
        let names = names.iter().map(String::as_str).chain([UNNAMED_SIDE]);
        for (index, name) in names.enumerate().filter(|&(index, _)| is_used[index]) {
            renumbered[index] = *side_named.entry(name).or_insert_with(|| {
                self.sides.push(name.into());
                (self.sides.len() - 1) as u16
            });
        }
        self.boundary_edges.iter_mut().for_each(|outer| outer.side = renumbered[usize::from(outer.side)]);
    }

    fn drop_unused_points(&mut self) {
        let mut is_used = vec![false; self.points.len()];
        let corners = self.triangles.as_flattened_mut();
        corners.iter().for_each(|&corner| is_used[corner as usize] = true);
        let (mut kept, mut renumbered) = (0, vec![0; is_used.len()]);
        for index in (0..is_used.len()).filter(|&index| is_used[index]) {
            (self.points[kept], renumbered[index]) = (self.points[index], kept as u32);
            kept += 1;
        }
        self.points.truncate(kept);
        corners.iter_mut().for_each(|corner| *corner = renumbered[*corner as usize]);
    }
}

pub(super) fn edge_ends(triangle: [u32; 3], edge: usize) -> [u32; 2] {
    [triangle[edge], triangle[(edge + 1) % 3]]
}

/// The same number for both directions of an edge.
pub(super) fn undirected([a, b]: [u32; 2]) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

/// A boundary edge that has no index yet.
const UNNUMBERED: Across = Across::Boundary(u32::MAX);

/// What lies across each edge of some anticlockwise triangles. Boundary edges are not numbered.
pub(super) fn neighbours(points: &[Point], triangles: &[[u32; 3]]) -> Result<Vec<[Across; 3]>, String> {
    let ends = |(_, cell, edge): (u64, u32, u8)| edge_ends(triangles[cell as usize], edge.into());
    let mut edges = Vec::with_capacity(3 * triangles.len());
    for (cell, &triangle) in (0..).zip(triangles) {
        edges.extend([0, 1, 2].map(|edge: u8| (undirected(edge_ends(triangle, edge.into())), cell, edge)));
    }
    edges.sort_unstable_by_key(|edge| edge.0);
    let mut across = vec![[UNNUMBERED; 3]; triangles.len()];
    for shared in edges.chunk_by(|one, other| one.0 == other.0) {
        let middle = || {
            let [a, b] = ends(shared[0]).map(|end| points[end as usize]);
            between(a, b, 0.5)
        };
        match *shared {
            [_] => {}
            [one, other] if ends(one) == ends(other) => return Err(overlap_at(middle())),
            [one, other] => {
                across[one.1 as usize][usize::from(one.2)] = Across::Cell { cell: other.1, edge: other.2 };
                across[other.1 as usize][usize::from(other.2)] = Across::Cell { cell: one.1, edge: one.2 };
            }
            _ => {
                let (count, place) = (shared.len(), place(middle()));
                return Err(format!("{count} triangles share the edge at {place}, so some of them overlap"));
            }
        }
    }
    Ok(across)
}

fn overlap_at(point: Point) -> String {
    format!("triangles overlap near {}", place(point))
}

fn check_lists(
    points: &[Point],
    triangles: &[[u32; 3]],
    names: &[String],
    boundary: &[TaggedEdge],
) -> Result<(), String> {
    let mut indices = triangles.as_flattened().iter().chain(boundary.iter().flat_map(|edge| &edge.ends));
    if triangles.is_empty() {
        Err("the mesh has no triangles".into())
    } else if let Some(index) = indices.find(|&&index| index as usize >= points.len()) {
        Err(format!("the mesh refers to point {index}, but has only {} points", points.len()))
    } else if !points.as_flattened().iter().all(|coordinate| coordinate.is_finite()) {
        Err("a point of the mesh has a coordinate that is not a finite number".into())
    } else if names.len() > usize::from(u16::MAX) {
        Err("a mesh may have at most 65,535 named sides".into())
    } else if let Some(edge) = boundary.iter().find(|edge| usize::from(edge.side) >= names.len()) {
        Err(format!("the mesh refers to side {}, but names only {} sides", edge.side, names.len()))
    } else if !boundary.iter().flat_map(|edge| edge.bulge).all(f64::is_finite) {
        Err("the curve of a boundary edge is not given by finite numbers".into())
    } else {
        Ok(())
    }
}
