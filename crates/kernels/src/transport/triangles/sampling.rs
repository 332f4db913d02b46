//! A velocity at points in and around triangles.

use eldg_mesh::TriangleMesh;
use eldg_mesh::triangulation::Point;

use crate::transport::{Batch, Points, Velocity};

/// Paths and edges stray a little beyond a curved wall. Where a velocity has no value there, this takes that of the
/// mesh's nearest point.
pub(super) struct Extended<'a> {
    pub(super) mesh: &'a TriangleMesh,
    pub(super) velocity: &'a dyn Velocity,
}

impl Velocity for Extended<'_> {
    fn evaluate(&self, time: f64, Batch { x, y, a, b, on_grid }: Batch) {
        let (mesh, mut places) = (self.mesh, [x.to_vec(), y.to_vec()]);
        self.velocity.evaluate(time, Batch { x, y, a, b, on_grid });
        if a.iter().zip(&*b).fold(true, |all, (a, b)| all & (a + b).is_finite()) {
            return;
        }
        let [x, y] = &mut places;
        for n in (0..a.len()).filter(|&n| !(a[n] + b[n]).is_finite()) {
            let (_, nearest) =
                mesh.triangles.nearest_boundary_edge([mesh.x.position(x[n]), mesh.y.position(y[n])]);
            [x[n], y[n]] = [mesh.x.grid(nearest[0]), mesh.y.grid(nearest[1])];
        }
        self.velocity.evaluate(time, Batch { x, y, a, b, on_grid });
    }
}

/// The velocity at points in the problem's own units.
pub fn velocities(mesh: &TriangleMesh, velocity: &dyn Velocity, time: f64, places: &[Point]) -> Vec<Point> {
    let (mut points, scales) =
        (Points::new(places.len()), [mesh.x, mesh.y].map(|axis| axis.spacing().recip()));
    for ((x, y), place) in points.x.iter_mut().zip(points.y.iter_mut()).zip(places) {
        [*x, *y] = [(place[0] - mesh.x.low) * scales[0], (place[1] - mesh.y.low) * scales[1]];
    }
    points.evaluate(&Extended { mesh, velocity }, time, places.len(), false);
    points.a.iter().zip(points.b.iter()).take(places.len()).map(|(&a, &b)| [a, b]).collect()
}
