//! Meshes the part of a rectangle where a condition holds.
//!
//! 1. `quadtree` finds every loop of the boundary, by marching squares.
//! 2. `outline` makes the loops into fine polygons, and cuts them at their corners.
//! 3. `sizing` gives the target edge length, and `polygon` spaces vertices along the outline to match.
//! 4. `front` fills the inside by frontal Delaunay refinement, and `smooth` improves the triangles' quality.

mod delaunay;
mod front;
mod outline;
mod polygon;
mod quadtree;
mod region;
mod request;
mod sizing;
mod smooth;
mod sources;

use region::Region;
pub use request::{Fault, MeshError, Shape};
use sizing::Sizing;

use super::assemble::{TaggedEdge, UNNAMED_SIDE};
use super::topology::Triangulation;
use crate::Side;

pub fn from_shape(shape: &Shape) -> Result<Triangulation, MeshError> {
    let region = Region::new(shape)?;
    let curves = outline::trace(&region)?;
    let mut sizing = Sizing::new(shape, &region, &curves)?;
    let (polygon, mut delaunay) = polygon::divide(&region, &curves, &mut sizing, shape.max_triangles)?;
    front::fill(&mut delaunay, &sizing, shape.max_triangles)?;
    let (mut vertices, mut triangles) = delaunay.into_lists();
    if triangles.len() > shape.max_triangles {
        return Err(MeshError::too_many(None, shape.max_triangles));
    }
    smooth::improve(&mut vertices, &mut triangles, polygon.edges.len()).map_err(MeshError::of_shape)?;

    let names: Vec<String> = Side::NAMES.into_iter().chain([UNNAMED_SIDE]).map(String::from).collect();
    let listed = |(edge, bulge): (&polygon::Edge, [f64; 3])| TaggedEdge {
        ends: edge.ends.map(|end| end as u32),
        side: curves[edge.curve].side.unwrap_or(Side::NAMES.len()) as u16,
        bulge: bulge.map(|height| height * region.unit),
    };
    let boundary: Vec<_> = polygon.edges.iter().zip(polygon.bulges(&region, &curves)).map(listed).collect();
    let points: Vec<_> = vertices.iter().map(|vertex| region.in_user_units(vertex.point)).collect();
    let numbered = Triangulation::along_hilbert_curve(&points, &triangles, &names, &boundary);
    Ok(numbered.map_err(MeshError::of_shape)?.0)
}
