//! A mesh with layers of ghost cells beyond the sides that the flow passes through.
//!
//! The linear step runs on the padded mesh as on any other, so it needs to know nothing of inflow.

use std::iter::zip;
use std::ops::Range;

use eldg_mesh::{Field, Mesh, Side};

#[derive(Clone)]
pub(crate) struct Padding {
    /// The mesh without its ghost cells, and with them.
    pub(crate) domain: Mesh,
    pub(crate) mesh: Mesh,
    /// The number of layers, as `[direction][low or high]`.
    pub(super) depths: [[usize; 2]; 2],
    /// The walls that the flow crosses. That is allowed only with diffusion, which carries the mass back.
    pub(super) crossed_walls: Vec<Side>,
    /// The sources in ghost cells are evaluated at the domain's nearest point.
    pub(super) clamps_sources: bool,
}

impl Padding {
    /// With no ghost cells.
    pub(crate) fn none(mesh: &Mesh) -> Self {
        let (domain, mesh) = (mesh.clone(), mesh.clone());
        Self { domain, mesh, depths: [[0; 2]; 2], crossed_walls: Vec::new(), clamps_sources: false }
    }

    /// A padded field's integral over the domain.
    pub(crate) fn mass(&self, field: &Field) -> f64 {
        self.integral(field, 0..1, |mean| mean) + self.mesh.sliver_mass(field)
    }

    /// A padded field's root mean square over the domain.
    pub(crate) fn root_mean_square(&self, field: &Field) -> f64 {
        (self.integral(field, 0..field.modes.len(), |u| u * u) / self.domain.area()).sqrt()
    }

    /// The sum over the domain's cells of a function of some modes, times each cell's area.
    pub(super) fn integral(&self, field: &Field, modes: Range<usize>, function: impl Fn(f64) -> f64) -> f64 {
        // A separate sum for each column lets the loop vectorise.
        let mut sums = vec![0.0; self.inside(0).len()];
        for j in self.inside(1) {
            let (columns, areas) = (self.inside_row(j), self.mesh.cell_areas(j));
            for m in modes.clone() {
                let cells = zip(&field.row(j).line(m)[columns.clone()], &areas[columns.clone()]);
                zip(&mut sums, cells).for_each(|(sum, (&u, area))| *sum += area * function(u));
            }
        }
        sums.iter().sum::<f64>() * self.mesh.area_unit()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.depths == [[0; 2]; 2]
    }

    pub(crate) fn depth(&self, side: Side) -> usize {
        self.depths[side.direction][usize::from(side.is_high)]
    }

    /// The padded mesh's columns (`direction` 0) or rows (1) that belong to the domain.
    pub(crate) fn inside(&self, direction: usize) -> Range<usize> {
        let first = self.depths[direction][0];
        let layout = self.domain.layout();
        first..first + [layout.columns, layout.rows][direction]
    }

    /// The columns of the domain in a row of the padded mesh.
    pub(crate) fn inside_row(&self, j: usize) -> Range<usize> {
        let Range { start, end } = self.inside(0);
        if self.inside(1).contains(&j) { start..end.min(self.mesh.layout().cells_in_row(j)) } else { 0..0 }
    }

    /// Copies a field on the domain into a padded one, whose ghost cells stay as they are.
    pub(crate) fn embed(&self, field: &Field, padded: &mut Field) {
        let (layout, inside) = (padded.layout, self.inside(0));
        for (j, padded_j) in self.inside(1).enumerate() {
            let mut row = padded.row_mut(padded_j);
            for m in 0..field.modes.len() {
                row.line(m)[inside.clone()].copy_from_slice(&field.row(j).line(m)[..inside.len()]);
            }
            layout.close(&mut row);
        }
    }

    pub(crate) fn extract(&self, padded: &Field, field: &mut Field) {
        let (layout, inside) = (field.layout, self.inside(0));
        for (j, padded_j) in self.inside(1).enumerate() {
            let mut row = field.row_mut(j);
            for m in 0..padded.modes.len() {
                row.line(m)[..inside.len()].copy_from_slice(&padded.row(padded_j).line(m)[inside.clone()]);
            }
            layout.close(&mut row);
        }
    }

    /// The columns and the rows of the padded mesh that are not beyond a crossed wall.
    pub(crate) fn within_walls(&self) -> [Range<usize>; 2] {
        let mut within = [0..self.mesh.layout().columns, 0..self.mesh.layout().rows];
        for &Side { direction, is_high } in &self.crossed_walls {
            match is_high {
                true => within[direction].end = self.inside(direction).end,
                false => within[direction].start = self.inside(direction).start,
            }
        }
        within
    }

    /// The columns of [`Self::within_walls`] in one row.
    pub(crate) fn row_within_walls(&self, j: usize) -> Range<usize> {
        let [columns, rows] = self.within_walls();
        if rows.contains(&j) {
            columns.start..columns.end.min(self.mesh.layout().cells_in_row(j))
        } else {
            0..0
        }
    }
}
