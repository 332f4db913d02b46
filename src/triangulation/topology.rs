//! Triangles that fit together, and the named sides that bound them.

pub(crate) type Point = [f64; 2];

/// What lies beyond an edge of a triangle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Across {
    /// Another triangle, and which of its edges this is.
    Cell { cell: u32, edge: u8 },
    /// The boundary, as an index into [`Triangulation::rim`].
    Rim(u32),
}

/// An edge on the boundary. The domain lies to its left.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct RimEdge {
    pub(crate) cell: u32,
    pub(crate) edge: u8,
    /// An index into [`Triangulation::sides`].
    pub(crate) side: u16,
    /// How far the true boundary lies outside the edge, along its normal, at ¼, ½ and ¾ of the way.
    pub(crate) bulge: [f64; 3],
}

/// Edge k of a triangle runs from its corner k to its corner k + 1.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Triangulation {
    /// Each belongs to a triangle.
    pub(crate) points: Vec<Point>,
    /// Anticlockwise.
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) across: Vec<[Across; 3]>,
    /// The edges of each closed loop of the boundary stand together, in order along it.
    pub(crate) rim: Vec<RimEdge>,
    /// Where each loop lies in `rim`. The outside of a piece runs anticlockwise, and a hole clockwise.
    pub(crate) loops: Vec<std::ops::Range<usize>>,
    /// The names of the sides that have an edge.
    pub(crate) sides: Vec<String>,
}
