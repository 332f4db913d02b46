//! The physical surfaces of a mesh, as subdomains that formulas can name.

use std::iter::zip;
use std::sync::{Arc, OnceLock};

use eldg_formula::{Interval, Subdomain};

use super::Triangles;
use crate::element::triangle::depths;
use crate::triangulation::{Point, Triangulation};

struct Surface {
    mesh: Arc<Triangulation>,
    /// Its place among the mesh's surfaces.
    index: usize,
    /// Built when a formula first needs it, and shared by the mesh's surfaces.
    cells: Arc<OnceLock<Triangles>>,
}

/// Each surface with its name.
pub fn surfaces(mesh: &Arc<Triangulation>) -> impl Iterator<Item = (&str, Arc<dyn Subdomain>)> {
    let cells = Arc::new(OnceLock::new());
    mesh.groups.surfaces.iter().enumerate().map(move |(index, (name, _))| {
        (name.as_str(), Arc::new(Surface { mesh: mesh.clone(), index, cells: cells.clone() }) as _)
    })
}

impl Surface {
    fn cells(&self) -> &Triangles {
        self.cells.get_or_init(|| Triangles::new(self.mesh.clone(), &self.mesh.sides))
    }

    fn has(&self, cell: usize) -> bool {
        let runs = &self.mesh.groups.surfaces[self.index].1;
        runs.get(runs.partition_point(|run| run[1] as usize <= cell))
            .is_some_and(|run| run[0] as usize <= cell)
    }

    /// A point outside the mesh belongs to the nearest cell.
    fn cell_at(&self, point: Point, near: usize) -> usize {
        self.cells().locate_nearest(point, near, 0.0).0
    }
}

impl Subdomain for Surface {
    fn indicate(&self, x: &[f64], y: &[f64], values: &mut [f64]) {
        let mut cell = 0;
        for (value, (&x, &y)) in zip(values, zip(x, y)) {
            cell = self.cell_at([x, y], cell);
            *value = self.has(cell).into();
        }
    }

    fn covers(&self, x: Interval, y: Interval) -> Option<bool> {
        /// A box that reaches less far into a cell, in the cell's coordinates, only touches it.
        const ROUNDING: f64 = 1e-9;
        if !(x.width() + y.width()).is_finite() {
            return None;
        }
        let cells = self.cells();
        let corners = [[x.low, y.low], [x.high, y.low], [x.low, y.high], [x.high, y.high]];
        // The separating axis test. The locator has tried the box's own two axes.
        let overlaps = |cell: usize| {
            let depths = corners.map(|corner| depths(cells.frames[cell].place(corner)));
            (0..3).all(|edge| depths.iter().any(|depth| depth[edge] > ROUNDING))
        };
        let is_inside = self.has(self.cell_at([x.at(0.5), y.at(0.5)], 0));
        let differs = |cell: usize| self.has(cell) != is_inside && overlaps(cell);
        cells.locator.cell_where([corners[0], corners[3]], differs).is_none().then_some(is_inside)
    }
}
