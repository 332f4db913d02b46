//! The constrained Delaunay triangulation of the boundary polygon and the points inside it, kept by `spade`.

use spade::handles::{DirectedEdgeHandle, FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::triangulation::plane::{bounds, distance};
use crate::triangulation::topology::Point;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub(super) point: Point,
    /// The target length of its edges.
    pub(super) size: f64,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(self.point.into())
    }
}

/// An edge with a direction. It stands for the triangle to its left too.
pub(super) type HalfEdge<'a> = DirectedEdgeHandle<'a, Vertex, (), CdtEdge<()>, ()>;

pub(super) struct Delaunay {
    pub(super) cdt: ConstrainedDelaunayTriangulation<Vertex>,
    /// The boundary edges, with the inside to their left. Edge k starts at boundary vertex k.
    pub(super) boundary_edges: Vec<FixedDirectedEdgeHandle>,
}

/// The first vertices are the corners of an enclosing box, so that no boundary edge is on the convex hull.
const FRAME: usize = 4;

impl Delaunay {
    /// Edge k must start at vertex k. An error lists edges that touch or cross others.
    pub(super) fn new(vertices: &[Vertex], edges: &[[usize; 2]]) -> Result<Self, Vec<usize>> {
        let mut cdt = ConstrainedDelaunayTriangulation::<Vertex>::new();
        let [low, high] = bounds(vertices.iter().map(|vertex| vertex.point));
        let size = distance(low, high);
        let ([left, bottom], [right, top]) = (low.map(|c| c - size), high.map(|c| c + size));
        for point in [[left, bottom], [right, bottom], [right, top], [left, top]] {
            cdt.insert(Vertex { point, size }).map_err(|_| vec![0])?;
        }
        // Inserting from coarse to fine takes few flips. Going along the boundary would take quadratically many.
        let mut order: Vec<usize> = (0..vertices.len()).collect();
        order.sort_by_key(|index| std::cmp::Reverse(index.trailing_zeros()));
        let mut handles = vec![FixedVertexHandle::from_index(0); vertices.len()];
        for (inserted, index) in order.into_iter().enumerate() {
            let coarser = handles[index & index.saturating_sub(1)];
            let handle = cdt.insert_with_hint(vertices[index], coarser).ok();
            handles[index] = handle.filter(|handle| handle.index() == FRAME + inserted).ok_or(vec![index])?;
        }
        let (mut boundary_edges, mut crossing) = (Vec::new(), Vec::new());
        for (index, &[from, to]) in edges.iter().enumerate() {
            let is_new = from != to && !cdt.exists_constraint(handles[from], handles[to]);
            match is_new.then(|| cdt.try_add_constraint(handles[from], handles[to])).as_deref() {
                Some(&[edge]) => boundary_edges.push(edge),
                _ => crossing.push(index),
            }
        }
        if crossing.is_empty() { Ok(Self { cdt, boundary_edges }) } else { Err(crossing) }
    }

    /// The third corner of the triangle inside a boundary edge.
    pub(super) fn apex(&self, edge: usize) -> Option<Point> {
        self.cdt.directed_edge(self.boundary_edges[edge]).opposite_vertex().map(|vertex| vertex.data().point)
    }

    pub(super) fn inner_vertices(&self) -> usize {
        self.cdt.num_vertices() - FRAME - self.boundary_edges.len()
    }

    /// The vertices, with the boundary's first and in their order, and the triangles inside the boundary.
    pub(super) fn into_lists(self) -> (Vec<Vertex>, Vec<[u32; 3]>) {
        let on_boundary = self.boundary_edges.iter().map(|&edge| self.cdt.directed_edge(edge).from());
        let (mut vertices, mut numbers) = (Vec::new(), vec![0; self.cdt.num_vertices()]);
        for vertex in on_boundary.chain(self.cdt.vertices().skip(FRAME + self.boundary_edges.len())) {
            numbers[vertex.index()] = vertices.len() as u32;
            vertices.push(*vertex.data());
        }
        let (mut triangles, mut is_taken) = (Vec::new(), vec![false; self.cdt.num_all_faces()]);
        let mut waiting = self.boundary_edges;
        while let Some(edge) = waiting.pop() {
            let edge = self.cdt.directed_edge(edge);
            if !std::mem::replace(&mut is_taken[edge.face().index()], true) {
                let edges = [edge, edge.next(), edge.prev()];
                triangles.push(edges.map(|edge| numbers[edge.from().index()]));
                waiting.extend(
                    edges.iter().filter(|edge| !edge.is_constraint_edge()).map(|edge| edge.rev().fix()),
                );
            }
        }
        (vertices, triangles)
    }
}
