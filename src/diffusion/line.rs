//! (shift + τ A) u = f on a 1D mesh, which may be graded, by a banded Cholesky factorisation.
//!
//! A periodic mesh is numbered from both ends inwards, which keeps its neighbours within a band too.

use super::stencil::{penalty, steepness, stiffness};
use crate::element::{left_value, right_value};
use crate::mesh::{Field, Mesh};

/// Influences fade along the mesh into numbers too small for the processor's usual form, and it is a hundred times
/// slower with those. So smaller entries of L, and smaller values, count as zero.
const LEAST_FACTOR: f64 = 1e-40;
const LEAST_VALUE: f64 = 1e-250;
/// Mass that is missing by less than this share is put down to rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone)]
pub(super) struct Line {
    /// The modes in a cell, and the entries in a row of the band.
    modes: usize,
    band: usize,
    /// L, with the reciprocals of its diagonal. Row r holds the columns up to r.
    factor: Vec<f64>,
    factorised: Option<System>,
    /// The factor before it, since the stages of a step take turns between two systems.
    spare: (Vec<f64>, Option<System>),
    load: Vec<f64>,
    solution: Vec<f64>,
    residual: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
struct System {
    shift: f64,
    /// In grid units.
    tau: f64,
    is_held: [bool; 2],
}

/// One unknown's part in the jump J and the mean slope G at a face.
#[derive(Clone, Copy, Default)]
struct Part {
    unknown: usize,
    jump: f64,
    slope: f64,
}

impl Line {
    pub(super) fn new(mesh: &Mesh, degree: usize) -> Self {
        let (modes, reach) = (degree + 1, if mesh.x.is_periodic() { 3 } else { 2 });
        let (band, unknowns) = (reach * modes, mesh.x.cells * modes);
        let [load, solution, residual] = [(); 3].map(|()| vec![0.0; unknowns]);
        let factor = vec![0.0; unknowns * band];
        Self {
            modes,
            band,
            spare: (factor.clone(), None),
            factor,
            factorised: None,
            load,
            solution,
            residual,
        }
    }

    /// Replaces f by u. `is_held` says whether the low and the high side hold zero.
    pub(super) fn solve(
        &mut self,
        mesh: &Mesh,
        [shift, tau]: [f64; 2],
        is_held: [bool; 2],
        field: &mut Field,
    ) {
        let system = System { shift, tau: tau / mesh.x.spacing().powi(2), is_held };
        if self.factorised != Some(system) {
            std::mem::swap(&mut self.factor, &mut self.spare.0);
            std::mem::swap(&mut self.factorised, &mut self.spare.1);
        }
        if self.factorised != Some(system) {
            self.assemble(mesh, system);
            self.factorise();
            self.factorised = Some(system);
        }
        let (cells, modes, mut row) = (0..mesh.x.cells, self.modes, field.row_mut(0));
        for p in 0..modes {
            for (i, value) in cells.clone().zip(&*row.line(p)) {
                self.load[place(mesh, i) * modes + p] = mesh.width(i) * value;
            }
        }
        // The matrix's large entries round the mass away. A second pass, from fluxes that cancel exactly, restores it.
        self.solution.fill(0.0);
        self.residual.copy_from_slice(&self.load);
        self.add_correction();
        self.find_residual(mesh, system);
        self.add_correction();
        if is_held == [false; 2] {
            self.restore_mass(mesh, shift);
        }
        for p in 0..modes {
            for (i, value) in cells.clone().zip(row.line(p)) {
                *value = self.solution[place(mesh, i) * modes + p];
            }
        }
        mesh.x.close(&mut row);
    }

    /// A annihilates constants, so the factor knows least about the mean, which is known exactly.
    fn restore_mass(&mut self, mesh: &Mesh, shift: f64) {
        let (mut missing, mut size) = (0.0, 0.0);
        for i in 0..mesh.x.cells {
            let unknown = place(mesh, i) * self.modes;
            missing += self.load[unknown] / shift - mesh.width(i) * self.solution[unknown];
            size += mesh.width(i) * self.solution[unknown].abs();
        }
        // Mere rounding is kept out of empty cells, where a source might make it grow.
        let is_rounding = missing.abs() < ROUNDING * size;
        for mean in self.solution.iter_mut().step_by(self.modes) {
            *mean += missing * if is_rounding { mean.abs() / size } else { 1.0 / mesh.x.cells as f64 };
        }
    }

    fn assemble(&mut self, mesh: &Mesh, system: System) {
        let (modes, band) = (self.modes, self.band);
        self.factor.fill(0.0);
        let mut add = |r: usize, c: usize, entry: f64| {
            if c <= r {
                self.factor[(r + 1) * band - 1 - (r - c)] += entry;
            }
        };
        system.for_each_cell_entry(mesh, modes, &mut add);
        system.for_each_face(mesh, modes, &mut |parts, penalty| {
            for one in parts {
                for other in parts {
                    let entry = one.jump * (other.slope + penalty * other.jump) + one.slope * other.jump;
                    add(one.unknown, other.unknown, system.tau * entry);
                }
            }
        });
    }

    fn find_residual(&mut self, mesh: &Mesh, system: System) {
        let Self { modes, load, solution, residual, .. } = self;
        residual.copy_from_slice(load);
        system.for_each_cell_entry(mesh, *modes, &mut |r, c, entry| residual[r] -= entry * solution[c]);
        system.for_each_face(mesh, *modes, &mut |parts, penalty| {
            let jump: f64 = parts.iter().map(|part| part.jump * solution[part.unknown]).sum();
            let slope: f64 = parts.iter().map(|part| part.slope * solution[part.unknown]).sum();
            for part in parts {
                residual[part.unknown] -=
                    system.tau * (part.jump * (slope + penalty * jump) + part.slope * jump);
            }
        });
    }

    fn factorise(&mut self) {
        let band = self.band;
        let at = |r: usize, c: usize| (r + 1) * band - 1 - (r - c);
        for r in 0..self.load.len() {
            let first = (r + 1).saturating_sub(band);
            for c in first..=r {
                let [own, other] = [r, c].map(|row| &self.factor[at(row, first)..at(row, c)]);
                let given = self.factor[at(r, c)];
                let entry = given - dot(own, other);
                self.factor[at(r, c)] = if c < r {
                    flushed(entry * self.factor[at(c, c)], LEAST_FACTOR)
                } else {
                    entry.max(f64::EPSILON * given).sqrt().recip()
                };
            }
        }
    }

    /// Adds (L Lᵀ)⁻¹ times the residual to the solution.
    fn add_correction(&mut self) {
        let Self { band, factor, solution, residual: vector, .. } = self;
        let row = |r: usize| {
            let first = (r + 1).saturating_sub(*band);
            let (lower, diagonal) = factor[..(r + 1) * *band].split_at((r + 1) * *band - 1);
            (first, &lower[lower.len() - (r - first)..], diagonal[0])
        };
        for r in 0..vector.len() {
            let (first, lower, diagonal) = row(r);
            vector[r] = flushed((vector[r] - dot(lower, &vector[first..r])) * diagonal, LEAST_VALUE);
        }
        for r in (0..vector.len()).rev() {
            let (first, lower, diagonal) = row(r);
            let unknown = flushed(vector[r] * diagonal, LEAST_VALUE);
            vector[first..r].iter_mut().zip(lower).for_each(|(value, entry)| *value -= entry * unknown);
            solution[r] += unknown;
        }
    }
}

impl System {
    /// The row, the column and the entry of each term inside a cell.
    fn for_each_cell_entry(self, mesh: &Mesh, modes: usize, visit: &mut impl FnMut(usize, usize, f64)) {
        for i in 0..mesh.x.cells {
            let (first, width) = (place(mesh, i) * modes, mesh.width(i));
            for p in 0..modes {
                visit(first + p, first + p, self.shift * width);
                (1..modes).for_each(|r| visit(first + p, first + r, self.tau / width * stiffness(p, r)));
            }
        }
    }

    /// The parts of each face that has a flux, and the penalty on its jump.
    /// A held side is a face whose other cell has no width, and is zero.
    fn for_each_face(self, mesh: &Mesh, modes: usize, visit: &mut dyn FnMut(&[Part], f64)) {
        for edge in 0..mesh.x.distinct_lines() {
            let cells = [mesh.x.cell(edge as isize - 1), mesh.x.cell(edge as isize)];
            if (0..2).any(|side| cells[side].is_none() && !self.is_held[side]) {
                continue;
            }
            let widths: f64 = cells.iter().flatten().map(|&i| mesh.width(i)).sum();
            let (mut parts, mut count) = ([Part::default(); 8], 0);
            for (is_after, cell) in [false, true].into_iter().zip(cells) {
                let Some(i) = cell else { continue };
                for p in 0..modes {
                    let jump = if is_after { left_value(p) } else { -right_value(p) };
                    let slope = -jump * steepness(p) / widths;
                    parts[count] = Part { unknown: place(mesh, i) * modes + p, jump, slope };
                    count += 1;
                }
            }
            visit(&parts[..count], 2.0 * penalty(modes - 1) / widths);
        }
    }
}

fn flushed(value: f64, least: f64) -> f64 {
    if value.abs() < least { 0.0 } else { value }
}

/// Where cell `i` comes among the unknowns.
fn place(mesh: &Mesh, i: usize) -> usize {
    if mesh.x.is_periodic() { (2 * i).min(2 * (mesh.x.cells - i) - 1) } else { i }
}

pub(super) fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}
