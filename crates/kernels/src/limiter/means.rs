//! Brings cell means into [low, high], keeping the mass.
//!
//! A mean's excess goes to other cells in proportion to their room: to its neighbours where they can take it, and
//! otherwise to all. That moves at most twice the excess, which is no more than the error, so the order stays.

use eldg_mesh::{Axis, Field, Grid};

pub fn redistribute_locally(mesh: &Grid, field: &mut Field, low: f64, high: f64) {
    for j in 0..mesh.y.cells {
        let mut next = 0;
        let strays = |field: &Field, from: usize| {
            field.row(j).line(0)[from..mesh.x.cells].iter().position(|&mean| mean < low || mean > high)
        };
        while let Some(offset) = strays(field, next) {
            redistribute_cell(mesh, field, [next + offset, j], low, high);
            next += offset + 1;
        }
    }
}

fn redistribute_cell(mesh: &Grid, field: &mut Field, [i, j]: [usize; 2], low: f64, high: f64) {
    let mean = field.row(j).line(0)[i];
    let (bound, sign) = if mean < low { (low, -1.0) } else { (high, 1.0) };
    // On a mesh two cells wide, both sides are one neighbour, which must count once.
    let beside = |axis: Axis, index: usize| {
        let reach = if axis.is_periodic() { axis.cells.min(3) } else { 3 };
        [0, 1, -1].into_iter().take(reach).filter_map(move |by| axis.cell(index as isize + by))
    };
    let cells = || beside(mesh.y, j).flat_map(|row| beside(mesh.x, i).map(move |column| (column, row)));
    let room = |mean: f64| (sign * (bound - mean)).max(0.0);
    let total: f64 =
        cells().map(|(column, row)| mesh.width(column) * room(field.row(row).line(0)[column])).sum();
    if total > 0.0 {
        let fraction = (mesh.width(i) * sign * (mean - bound) / total).min(1.0);
        for (column, row) in cells() {
            let mut row = field.row_mut(row);
            row.line(0)[column] += sign * fraction * room(row.read().line(0)[column]);
        }
        field.row_mut(j).line(0)[i] =
            if fraction < 1.0 { bound } else { mean - sign * total / mesh.width(i) };
    }
}

pub(super) fn redistribute_globally(mesh: &Grid, field: &mut Field, low: f64, high: f64) {
    let mut over_means = |visit: &mut Visit| {
        (0..mesh.y.cells)
            .for_each(|j| visit(&mut field.row_mut(j).line(0)[..mesh.x.cells], &|i| mesh.width(i)));
    };
    redistribute(&mut over_means, low, high);
}

/// Takes a slice of the means, and the size of each one's cell.
type Visit<'a> = dyn FnMut(&mut [f64], &dyn Fn(usize) -> f64) + 'a;

pub(super) fn redistribute(over_means: &mut dyn FnMut(&mut Visit), low: f64, high: f64) {
    let mut excess = 0.0;
    over_means(&mut |means, size| {
        for (i, mean) in means.iter_mut().enumerate() {
            let capped = if *mean > high { high } else { *mean };
            let clipped = if *mean < low { low } else { capped };
            excess += size(i) * (*mean - clipped);
            *mean = clipped;
        }
    });
    // Cells at either bound are spared at first, so that plateaus and empty regions stay flat.
    for spare_plateaus in [high.is_finite() && high > low, false] {
        if excess == 0.0 {
            return;
        }
        let adding = excess > 0.0;
        let room = |mean: f64| match (spare_plateaus, adding) {
            (true, _) => (mean - low) * ((high - mean) / (high - low)),
            (false, true) => high - mean,
            (false, false) => mean - low,
        };
        let mut total = 0.0;
        over_means(&mut |means, size| {
            total += means.iter().enumerate().map(|(i, &m)| size(i) * room(m)).sum::<f64>()
        });
        if total > 0.0 {
            let fraction = (excess / total).clamp(-1.0, 1.0);
            over_means(&mut |means, _| means.iter_mut().for_each(|mean| *mean += fraction * room(*mean)));
            excess = if fraction.abs() < 1.0 { 0.0 } else { excess - fraction * total };
        }
    }
}
