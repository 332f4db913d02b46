//! A mesh with layers of ghost cells beyond the sides that the flow passes through.
//!
//! The linear step runs on the padded mesh as on any other, so it needs to know nothing of inflow.

use std::ops::Range;

use eldg_mesh::element::{left_value, right_value};
use eldg_mesh::{Axis, Boundary, Field, Mesh, Side};

#[derive(Clone)]
pub(crate) struct Padding {
    pub(crate) domain: Mesh,
    pub(crate) mesh: Mesh,
    /// The layers, as `[direction][low or high]`.
    pub(crate) depths: [[usize; 2]; 2],
    /// The padded mesh's grid coordinates of the domain's low corner.
    pub(crate) origin: [f64; 2],
    /// The walls that the flow passes through, which only diffusion makes possible.
    passed_walls: Vec<Side>,
}

impl Padding {
    /// Ghost cells are as wide as the cells that they adjoin.
    pub(crate) fn new(domain: &Mesh, depth: impl Fn(Side) -> usize) -> Self {
        let mut padding = Self {
            domain: domain.clone(),
            mesh: domain.clone(),
            depths: [[0; 2]; 2],
            origin: [0.0; 2],
            passed_walls: Vec::new(),
        };
        for (side, _) in domain.sides() {
            padding.depths[side.direction][usize::from(side.is_high)] = depth(side);
        }
        if padding.is_empty() {
            return padding;
        }
        let widths = [domain.width(0), domain.width(domain.x.cells - 1)];
        let [[left, right], [below, _]] = padding.depths;
        padding.origin = [left as f64 * widths[0], below as f64];
        let axis = |(direction, axis): (usize, Axis)| {
            let cells = axis.cells + padding.depths[direction].iter().sum::<usize>();
            let low = axis.position(-padding.origin[direction]);
            Axis { low, high: low + cells as f64 * axis.spacing(), cells, ..axis }
        };
        padding.mesh = Mesh::uniform(&domain.axes().enumerate().map(axis).collect::<Vec<_>>());
        let end = padding.origin[0] + domain.x.cells as f64;
        padding.mesh.edges = ((0..left).map(|i| i as f64 * widths[0]))
            .chain(domain.edges.iter().map(|edge| padding.origin[0] + edge))
            .chain((1..=right).map(|i| end + i as f64 * widths[1]))
            .collect();
        padding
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
        first..first + self.domain.axis(direction).cells
    }

    /// The columns of the domain in a row of the padded mesh.
    pub(crate) fn inside_row(&self, j: usize) -> Range<usize> {
        let Range { start, end } = self.inside(0);
        if self.inside(1).contains(&j) { start..end.min(self.mesh.cells_in_row(j)) } else { 0..0 }
    }

    /// The domain's grid coordinates of the place `[ξ, η]` in a cell of the padded mesh.
    pub(crate) fn grid_point(&self, [i, j]: [usize; 2], [xi, eta]: [f64; 2]) -> [f64; 2] {
        let x = self.mesh.edges[i] + (xi + 0.5) * self.mesh.width(i);
        [x - self.origin[0], j as f64 + eta + 0.5 - self.origin[1]]
    }

    /// Copies a field on the domain into a padded one, whose ghost cells stay as they are.
    pub(crate) fn embed(&self, field: &Field, padded: &mut Field) {
        for (j, padded_j) in self.inside(1).enumerate() {
            let mut row = padded.row_mut(padded_j);
            for m in 0..field.modes.len() {
                row.line(m)[self.inside(0)].copy_from_slice(&field.row(j).line(m)[..self.domain.x.cells]);
            }
            self.mesh.x.close(&mut row);
        }
    }

    pub(crate) fn extract(&self, padded: &Field, field: &mut Field) {
        for (j, padded_j) in self.inside(1).enumerate() {
            let mut row = field.row_mut(j);
            for m in 0..padded.modes.len() {
                row.line(m)[..self.domain.x.cells]
                    .copy_from_slice(&padded.row(padded_j).line(m)[self.inside(0)]);
            }
            self.domain.x.close(&mut row);
        }
    }

    /// The column and row of each ghost cell.
    pub(crate) fn ghosts(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..if self.is_empty() { 0 } else { self.mesh.y.cells }).flat_map(|j| {
            let inside = self.inside_row(j);
            (0..inside.start).chain(inside.end..self.mesh.x.cells).map(move |i| [i, j])
        })
    }

    /// The position of the place `[ξ, η]` in a cell of the padded mesh, or if `is_clamped`, of the domain's nearest point.
    pub(crate) fn position(&self, is_clamped: bool, cell: [usize; 2], place: [f64; 2]) -> [f64; 2] {
        let point = self.grid_point(cell, place);
        self.domain.position(if is_clamped { self.domain.nearest_inside(point) } else { point })
    }

    /// The mass that the ghost cells have lost from one field to another.
    pub(crate) fn ghost_loss(&self, before: &Field, after: &Field) -> f64 {
        let loss =
            |[i, j]: [usize; 2]| self.mesh.width(i) * (before.row(j).line(0)[i] - after.row(j).line(0)[i]);
        self.ghosts().map(loss).sum::<f64>() * self.mesh.x.spacing() * self.mesh.y.spacing()
    }

    /// The same cells for a field with the sides of `domain`, whose flow passes through the sides that are chosen.
    pub(crate) fn for_field(&self, domain: &Mesh, is_passed: impl Fn(Side) -> bool) -> Self {
        let walls = domain.sides().filter(|&(side, kind)| kind == Boundary::Wall && is_passed(side));
        Self { domain: domain.clone(), passed_walls: walls.map(|(side, _)| side).collect(), ..self.clone() }
    }

    pub(crate) fn passed_walls(&self) -> impl Iterator<Item = Side> {
        self.passed_walls.iter().copied()
    }

    /// A padded field's value at the domain's point that is nearest to these grid coordinates.
    pub(crate) fn value_inside(&self, padded: &Field, grid: [f64; 2]) -> f64 {
        let [x, y] = self.domain.nearest_inside(grid);
        let [(i, xi), (j, eta)] = [self.domain.locate_x(x), self.domain.locate_y(y)];
        padded.value((i + self.depths[0][0], xi), (j + self.depths[1][0], eta))
    }

    /// The side that a point outside the domain lies furthest beyond.
    pub(crate) fn side_beyond(&self, grid: [f64; 2]) -> Option<Side> {
        let beyond = |side: &Side| side.outward() * (grid[side.direction] - self.domain.grid_line(*side));
        self.domain.sides().map(|(side, _)| side).max_by(|one, other| beyond(one).total_cmp(&beyond(other)))
    }

    /// The columns and the rows of the padded mesh that are not beyond a wall that the flow passes through.
    pub(crate) fn within_walls(&self) -> [Range<usize>; 2] {
        let mut within = [0..self.mesh.x.cells, 0..self.mesh.y.cells];
        for Side { direction, is_high } in self.passed_walls() {
            match is_high {
                true => within[direction].end = self.inside(direction).end,
                false => within[direction].start = self.inside(direction).start,
            }
        }
        within
    }

    /// The same columns, in one row.
    pub(crate) fn row_within_walls(&self, j: usize) -> Range<usize> {
        let [columns, rows] = self.within_walls();
        if rows.contains(&j) { columns.start..columns.end.min(self.mesh.cells_in_row(j)) } else { 0..0 }
    }

    /// Puts what was carried through a wall back on its face, as the diffusive flux that cancels the flow's.
    pub(crate) fn return_through_walls(&self, padded: &mut Field) {
        for side in self.passed_walls() {
            let (across, inside) = (side.direction, self.inside(side.direction));
            let (beside, beyond) = match side.is_high {
                true => (inside.end - 1, inside.end..self.mesh.axis(across).cells),
                false => (inside.start, 0..inside.start),
            };
            for along in 0..self.mesh.cells_along(side) {
                let mut passed = [0.0; 4];
                // Modes come by degree, so each that is constant across the wall precedes those that need it.
                for m in 0..padded.modes.len() {
                    let (p, q) = (padded.modes[m][across], padded.modes[m][1 - across]);
                    for [i, j] in beyond.clone().map(|layer| side.orient(layer, along)) {
                        let value = std::mem::take(&mut padded.row_mut(j).line(m)[i]);
                        passed[q] += if p == 0 { value } else { 0.0 };
                    }
                    let [i, j] = side.orient(beside, along);
                    padded.row_mut(j).line(m)[i] +=
                        passed[q] * if side.is_high { right_value(p) } else { left_value(p) };
                }
            }
            (0..self.mesh.y.cells).for_each(|j| self.mesh.x.close(&mut padded.row_mut(j)));
        }
    }
}
