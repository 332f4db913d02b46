//! Finds the cells in which a formula may do something that the sample points miss.

use std::ops::Range;

use eldg_formula::{Encloser, Enclosure, Extent, Formula, Interval};

use crate::Grid;

/// A formula at one time, on a mesh.
pub struct Inspection<'a> {
    pub(super) formula: &'a Formula,
    pub(super) mesh: &'a Grid,
    pub(super) time: f64,
    encloser: Encloser,
    /// The cells `[i, j]` in which it may be non-smooth.
    pub unresolved: Vec<[usize; 2]>,
}

impl<'a> Inspection<'a> {
    /// Non-smooth parts up to the height `negligible` are ignored.
    pub fn new(formula: &'a Formula, mesh: &'a Grid, time: f64, negligible: f64) -> Self {
        let mut inspection =
            Self { formula, mesh, time, encloser: Encloser::new([formula]), unresolved: Vec::new() };
        inspection.find_unresolved([0..mesh.x.cells, 0..mesh.y.cells], negligible);
        inspection
    }

    fn find_unresolved(&mut self, cells: [Range<usize>; 2], negligible: f64) {
        if self.enclose(self.extent(cells.clone())).unresolved <= negligible {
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
            Interval::point(self.time),
        ]
    }

    pub(super) fn cell(&self, [i, j]: [usize; 2]) -> Extent {
        self.extent([i..i + 1, j..j + 1])
    }

    pub(super) fn enclose(&mut self, extent: Extent) -> Enclosure {
        self.encloser.over(self.formula, extent)
    }

    /// The halves of a box, cut across the direction that most reduces its `measure`, or else the longer. `None` if it
    /// is too small to cut.
    pub(super) fn split(
        &mut self,
        extent: Extent,
        enclosure: Enclosure,
        measure: impl Fn(&Enclosure) -> f64,
    ) -> Option<[(Extent, Enclosure); 2]> {
        // Close to a 0/0, which has no bounds, a formula's values are rounding noise.
        let finest = if enclosure.range.width().is_finite() { 1e-14 } else { 1e-7 };
        let with = |c: usize, part: Interval| {
            std::array::from_fn(|other| if other == c { part } else { extent[other] })
        };
        let axes = [self.mesh.x, self.mesh.y];
        let mut direction = 0;
        if self.mesh.dimensions == 2 {
            // What is left of the measure when the box is flattened in each direction.
            let left = [0, 1].map(|c| measure(&self.enclose(with(c, Interval::point(extent[c].at(0.5))))));
            let is_taller = extent[1].width() / axes[1].spacing() > extent[0].width() / axes[0].spacing();
            let longer = usize::from(is_taller);
            direction = if left[1 - longer] < 0.25 * left[longer] { 1 - longer } else { longer };
        }
        let side = extent[direction];
        (side.width() > finest * axes[direction].length() && side.width() > 1e-15 * side.magnitude())
            .then(|| side.halves().map(|half| (with(direction, half), self.enclose(with(direction, half)))))
    }
}

/// An item of a priority queue.
pub(super) struct Ranked<T>(pub(super) f64, pub(super) T);

impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}
