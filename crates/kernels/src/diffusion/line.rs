//! (1 + τ A) u = f on a 1D mesh, which may be graded, by a banded Cholesky factorisation.
//!
//! A periodic mesh is numbered from both ends inwards, which keeps its neighbours within a band too.

use eldg_mesh::element::Modes;
use eldg_mesh::{Field, Grid, SideAmounts};

use super::chain::{Chain, Conductance, End};
use super::conjugate_gradients::dot;
use super::face::Condition;

/// Smaller entries of L, and smaller values, count as zero. They would decay along the mesh into subnormal numbers,
/// which are a hundred times slower.
const MIN_FACTOR: f64 = 1e-40;
const MIN_VALUE: f64 = 1e-250;
/// A defect below this fraction of the mass is taken for rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone)]
pub(super) struct Line {
    cells: Vec<Conductance>,
    /// The modes in a cell, and the entries in a row of the band.
    modes: usize,
    band: usize,
    /// L, with the reciprocals of its diagonal. Row r holds the columns up to r.
    factor: Vec<f64>,
    factorised: Option<System>,
    /// The previous factor, since the stages of a step alternate between two systems.
    spare: (Vec<f64>, Option<System>),
    /// For each cell: f, u and A u.
    given: Vec<Modes>,
    solution: Vec<Modes>,
    applied: Vec<Modes>,
    residual: Vec<f64>,
}

/// τ, and the conditions at the ends.
type System = (f64, Option<[Condition; 2]>);

impl Line {
    pub(super) fn new(mesh: &Grid, degree: usize, cells: Vec<Conductance>) -> Self {
        let (modes, reach) = (degree + 1, if mesh.x.is_periodic() { 3 } else { 2 });
        let (band, residual) = (reach * modes, vec![0.0; mesh.x.cells * modes]);
        let [given, solution, applied] = [(); 3].map(|()| vec![[0.0; 4]; mesh.x.cells]);
        let factor = vec![0.0; residual.len() * band];
        let spare = (factor.clone(), None);
        Self { cells, modes, band, spare, factor, factorised: None, given, solution, applied, residual }
    }

    pub(super) fn set_cells(&mut self, cells: &[Conductance]) {
        self.cells.copy_from_slice(cells);
        (self.factorised, self.spare.1) = (None, None);
    }

    /// Replaces f by u, and gives the mass that came in. A periodic line has no `ends`.
    pub(super) fn solve(
        &mut self,
        mesh: &Grid,
        tau: f64,
        ends: Option<[End; 2]>,
        field: &mut Field,
    ) -> SideAmounts {
        let system = (tau, ends.map(|ends| ends.map(|end| end.0)));
        if self.factorised != Some(system) {
            std::mem::swap(&mut self.factor, &mut self.spare.0);
            std::mem::swap(&mut self.factorised, &mut self.spare.1);
        }
        if self.factorised != Some(system) {
            self.assemble(mesh, tau, ends);
            self.factorise();
            self.factorised = Some(system);
        }
        let (modes, mut row) = (self.modes, field.row_mut(0));
        for p in 0..modes {
            self.given.iter_mut().zip(&*row.line(p)).for_each(|(given, &value)| given[p] = value);
        }
        // The matrix's large entries lose mass to rounding. One pass of iterative refinement restores it, because the
        // residual is built from fluxes that cancel exactly.
        self.solution.fill([0.0; 4]);
        for _ in 0..2 {
            self.find_residual(mesh, tau, ends);
            self.substitute();
            for (i, u) in self.solution.iter_mut().enumerate() {
                (0..modes).for_each(|p| u[p] += self.residual[place(mesh, i) * modes + p]);
            }
        }
        let rates = Chain { cells: &self.cells, degree: modes - 1, ends }.inflow(&self.solution);
        let entered = SideAmounts::of_direction(0, rates).times(tau);
        if system.1.is_none_or(|conditions| conditions == [Condition::CLOSED; 2]) {
            self.restore_mass(mesh, entered.total());
        }
        for p in 0..modes {
            row.line(p).iter_mut().zip(&self.solution).for_each(|(value, u)| *value = u[p]);
        }
        mesh.x.close(&mut row);
        entered
    }

    /// Corrects the mean, which is known exactly. A annihilates constants, so the solve is least accurate there.
    fn restore_mass(&mut self, mesh: &Grid, entered: f64) {
        let (mut missing, mut size) = (entered / mesh.x.spacing(), 0.0);
        for (i, (given, u)) in self.given.iter().zip(&self.solution).enumerate() {
            missing += mesh.width(i) * (given[0] - u[0]);
            size += mesh.width(i) * u[0].abs();
        }
        #[cfg(test)]
        super::tests::RESTORED.set(missing / mesh.x.cells as f64);
        // A defect from rounding is kept out of empty cells, where a source might make it grow.
        let is_rounding = missing.abs() < ROUNDING * size;
        for [mean, ..] in &mut self.solution {
            *mean += missing * if is_rounding { mean.abs() / size } else { 1.0 / mesh.x.cells as f64 };
        }
    }

    /// Each equation is in grid units: it is divided by the spacing.
    fn assemble(&mut self, mesh: &Grid, tau: f64, ends: Option<[End; 2]>) {
        let (modes, band, tau) = (self.modes, self.band, tau / mesh.x.spacing());
        self.factor.fill(0.0);
        let mut add = |[i, p]: [usize; 2], [other, r]: [usize; 2], entry: f64| {
            let (row, column) = (place(mesh, i) * modes + p, place(mesh, other) * modes + r);
            if column <= row {
                self.factor[(row + 1) * band - 1 - (row - column)] += entry;
            }
        };
        let pairs = || (0..modes).flat_map(|p| (0..modes).map(move |r| (p, r)));
        for (i, cell) in self.cells.iter().enumerate() {
            (0..modes).for_each(|p| add([i, p], [i, p], mesh.width(i)));
            let terms = cell.interior_terms();
            pairs().for_each(|(p, r)| add([i, p], [i, r], tau * terms[p][r]));
        }
        let chain = Chain { cells: &self.cells, degree: modes - 1, ends };
        for face in (0..chain.faces()).map(|edge| chain.face_terms(edge)) {
            for one in face.parts.iter().flatten() {
                for other in face.parts.iter().flatten() {
                    let terms = face.coupling(one, other);
                    pairs().for_each(|(p, r)| add([one.cell, p], [other.cell, r], tau * terms[p][r]));
                }
            }
        }
    }

    fn find_residual(&mut self, mesh: &Grid, tau: f64, ends: Option<[End; 2]>) {
        let Self { cells, modes, given, solution, applied, residual, .. } = self;
        Chain { cells, degree: *modes - 1, ends }.apply(solution, applied);
        let tau = tau / mesh.x.spacing();
        for i in 0..mesh.x.cells {
            for (p, entry) in residual[place(mesh, i) * *modes..][..*modes].iter_mut().enumerate() {
                *entry = mesh.width(i) * (given[i][p] - solution[i][p]) - tau * applied[i][p];
            }
        }
    }

    fn factorise(&mut self) {
        let band = self.band;
        let at = |r: usize, c: usize| (r + 1) * band - 1 - (r - c);
        for r in 0..self.residual.len() {
            let first = (r + 1).saturating_sub(band);
            for c in first..=r {
                let [own, other] = [r, c].map(|row| &self.factor[at(row, first)..at(row, c)]);
                let given = self.factor[at(r, c)];
                let entry = given - dot(own, other);
                self.factor[at(r, c)] = if c < r {
                    flushed(entry * self.factor[at(c, c)], MIN_FACTOR)
                } else {
                    entry.max(f64::EPSILON * given).sqrt().recip()
                };
            }
        }
    }

    /// Multiplies the residual by (L Lᵀ)⁻¹.
    fn substitute(&mut self) {
        let Self { band, factor, residual: vector, .. } = self;
        let row = |r: usize| {
            let first = (r + 1).saturating_sub(*band);
            let (lower, diagonal) = factor[..(r + 1) * *band].split_at((r + 1) * *band - 1);
            (first, &lower[lower.len() - (r - first)..], diagonal[0])
        };
        for r in 0..vector.len() {
            let (first, lower, diagonal) = row(r);
            vector[r] = flushed((vector[r] - dot(lower, &vector[first..r])) * diagonal, MIN_VALUE);
        }
        for r in (0..vector.len()).rev() {
            let (first, lower, diagonal) = row(r);
            let unknown = flushed(vector[r] * diagonal, MIN_VALUE);
            vector[first..r].iter_mut().zip(lower).for_each(|(value, entry)| *value -= entry * unknown);
            vector[r] = unknown;
        }
    }
}

fn flushed(value: f64, threshold: f64) -> f64 {
    if value.abs() < threshold { 0.0 } else { value }
}

/// Where cell `i` comes among the unknowns.
fn place(mesh: &Grid, i: usize) -> usize {
    if mesh.x.is_periodic() { (2 * i).min(2 * (mesh.x.cells - i) - 1) } else { i }
}
