//! The L2 projection of data that are non-smooth inside some cells.
//!
//! Those cells are cut into boxes, each with its own Gauss rule. The next box to cut is the one that could hide the
//! most mass: the height of its non-smooth part times its area.

use std::collections::BinaryHeap;

use eldg_formula::{Enclosure, Extent, Program};

use super::bisection::Ranked;
use super::inspection::Inspection;
use crate::Field;
use crate::element::{SAMPLE_POINTS, gauss, legendre};

/// By dimension: a box is left whole if it could hide only this fraction of the data. In 2D the boxes along a jump
/// double in number as they halve in width.
const TOLERANCE: [f64; 2] = [1e-13, 2e-5];
/// Bounds the work, to about a second.
const MAX_CUTS: usize = 150_000;
/// The cells' own sample points serve if their masses are right to this fraction of the data.
const GOOD_ENOUGH: f64 = 1e-4;

struct Piece {
    /// Its cell's index among the unresolved ones.
    owner: usize,
    extent: Extent,
    enclosure: Enclosure,
}

type Correction = (Vec<Piece>, Vec<[f64; 10]>);

/// A cell's column and row, and ξ, η and the weight of each of its points.
pub type Rule = ([usize; 2], Vec<[f64; 3]>);

impl Inspection<'_> {
    /// Corrects `field`, the projection by the sample points alone. Gives `false` if the mass may still be wrong.
    pub(crate) fn correct(&mut self, field: &mut Field) -> bool {
        let (corrected, is_complete) = self.refine(field, MAX_CUTS);
        if let Some((_, cells)) = corrected {
            for (&[i, j], modes) in self.unresolved.iter().zip(&cells) {
                (0..field.modes.len()).for_each(|m| field.row_mut(j).line(m)[i] = modes[m]);
            }
            (0..self.mesh.y.cells).for_each(|j| self.mesh.x.close(&mut field.row_mut(j)));
        }
        is_complete
    }

    /// For each cell that needs one, a composite rule with `count` Gauss points a direction in each box.
    /// `field` is the projection by the sample points.
    pub(super) fn rules(&mut self, field: &Field, count: usize, max_cuts: usize) -> Vec<Rule> {
        let Some((pieces, _)) = self.refine(field, max_cuts).0 else { return Vec::new() };
        let mut rules: Vec<Rule> = self.unresolved.iter().map(|&cell| (cell, Vec::new())).collect();
        let (along, across) = (gauss(count), gauss(if self.mesh.dimensions == 1 { 1 } else { count }));
        for Piece { owner, extent, .. } in pieces {
            let cell = self.cell(self.unresolved[owner]);
            let place =
                |c: usize, node: f64| (extent[c].at(node + 0.5) - cell[c].low) / cell[c].width() - 0.5;
            for &(eta, v) in across {
                let point =
                    |&(xi, w): &(f64, f64)| [place(0, xi), place(1, eta), v * w * area(extent) / area(cell)];
                rules[owner].1.extend(along.iter().map(point));
            }
        }
        rules.retain(|(_, points)| points.len() > along.len() * across.len());
        rules
    }

    /// The boxes and the unresolved cells' coefficients, unless `field` is good enough, and whether the boxes are as
    /// fine as they should be.
    fn refine(&mut self, field: &Field, max_cuts: usize) -> (Option<Correction>, bool) {
        if self.unresolved.is_empty() {
            return (None, true);
        }
        let (pieces, amount, is_complete) = self.cut(field, max_cuts);
        let program = Program::compile(std::slice::from_ref(self.boxes.formula));
        let mut cells = vec![[0.0; 10]; self.unresolved.len()];
        for pieces in pieces.chunks(64) {
            self.integrate(&program, pieces, &field.modes, &mut cells);
        }
        let mass_error = |(&[i, j], modes): (&[usize; 2], &[f64; 10])| {
            (modes[0] - field.row(j).line(0)[i]).abs() * area(self.cell([i, j]))
        };
        let is_needed =
            self.unresolved.iter().zip(&cells).map(mass_error).sum::<f64>() > GOOD_ENOUGH * amount;
        (is_needed.then_some((pieces, cells)), is_complete)
    }

    /// The boxes, a lower bound on ∫ |u − its median|, and whether the boxes are as fine as they should be.
    fn cut(&mut self, field: &Field, max_cuts: usize) -> (Vec<Piece>, f64, bool) {
        let (mesh, median) = (self.mesh, field.median_mean());
        let of_cell = |[i, j]: [usize; 2]| (field.row(j).line(0)[i] - median).abs() * area(self.cell([i, j]));
        let all = (0..mesh.y.cells).flat_map(|j| (0..mesh.x.cells).map(move |i| [i, j]));
        let mut amount = (all.map(of_cell).sum::<f64>()
            - self.unresolved.iter().copied().map(of_cell).sum::<f64>())
        .max(0.0);

        let unbounded = 1e3 * field.largest_mean().max(f64::MIN_POSITIVE);
        let height = |enclosure: &Enclosure| {
            if enclosure.unresolved.is_finite() { enclosure.unresolved } else { unbounded }
        };
        let lower_bound =
            |piece: &Piece| (piece.enclosure.range.distance(median) * area(piece.extent)).min(f64::MAX);
        let (mut queue, mut pieces) = (BinaryHeap::new(), Vec::new());
        let add = |piece: Piece, queue: &mut BinaryHeap<_>| {
            let known = lower_bound(&piece);
            queue.push(Ranked(height(&piece.enclosure) * area(piece.extent), piece));
            known
        };
        for owner in 0..self.unresolved.len() {
            let extent = self.cell(self.unresolved[owner]);
            amount += add(Piece { owner, extent, enclosure: self.boxes.enclose(extent) }, &mut queue);
        }
        let mut cuts = 0..max_cuts;
        while queue.peek().is_some_and(|worst| worst.0 > TOLERANCE[mesh.dimensions - 1] * amount)
            && cuts.next().is_some()
            && let Some(Ranked(_, piece)) = queue.pop()
        {
            let Some(halves) = self.boxes.split(piece.extent, piece.enclosure, height) else {
                pieces.push(piece);
                continue;
            };
            amount -= lower_bound(&piece);
            for (extent, enclosure) in halves {
                amount += add(Piece { extent, enclosure, ..piece }, &mut queue);
            }
        }
        let is_complete = queue.peek().is_none_or(|worst| worst.0 <= GOOD_ENOUGH * amount);
        pieces.extend(queue.into_iter().map(|ranked| ranked.1));
        (pieces, amount, is_complete)
    }

    /// Adds each piece's part of its cell's coefficients.
    fn integrate(&self, program: &Program, pieces: &[Piece], modes: &[[usize; 2]], cells: &mut [[f64; 10]]) {
        let (along, across) =
            (gauss(SAMPLE_POINTS), gauss(if self.mesh.dimensions == 1 { 1 } else { SAMPLE_POINTS }));
        let (mut x, mut y) = (Vec::new(), Vec::new());
        for Piece { extent, .. } in pieces {
            for &(eta, _) in across {
                x.extend(along.iter().map(|&(xi, _)| extent[0].at(xi + 0.5)));
                y.resize(x.len(), extent[1].at(eta + 0.5));
            }
        }
        let values = program.values(self.boxes.time, &x, &y);
        for (piece, values) in pieces.iter().zip(values.chunks(along.len() * across.len())) {
            let cell = self.cell(self.unresolved[piece.owner]);
            let basis = |c: usize, &(node, weight): &(f64, f64)| {
                let place = (piece.extent[c].at(node + 0.5) - cell[c].low) / cell[c].width() - 0.5;
                [0, 1, 2, 3].map(|p| weight * piece.extent[c].width() / cell[c].width() * legendre(p, place))
            };
            let of_xi: [_; SAMPLE_POINTS] = std::array::from_fn(|g| basis(0, &along[g]));
            for (values, node) in values.chunks(along.len()).zip(across) {
                // A formula may have no value at single points.
                let terms = || values.iter().zip(&of_xi).filter(|term| term.0.abs() < 1e100);
                let (line, of_eta) =
                    ([0, 1, 2, 3].map(|p| terms().map(|(u, phi)| u * phi[p]).sum::<f64>()), basis(1, node));
                cells[piece.owner]
                    .iter_mut()
                    .zip(modes)
                    .for_each(|(sum, &[p, q])| *sum += line[p] * of_eta[q]);
            }
        }
    }
}

fn area(extent: Extent) -> f64 {
    extent[0].width() * extent[1].width()
}
