//! Finds the cells in which a formula may do something that the sample points miss.

use std::ops::Range;

use eldg_formula::{Extent, Formula, Interval};

use super::bisection::Bisection;
use crate::Grid;

/// A formula at one time, on a mesh.
pub(super) struct Inspection<'a> {
    pub(super) boxes: Bisection<'a>,
    pub(super) mesh: &'a Grid,
    /// The cells `[i, j]` in which it may be non-smooth.
    pub(super) unresolved: Vec<[usize; 2]>,
}

impl<'a> Inspection<'a> {
    /// Non-smooth parts up to the height `negligible` are ignored.
    pub(super) fn new(formula: &'a Formula, mesh: &'a Grid, time: f64, negligible: f64) -> Self {
        let mut inspection =
            Self { boxes: Bisection::new(formula, mesh, time), mesh, unresolved: Vec::new() };
        inspection.find_unresolved([0..mesh.x.cells, 0..mesh.y.cells], negligible);
        inspection
    }

    fn find_unresolved(&mut self, cells: [Range<usize>; 2], negligible: f64) {
        if self.boxes.enclose(self.extent(cells.clone())).unresolved <= negligible {
            return;
        }
        let longer = usize::from(cells[1].len() > cells[0].len());
        let Range { start, end } = cells[longer];
        if end - start == 1 {
            return self.unresolved.push([cells[0].start, cells[1].start]);
        }
        for half in [start..(start + end) / 2, (start + end) / 2..end] {
            let mut cells = cells.clone();
            cells[longer] = half;
            self.find_unresolved(cells, negligible);
        }
    }

    fn extent(&self, [columns, rows]: [Range<usize>; 2]) -> Extent {
        let (x, y, edges) = (self.mesh.x, self.mesh.y, self.mesh.edges());
        [
            Interval::new(x.position(edges[columns.start]), x.position(edges[columns.end])),
            Interval::new(y.position(rows.start as f64), y.position(rows.end as f64)),
            Interval::point(self.boxes.time),
        ]
    }

    pub(super) fn cell(&self, [i, j]: [usize; 2]) -> Extent {
        self.extent([i..i + 1, j..j + 1])
    }
}
