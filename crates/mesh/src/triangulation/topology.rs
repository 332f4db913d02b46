//! A conforming triangulation, and the named sides that bound it.

use super::groups::PhysicalGroups;

pub type Point = [f64; 2];

/// What lies beyond an edge of a triangle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Across {
    /// Another triangle, and which of its edges this is.
    Cell { cell: u32, edge: u8 },
    /// The boundary, as an index into [`Triangulation::boundary_edges`].
    Boundary(u32),
}

/// An edge on the boundary. The domain lies to its left.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct BoundaryEdge {
    pub cell: u32,
    pub edge: u8,
    /// An index into [`Triangulation::sides`].
    pub side: u16,
    /// How far the true boundary lies outside the edge, along its normal, at ¼, ½ and ¾ of the way.
    pub bulge: [f64; 3],
}

/// Edge k of a triangle runs from its corner k to its corner k + 1.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Triangulation {
    /// Each belongs to a triangle.
    pub points: Vec<Point>,
    /// Anticlockwise.
    pub triangles: Vec<[u32; 3]>,
    pub across: Vec<[Across; 3]>,
    /// The edges of each closed loop are contiguous, and in order along it.
    pub boundary_edges: Vec<BoundaryEdge>,
    /// Each loop's range in `boundary_edges`. An outer boundary runs anticlockwise, and a hole's clockwise.
    pub loops: Vec<std::ops::Range<usize>>,
    /// The names of the sides that have an edge.
    pub sides: Vec<String>,
    pub groups: PhysicalGroups,
}

impl Triangulation {
    #[inline(always)]
    pub fn corners(&self, cell: usize) -> [Point; 3] {
        let [a, b, c] = self.triangles[cell];
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// The vertices at the start and at the end of a boundary edge.
    pub fn boundary_vertices(&self, boundary_edge: usize) -> [usize; 2] {
        let BoundaryEdge { cell, edge, .. } = self.boundary_edges[boundary_edge];
        [edge, (edge + 1) % 3].map(|corner| self.triangles[cell as usize][usize::from(corner)] as usize)
    }

    pub fn boundary_ends(&self, edge: usize) -> [Point; 2] {
        self.boundary_vertices(edge).map(|vertex| self.points[vertex])
    }

    /// The boundary edges that belong to a cell.
    #[inline(always)]
    pub fn boundary_edges_of(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.across[cell].iter().filter_map(|across| match *across {
            Across::Boundary(edge) => Some(edge as usize),
            Across::Cell { .. } => None,
        })
    }
}
