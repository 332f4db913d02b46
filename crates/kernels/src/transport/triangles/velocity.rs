//! A velocity that is a polynomial in each triangle, continued beyond the mesh.

use std::sync::Arc;

use eldg_mesh::element::triangle::Polynomial;
use eldg_mesh::triangulation::Point;
use eldg_mesh::triangulation::plane::{distance, dot, minus, moved};
use eldg_mesh::{Axis, Field, Triangles};

use crate::transport::Batch;

#[derive(Clone)]
pub struct Polynomials {
    triangles: Arc<Triangles>,
    /// The two components in each cell. Copies of a run share them.
    cells: Arc<[[Polynomial; 2]]>,
}

impl Polynomials {
    pub(crate) fn new(triangles: &Arc<Triangles>, components: &[Field]) -> Self {
        let cells = (0..triangles.count()).map(|cell| [0, 1].map(|c| components[c].polynomial(cell)));
        Self { triangles: triangles.clone(), cells: cells.collect() }
    }

    pub(crate) fn of(&self, components: &[Field]) -> Self {
        Self::new(&self.triangles, components)
    }

    pub(crate) fn evaluate(&self, axes: &[Axis; 2], Batch { x, y, a, b, .. }: Batch) {
        let (mut near, [dx, dy]) = (0, axes.map(|axis| axis.spacing()));
        for n in 0..x.len() {
            let point = [axes[0].low + x[n] * dx, axes[1].low + y[n] * dy];
            [a[n], b[n]] = match self.triangles.locate(point, near) {
                Some((cell, place)) => {
                    near = cell;
                    [self.cells[cell][0].at(place), self.cells[cell][1].at(place)]
                }
                None => self.beyond(point),
            };
        }
    }

    /// The nearest cell's polynomials reach as far as a sliver can. From there the velocity along the boundary stays
    /// as it is, and that across it changes so that there is no divergence.
    fn beyond(&self, point: Point) -> Point {
        let (edge, nearest) = self.triangles.nearest_boundary_edge(point);
        let cell = self.triangles.cell_edge(edge).cell;
        let (frame, away) = (&self.triangles.frames[cell], distance(nearest, point));
        let (normal, reach) =
            (minus(point, nearest).map(|part| part / away), away.min(frame.diameter() / 4.0));
        let (place, along) = (frame.place(moved(nearest, normal, reach)), [-normal[1], normal[0]]);
        let velocity = self.cells[cell].map(|part| part.at(place));
        if reach == away {
            return velocity;
        }
        let stretching =
            dot(along, self.cells[cell].map(|part| dot(along, frame.gradient(part.slopes(place)))));
        moved(velocity, normal, (reach - away) * stretching)
    }
}
