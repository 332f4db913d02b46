//! Triangles with their boundary conditions, and their [`Geometry`].

use std::ops::Deref;
use std::sync::Arc;

use eldg_formula::text::readable;

use crate::element::Element;
use crate::lanes::WIDEST;
use crate::triangulation::plane::{between, moved, outward};
use crate::{Axis, Boundary, BoundaryFace, BoundaryPoint, Domain, EdgePoint, Geometry, Layout, Triangles};

#[derive(Clone)]
pub struct TriangleMesh {
    pub triangles: Arc<Triangles>,
    pub layout: Layout,
    domain: Domain,
    /// The boundary condition on each of the scenario's sides.
    kinds: Vec<Boundary>,
}

impl TriangleMesh {
    /// Triangles within the rectangle of these axes. Boundary conditions are added by [`Self::with_sides`].
    pub fn new(triangles: Arc<Triangles>, [x, y]: [Axis; 2]) -> Self {
        let cells = triangles.count();
        let columns = ((cells as f64 * x.length() / y.length()).sqrt() as usize)
            .clamp(1, cells)
            .next_multiple_of(WIDEST);
        let rows = cells.div_ceil(columns);
        Self {
            triangles,
            layout: Layout { dimensions: 2, cells, columns, rows, is_periodic: [false; 2] },
            domain: Domain::new(&[Axis { cells: columns, ..x }, Axis { cells: rows, ..y }]),
            kinds: Vec::new(),
        }
    }

    /// See [`crate::Mesh::with_sides`].
    pub fn with_sides(&self, sides: &[[Boundary; 2]], kinds: &[Boundary]) -> Self {
        Self { domain: self.domain.with_sides(sides), kinds: kinds.to_vec(), ..self.clone() }
    }

    /// The condition on each boundary edge.
    pub fn boundary_kinds(&self) -> impl Iterator<Item = Boundary> {
        self.triangles.side_of.iter().map(|&side| self.kinds[side])
    }
}

impl Deref for TriangleMesh {
    type Target = Domain;

    #[inline(always)]
    fn deref(&self) -> &Domain {
        &self.domain
    }
}

impl Geometry for TriangleMesh {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn element(&self) -> Element {
        Element::Triangle
    }

    fn cell_counts(&self) -> Vec<usize> {
        vec![self.layout.cells]
    }

    fn cell_name(&self) -> &'static str {
        "triangles"
    }

    fn cells_per_direction(&self) -> f64 {
        (self.layout.cells as f64).sqrt()
    }

    fn describe_refined(&self, factor: f64) -> String {
        readable(self.layout.cells as f64 * factor.powi(2), 2)
    }

    fn area(&self) -> f64 {
        self.triangles.area
    }

    fn cell_areas(&self, j: usize) -> &[f64] {
        &self.triangles.areas[j * self.layout.columns..][..self.layout.cells_in_row(j)]
    }

    fn area_unit(&self) -> f64 {
        1.0
    }

    fn point_in(&self, [i, j]: [usize; 2], place: [f64; 2]) -> [f64; 2] {
        self.triangles.frames[(j * self.layout.columns + i).min(self.layout.cells - 1)].point(place)
    }

    fn fill_points(&self, [i, j]: [usize; 2], place: [f64; 2], x: &mut [f64], y: &mut [f64]) {
        x.iter_mut().zip(y).zip(i..).for_each(|((x, y), i)| [*x, *y] = self.point_in([i, j], place));
    }

    fn contains(&self, point: [f64; 2]) -> bool {
        self.triangles.locate(point, 0).is_some()
    }

    fn scattered_point(&self, [xi, eta, which]: [f64; 3]) -> [f64; 2] {
        let place = if xi + eta < 1.0 { [xi, eta] } else { [1.0 - xi, 1.0 - eta] };
        self.triangles.frames[(which * self.layout.cells as f64) as usize].point(place)
    }

    fn outer_vertices(&self, choice: usize) -> [[f64; 2]; 4] {
        let count = self.triangles.boundary_edges.len();
        [0, 1, 2, 3].map(|n| self.triangles.boundary_ends((choice + n * count / 4) % count)[0])
    }

    fn has_side(&self, test: &dyn Fn(Boundary) -> bool) -> bool {
        self.boundary_kinds().any(test)
    }

    fn boundary_faces(&self, count: usize) -> Vec<BoundaryFace> {
        let (triangles, point) =
            (&self.triangles, |EdgePoint { point, place, .. }| BoundaryPoint { point, place });
        let face = |(edge, &side): (usize, &usize)| BoundaryFace {
            side,
            index: edge,
            cell: self.layout.place_of(triangles.cell_edge(edge).cell),
            points: triangles.boundary_rule(edge, count).map(point).collect(),
        };
        triangles.side_of.iter().enumerate().map(face).collect()
    }

    fn boundary_point(&self, face: &BoundaryFace, fraction: f64) -> BoundaryPoint {
        let (triangles, [start, end]) = (&self.triangles, self.triangles.boundary_ends(face.index));
        let point = moved(
            between(start, end, fraction),
            outward(start, end),
            triangles.bulge(face.index, fraction)[0],
        );
        BoundaryPoint { point, place: triangles.frames[triangles.cell_edge(face.index).cell].place(point) }
    }
}
