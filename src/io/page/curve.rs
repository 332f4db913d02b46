//! A 1D solution as points to join.

use serde::Serialize;

use crate::Simulation;
use crate::analysis::view::{overlays, sampling};

/// The most points that a cell is drawn with.
const CELL_POINTS: usize = 16;

/// A 1D solution cell by cell, or as one thinned line if its cells are narrower than a pixel.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Curve {
    x: Vec<f64>,
    value: Vec<f64>,
    /// The true solution at each `x`, where it is known.
    truth: Option<Vec<f64>>,
    /// Every field at each `x`, if there are several that may share an axis, and the index of this one among them.
    fields: Vec<Vec<f64>>,
    shown: usize,
    /// The curve breaks after this many points.
    points_per_piece: usize,
}

impl Curve {
    /// For `width` pixels. With `trace`, a true solution that no formula gives is traced.
    pub(crate) fn new(simulation: &Simulation, field: usize, width: usize, trace: bool) -> Self {
        let cells = simulation.cells()[0];
        let points_per_cell = (2 * width / cells).clamp(2, CELL_POINTS);
        let view = simulation.view_of(field);
        let curve = sampling::curve(&view, points_per_cell);
        let stride = if cells > width { 2 * cells.div_ceil(width.max(1)) - 1 } else { 1 };
        let thinned = |values: Vec<f64>| values.into_iter().step_by(stride).collect::<Vec<_>>();
        let (x, value) = (thinned(curve.x), thinned(curve.value));
        let traced = || trace.then(|| overlays::truth_on_grid(&view, &x, &[])).flatten();
        let truth = curve.exact.map(thinned).or_else(traced);
        let count = simulation.scenario().fields.len();
        let values = |n: usize| thinned(sampling::curve(&simulation.view_of(n), points_per_cell).value);
        let is_comparable = count > 1 && !view.is_derived && view.scenario.fluid().is_none();
        let fields = if is_comparable { (0..count).map(values).collect() } else { Vec::new() };
        let points_per_piece = if stride == 1 { points_per_cell } else { x.len() };
        Self { fields, shown: field, points_per_piece, x, value, truth }
    }
}
