//! A grid with layers of ghost cells, and the geometry of those.

use std::ops::Deref;

use eldg_kernels::transport::Region;
use eldg_mesh::element::{left_value, right_value};
use eldg_mesh::{Axis, Boundary, Field, Grid, Mesh, Side};

use crate::discretisation::Padding;

#[derive(Clone)]
pub(crate) struct PaddedGrid {
    pub(super) padding: Padding,
    /// The grid without its ghost cells, and with them.
    pub(crate) domain: Grid,
    pub(super) mesh: Grid,
    /// The padded grid's coordinates of the domain's low corner, in grid units.
    pub(super) origin: [f64; 2],
}

impl Deref for PaddedGrid {
    type Target = Padding;

    fn deref(&self) -> &Padding {
        &self.padding
    }
}

/// How far each layer of ghost cells ends beyond a side, in grid units. The layers start as wide as the cell beside
/// them and never get thinner, so that few are needed at the thin end of a graded line. They grow to half the width of
/// their mirror images inside, which leaves room for the flow to stretch them.
pub(super) fn ghost_layers(domain: &Grid, side: Side) -> impl Iterator<Item = f64> {
    let last = domain.x.cells - 1;
    let inside = move |layer: usize| match side.direction {
        0 => domain.width(if side.is_high { last.saturating_sub(layer) } else { layer.min(last) }),
        _ => 1.0,
    };
    let (mut width, mut distance) = (inside(0), 0.0);
    (0..).map(move |layer: usize| {
        width = width.max(inside(layer / 2) / 2.0);
        distance += width;
        distance
    })
}

impl PaddedGrid {
    /// `is_crossed` says which sides the flow crosses.
    pub(crate) fn new(
        domain: &Grid,
        depth: impl Fn(Side) -> usize,
        is_crossed: impl Fn(Side) -> bool,
    ) -> Self {
        let mut depths = [[0; 2]; 2];
        domain.sides().for_each(|(side, _)| depths[side.direction][usize::from(side.is_high)] = depth(side));
        let [left, right] = [false, true].map(|is_high| {
            let layers = ghost_layers(domain, Side { direction: 0, is_high });
            layers.take(depths[0][usize::from(is_high)]).collect::<Vec<_>>()
        });
        let origin = [left.last().copied().unwrap_or(0.0), depths[1][0] as f64];
        let axis = |(direction, axis): (usize, Axis)| {
            let cells = axis.cells + depths[direction].iter().sum::<usize>();
            let low = axis.position(-origin[direction]);
            Axis { low, high: low + cells as f64 * axis.spacing(), cells, ..axis }
        };
        let end = origin[0] + domain.x.cells as f64;
        let edges = (left.iter().rev().map(|distance| origin[0] - distance))
            .chain(domain.edges().iter().map(|edge| origin[0] + edge))
            .chain(right.iter().map(|distance| end + distance));
        let mesh = match depths {
            [[0, 0], [0, 0]] => domain.clone(),
            _ => Grid::graded(&domain.axes().enumerate().map(axis).collect::<Vec<_>>(), edges.collect()),
        };
        let walls = domain.sides().filter(|&(side, kind)| kind == Boundary::Wall && is_crossed(side));
        let padding = Padding {
            domain: Mesh::Cartesian(domain.clone()),
            mesh: Mesh::Cartesian(mesh.clone()),
            depths,
            crossed_walls: walls.map(|(side, _)| side).collect(),
            clamps_sources: false,
        };
        Self { padding, domain: domain.clone(), mesh, origin }
    }

    /// The column and row of each ghost cell.
    pub(crate) fn ghosts(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..if self.is_empty() { 0 } else { self.mesh.y.cells }).flat_map(|j| {
            let inside = self.inside_row(j);
            (0..inside.start).chain(inside.end..self.mesh.x.cells).map(move |i| [i, j])
        })
    }

    /// The domain's grid coordinates of the place `[ξ, η]` in a cell of the padded mesh.
    pub(crate) fn grid_point(&self, [i, j]: [usize; 2], [xi, eta]: [f64; 2]) -> [f64; 2] {
        let x = self.mesh.edges()[i] + (xi + 0.5) * self.mesh.width(i);
        [x - self.origin[0], j as f64 + eta + 0.5 - self.origin[1]]
    }

    /// The position of the place `[ξ, η]` in a cell of the padded mesh, or if `is_clamped`, of the domain's nearest point.
    pub(crate) fn position(&self, is_clamped: bool, cell: [usize; 2], place: [f64; 2]) -> [f64; 2] {
        let point = self.grid_point(cell, place);
        self.domain.position(if is_clamped { self.domain.nearest_inside(point) } else { point })
    }

    /// The cells whose sides the mass budget counts. What passes a wall is returned, so it has not left.
    pub(super) fn counted_region(&self) -> Region {
        let mut region = [0, 1].map(|direction| self.inside(direction));
        for &Side { direction, is_high } in &self.crossed_walls {
            match is_high {
                true => region[direction].end = self.mesh.axis(direction).cells,
                false => region[direction].start = 0,
            }
        }
        region
    }

    /// Moves the mass that was advected through a wall back onto its face. That is the diffusive flux which cancels the
    /// advective one.
    pub(crate) fn return_through_walls(&self, padded: &mut Field) {
        for &side in &self.crossed_walls {
            let (across, inside) = (side.direction, self.inside(side.direction));
            let (beside, beyond) = match side.is_high {
                true => (inside.end - 1, inside.end..self.mesh.axis(across).cells),
                false => (inside.start, 0..inside.start),
            };
            for along in 0..self.mesh.cells_along(side) {
                let mut passed = [0.0; 4];
                // Modes are ordered by degree, so those constant across the wall are summed before others need them.
                for m in 0..padded.modes.len() {
                    let (p, q) = (padded.modes[m][across], padded.modes[m][1 - across]);
                    for [i, j] in beyond.clone().map(|layer| side.orient(layer, along)) {
                        let value = std::mem::take(&mut padded.row_mut(j).line(m)[i]);
                        passed[q] += if p == 0 { self.mesh.width(i) * value } else { 0.0 };
                    }
                    let [i, j] = side.orient(beside, along);
                    padded.row_mut(j).line(m)[i] += passed[q] / self.mesh.width(i)
                        * if side.is_high { right_value(p) } else { left_value(p) };
                }
            }
            (0..self.mesh.y.cells).for_each(|j| self.mesh.x.close(&mut padded.row_mut(j)));
        }
    }
}
