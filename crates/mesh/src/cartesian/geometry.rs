//! The [`Geometry`] of a grid.

use std::iter::zip;

use crate::element::{Element, SAMPLE_POINTS, gauss};
use crate::{Axis, Boundary, BoundaryFace, BoundaryPoint, Geometry, Grid, Layout, Side};

impl Geometry for Grid {
    fn layout(&self) -> Layout {
        Grid::layout(self)
    }

    fn element(&self) -> Element {
        if self.dimensions == 1 { Element::Line } else { Element::Square }
    }

    fn cell_counts(&self) -> Vec<usize> {
        self.axes().map(|axis| axis.cells).collect()
    }

    fn cell_name(&self) -> &'static str {
        "cells"
    }

    fn cells_per_direction(&self) -> f64 {
        self.cells_across()
    }

    fn describe_refined(&self, factor: f64) -> String {
        let counts = self.axes().map(|axis| (axis.cells as f64 * factor).ceil().to_string());
        counts.collect::<Vec<_>>().join(" × ")
    }

    fn corner_samples(&self, max_points: usize) -> Option<[Vec<f64>; 2]> {
        let offset = gauss(SAMPLE_POINTS)[0].0;
        let along = |Axis { low, high, cells, .. }| {
            let places =
                (0..cells).flat_map(|cell| [offset, -offset].map(|offset| cell as f64 + 0.5 + offset));
            places.map(|place| low + (high - low) * place / cells as f64).collect()
        };
        (4 * self.x.cells * self.y.cells <= max_points).then(|| [self.x, self.y].map(along))
    }

    fn area(&self) -> f64 {
        self.x.length() * self.y.length()
    }

    fn cell_areas(&self, _: usize) -> &[f64] {
        &self.widths
    }

    fn area_unit(&self) -> f64 {
        self.x.spacing() * self.y.spacing()
    }

    fn point_in(&self, [i, j]: [usize; 2], [xi, eta]: [f64; 2]) -> [f64; 2] {
        [self.x.position(self.edges()[i] + (xi + 0.5) * self.width(i)), self.y.position(j as f64 + eta + 0.5)]
    }

    fn fill_points(&self, [i, j]: [usize; 2], [xi, eta]: [f64; 2], x: &mut [f64], y: &mut [f64]) {
        let (low, dx, last) = (self.x.low, self.x.spacing(), self.point_in([self.x.cells - 1, j], [xi, eta]));
        let (inside, beyond) = x.split_at_mut(x.len().min(self.x.cells - i));
        for (x, (left, width)) in zip(inside, zip(&self.edges()[i..], &self.widths[i..])) {
            *x = low + (left + (xi + 0.5) * width) * dx;
        }
        beyond.fill(last[0]);
        y.fill(last[1]);
    }

    fn contains(&self, _: [f64; 2]) -> bool {
        true
    }

    fn scattered_point(&self, [x, y, _]: [f64; 3]) -> [f64; 2] {
        let [[left, right], [bottom, top]] = self.ranges();
        [left + (right - left) * x, bottom + (top - bottom) * y]
    }

    fn outer_vertices(&self, _: usize) -> [[f64; 2]; 4] {
        let [x, y] = self.ranges();
        [0, 1, 2, 3].map(|corner| [x[corner % 2], y[corner / 2]])
    }

    fn has_side(&self, test: &dyn Fn(Boundary) -> bool) -> bool {
        self.sides().any(|(_, kind)| test(kind))
    }

    fn boundary_faces(&self, count: usize) -> Vec<BoundaryFace> {
        let rule = gauss(if self.dimensions == 1 { 1 } else { count });
        let face = |(side, along): (Side, usize)| {
            let mut face = BoundaryFace {
                side: side.index(),
                index: along,
                cell: self.cell_beside(side, along),
                points: Vec::new(),
            };
            face.points = rule.iter().map(|(node, _)| self.boundary_point(&face, node + 0.5)).collect();
            face
        };
        self.faces().map(face).collect()
    }

    fn boundary_point(&self, face: &BoundaryFace, fraction: f64) -> BoundaryPoint {
        let side = Side::at(face.side);
        BoundaryPoint {
            point: self.position(side.orient(self.grid_line(side), face.index as f64 + fraction)),
            place: side.orient(side.outward() / 2.0, fraction - 0.5),
        }
    }
}
