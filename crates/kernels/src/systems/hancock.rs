//! The textbook schemes for a system, one direction at a time.
//!
//! With no slopes it is Godunov's method. With limited ones it is the MUSCL–Hancock scheme (Toro, section 14.4): each
//! cell's two face values advance half a step by the cell's own fluxes, and then meet their neighbours'.

use eldg_mesh::lanes::*;
use eldg_mesh::{Row, RowMut, RowsMut, State, parallel};

use super::batch::Batch;
use super::characteristic::{Eigenvectors, minmod};
use super::element::Element;
use super::faces::{Faces, Stage};
use super::problem::{Budget, Problem, Step};
use super::storage::Storage;
use crate::textbook::Textbook;

#[derive(Clone)]
pub struct Hancock {
    scheme: Textbook,
    element: Element,
    solution: Storage,
    next: Storage,
    /// For each direction, one for each band of rows.
    bands: [Vec<Band>; 2],
    /// For each row, that of the last sweep.
    budgets: Vec<Budget>,
}

#[derive(Clone)]
struct Band {
    axis: usize,
    faces: Faces,
    /// The states on the high faces and on the low ones of the row that was last reconstructed.
    ends: [Batch; 2],
    fluxes: [Batch; 2],
    means: Batch,
    vectors: Eigenvectors,
    fractions: Vec<f64>,
    /// What the bed does to that row's momentum in the step.
    forces: Vec<f64>,
}

impl Hancock {
    /// The `scheme` is upwind or has a limiter.
    pub fn new(problem: &Problem, scheme: Textbook) -> Self {
        let element = Element::new(problem.grid.dimensions, 0, 1);
        let (solution, budgets) =
            (Storage::new(problem, &element.modes), vec![Budget::default(); problem.grid.y.cells]);
        Self { scheme, element, next: solution.clone(), solution, bands: Default::default(), budgets }
    }

    /// In 2D it takes half a step in x, a whole one in y, and the other half in x (Strang, 1968).
    pub fn advance(&mut self, whole: Step, from: &State, to: &mut State) -> Budget {
        let (problem, grid, mut budget) = (whole.problem, &whole.problem.grid, Budget::default());
        let (rows, height) = (grid.y.cells, parallel::band_height(grid.y.cells, grid.x.cells));
        let half =
            |start: f64| Step { time: whole.time + start * whole.size, size: whole.size / 2.0, ..whole };
        let sweeps: &[_] =
            if grid.dimensions == 1 { &[(0, whole)] } else { &[(0, half(0.0)), (1, whole), (0, half(0.5))] };
        self.solution.load(problem, from);
        for &(axis, step) in sweeps {
            self.solution.fill_ghosts(problem, axis, 0.0);
            self.bands[axis].resize_with(rows.div_ceil(height), || Band::new(problem, &self.element, axis));
            let stage = Stage { step, element: &self.element, solution: &self.solution, passed: 0.5 };
            let bands = self.bands[axis].iter_mut().zip(self.budgets.chunks_mut(height));
            parallel::for_each(self.next.table.bands(rows, height).zip(bands), |(next, (band, budgets))| {
                band.sweep(&stage, self.scheme, next, budgets)
            });
            self.budgets.iter().for_each(|own| budget.add(grid.x.spacing() * grid.y.spacing(), own));
            std::mem::swap(&mut self.solution, &mut self.next);
        }
        self.solution.save(problem, to);
        budget
    }
}

impl Band {
    fn new(problem: &Problem, element: &Element, axis: usize) -> Self {
        let faces = Faces::new(problem, element, axis);
        let (batches, count) = (faces.states.clone(), problem.count());
        Self {
            axis,
            means: batches[0].clone(),
            ends: batches.clone(),
            fluxes: batches,
            vectors: Eigenvectors::new(count, faces.stride),
            fractions: vec![0.0; faces.stride],
            forces: vec![0.0; faces.stride],
            faces,
        }
    }

    fn sweep(&mut self, stage: &Stage, scheme: Textbook, next: RowsMut, budgets: &mut [Budget]) {
        let first = next.rows.start;
        if self.axis == 1 {
            self.reconstruct(stage, scheme, first as isize - 1);
            self.solve_between_rows(stage, scheme, first);
        }
        for ((j, mut row), budget) in next.zip(budgets) {
            *budget = Budget::default();
            row.copy_from(stage.solution.table.row(j));
            if self.axis == 0 {
                self.reconstruct(stage, scheme, j as isize);
                std::mem::swap(&mut self.ends, &mut self.faces.states);
                self.faces.solve(stage, j);
            }
            self.add_forces(stage.step.problem, &mut row, budget);
            self.faces.add_to(stage, false, j, &mut row, budget);
            if self.axis == 1 {
                self.solve_between_rows(stage, scheme, j + 1);
            }
            self.faces.add_to(stage, true, j, &mut row, budget);
        }
    }

    /// The row below row `j` must be the one that was last reconstructed.
    fn solve_between_rows(&mut self, stage: &Stage, scheme: Textbook, j: usize) {
        std::mem::swap(&mut self.ends[0], &mut self.faces.states[0]);
        self.reconstruct(stage, scheme, j as isize);
        std::mem::swap(&mut self.ends[1], &mut self.faces.states[1]);
        self.faces.solve(stage, j);
    }

    fn add_forces(&self, problem: &Problem, row: &mut RowMut, budget: &mut Budget) {
        let forces = &self.forces[..if problem.bed.is_some() { problem.grid.x.cells } else { 0 }];
        row.line(1 + self.axis).iter_mut().zip(forces).for_each(|(momentum, force)| *momentum += force);
        budget.produced[1 + self.axis] += forces.iter().sum::<f64>();
    }

    /// Fills `ends` and `forces` for row `j`, if there is one.
    fn reconstruct(&mut self, &Stage { step, solution, .. }: &Stage, scheme: Textbook, j: isize) {
        let (problem, axis) = (step.problem, self.axis);
        let Some(j) = problem.grid.y.cell(j) else { return };
        if scheme == Textbook::Upwind {
            return self.ends.iter_mut().for_each(|end| solution.means(problem, j, end));
        }
        solution.means(problem, j, &mut self.means);
        let has_waves = problem.equations.eigenvectors(axis, &self.means, &mut self.vectors);
        let together = if has_waves { problem.count() } else { 1 };
        let (neighbours, bed) =
            (solution.neighbours(problem, j, axis), problem.bed.as_ref().map(|_| problem.count()));
        for first in (0..problem.count()).step_by(together) {
            with_lanes!(|simd| with_degree!(together - 1, |N| self
                .extrapolate::<_, N>(simd, scheme, neighbours, first, bed)));
        }
        for (end, fluxes) in self.ends.iter().zip(&mut self.fluxes) {
            problem.equations.flux(step.direction(axis), end, fluxes);
        }
        self.find_forces(step);
        with_lanes!(|simd| self.predict(simd, step));
        problem.equations.limit_fractions(&self.means, &self.ends, &mut self.fractions);
        with_lanes!(|simd| self.scale(simd, problem));
        self.find_forces(step);
    }

    /// Sets the ends of the `N` fields from `first` on, by limited slopes. Over a `bed`, the surface's slope is limited.
    #[inline(always)]
    fn extrapolate<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        scheme: Textbook,
        neighbours: [(Row, isize); 2],
        first: usize,
        bed: Option<usize>,
    ) {
        let (means, [mut high, mut low]) = (self.means.read(), self.ends.each_mut().map(Batch::write));
        for i in means.vectors(simd) {
            let before = neighbours[0].0.at_signed(i as isize + neighbours[0].1);
            let after = neighbours[1].0.at_signed(i as isize + neighbours[1].1);
            let (mut own, mut back, mut ahead, mut bed_slope) =
                ([zero(simd); N], [zero(simd); N], [zero(simd); N], zero(simd));
            for n in 0..N {
                own[n] = means.load(simd, first + n, i);
                (back[n], ahead[n]) =
                    (own[n] - before.load(simd, first + n), after.load(simd, first + n) - own[n]);
            }
            if let Some(bed) = bed {
                let height = means.load(simd, bed, i);
                let rises = [height - before.load(simd, bed), after.load(simd, bed) - height];
                (back[0], ahead[0]) = (back[0] + rises[0], ahead[0] + rises[1]);
                // A cell whose surface is below a neighbour's bed has no slopes. They would make a lake unstable.
                let is_shore = own[0].simd_lt(larger(-rises[0], rises[1]));
                bed_slope = is_shore.select(zero(simd), limited_slope(simd, scheme, rises[0], rises[1]));
                for n in 0..N {
                    back[n] = is_shore.select(zero(simd), back[n]);
                }
                high.store(simd, bed, i, bed_slope.mul_add(0.5, height));
                low.store(simd, bed, i, bed_slope.mul_add(-0.5, height));
            }
            let basis = self.vectors.at::<S, N>(simd, i);
            let (mut slopes, ahead) = (basis.waves(simd, back), basis.waves(simd, ahead));
            for n in 0..N {
                slopes[n] = limited_slope(simd, scheme, slopes[n], ahead[n]);
            }
            let mut slopes = basis.conserved(simd, slopes);
            slopes[0] -= bed_slope;
            for n in 0..N {
                high.store(simd, first + n, i, slopes[n].mul_add(0.5, own[n]));
                low.store(simd, first + n, i, slopes[n].mul_add(-0.5, own[n]));
            }
        }
    }

    /// Advances the ends by half a step.
    #[inline(always)]
    fn predict<S: Simd>(&mut self, simd: S, step: Step) {
        let factor = -0.5 * step.ratio(self.axis);
        for n in 0..step.problem.count() {
            let [high, low] = self.ends.each_mut().map(|end| end.line_mut(n));
            let (fluxes, forces) = (self.fluxes.each_ref().map(|own| own.line(n)), &self.forces[..]);
            let of_force = if n == 1 + self.axis { 0.5 } else { 0.0 };
            for i in 0..high.len() / width(simd) {
                let change = (load(simd, fluxes[0], i) - load(simd, fluxes[1], i)) * factor;
                let change = load(simd, forces, i).mul_add(of_force, change);
                store(simd, high, i, load(simd, high, i) + change);
                store(simd, low, i, load(simd, low, i) + change);
            }
        }
    }

    /// Draws the ends towards the means. The bed's are drawn in too, which keeps a level surface level.
    #[inline(always)]
    fn scale<S: Simd>(&mut self, simd: S, problem: &Problem) {
        let (means, mut ends) = (self.means.read(), self.ends.each_mut().map(Batch::write));
        for i in means.vectors(simd) {
            let fraction = load(simd, &self.fractions[i..], 0);
            let is_scaled = fraction.simd_lt(1.0);
            for n in 0..if is_scaled.any_true() { problem.count_with_bed() } else { 0 } {
                let mean = means.load(simd, n, i);
                for end in &mut ends {
                    let own = end.load(simd, n, i);
                    end.store(simd, n, i, is_scaled.select((own - mean).mul_add(fraction, mean), own));
                }
            }
        }
    }

    /// −Δt g h bₓ
    fn find_forces(&mut self, step: Step) {
        let (Some(bed), count) = (&step.problem.bed, step.problem.count()) else { return };
        let ([high, low], factor) = (&self.ends, -0.5 * bed.gravity * step.ratio(self.axis));
        let pairs = |line| high.line(line).iter().zip(low.line(line));
        for ((force, depths), beds) in self.forces.iter_mut().zip(pairs(0)).zip(pairs(count)) {
            *force = (depths.0 + depths.1) * (beds.0 - beds.1) * factor;
        }
    }
}

/// The change across a cell, from the differences to its two neighbours.
#[inline(always)]
fn limited_slope<S: Simd>(simd: S, scheme: Textbook, back: Lanes<S>, ahead: Lanes<S>) -> Lanes<S> {
    let least = minmod(simd, back, ahead);
    match scheme {
        Textbook::MonotonisedCentral => minmod(simd, least * 2.0, (back + ahead) * 0.5),
        Textbook::Superbee => minmod(simd, least * 2.0, back + ahead - least),
        Textbook::VanLeer => least.simd_eq(0.0).select(least, back / (back + ahead) * ahead * 2.0),
        _ => least,
    }
}
