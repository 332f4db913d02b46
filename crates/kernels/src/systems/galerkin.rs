//! Runge–Kutta DG for a system, on a mesh that may move at a constant velocity during the step.

use eldg_mesh::lanes::*;
use eldg_mesh::{Row, RowMut, RowsMut, State, Table, parallel};

use super::batch::Batch;
use super::element::{Cells, Element};
use super::faces::{Faces, Stage};
use super::limiter::{Limiter, Limits};
use super::problem::{Budget, Problem, Step};
use super::shift::shift;
use super::storage::{Storage, write_bed};
use crate::transport::{self, stages};

/// About this many points inside cells are worked on together, so that they stay in the first-level cache.
const POINTS: usize = 256;

#[derive(Clone)]
pub struct Galerkin {
    degree: usize,
    limits: Limits,
    element: Element,
    start: Table,
    /// The weighted sum of the stages' changes so far.
    sum: Table,
    unlimited: Storage,
    limited: Storage,
    /// One for each band of rows.
    bands: Vec<Band>,
    /// For each row, that of the last stage.
    budgets: Vec<Budget>,
}

#[derive(Clone)]
struct Band {
    faces: Vec<Faces>,
    states: Batch,
    fluxes: Batch,
    limiter: Limiter,
}

impl Galerkin {
    pub fn new(problem: &Problem, degree: usize, limits: Limits) -> Self {
        // A lake stays at rest only if the rule is exact for the force of the bed, which is of degree 3k − 1.
        let points =
            if problem.bed.is_some() { (degree + 1).max((3 * degree).div_ceil(2)) } else { degree + 1 };
        let element = Element::new(problem.grid.dimensions, degree, points);
        let storage = Storage::new(problem, &element.modes);
        Self {
            degree,
            limits,
            element,
            start: storage.table.clone(),
            sum: storage.table.clone(),
            unlimited: storage.clone(),
            limited: storage,
            bands: Vec::new(),
            budgets: vec![Budget::default(); problem.grid.y.cells],
        }
    }

    /// Limits data that do not come from a step.
    pub fn limit(&mut self, problem: &Problem, state: &mut State) {
        self.unlimited.load(problem, state);
        self.limit_stage(problem);
        self.limited.save(problem, state);
    }

    pub fn advance(&mut self, step: Step, from: &State, to: &mut State) -> Budget {
        let (problem, grid, mut budget) = (step.problem, &step.problem.grid, Budget::default());
        self.limited.load(problem, from);
        self.start.values_mut().copy_from_slice(self.limited.table.values());
        self.sum.values_mut().fill(0.0);
        for method in stages(self.degree) {
            let (rows, height) = (grid.y.cells, self.band_height(problem));
            let stage = Stage { step, element: &self.element, solution: &self.limited, passed: method.time };
            let tables = self.unlimited.table.bands(rows, height).zip(self.sum.bands(rows, height));
            let bands = self.bands.iter_mut().zip(self.budgets.chunks_mut(height));
            parallel::for_each(tables.zip(bands), |((next, sum), (band, budgets))| {
                band.advance(&stage, method, &self.start, [next, sum], budgets)
            });
            let weight = method.weight * grid.x.spacing() * grid.y.spacing();
            self.budgets.iter().for_each(|own| budget.add(weight, own));
            self.limit_stage(problem);
        }
        if step.mesh_speeds != [0.0; 2] {
            for axis in (0..2).filter(|&axis| step.mesh_speeds[axis] != 0.0) {
                let distance = step.mesh_speeds[axis] * step.ratio(axis);
                shift(
                    problem,
                    &self.element.modes,
                    axis,
                    distance,
                    &self.limited.table,
                    &mut self.unlimited.table,
                );
                std::mem::swap(&mut self.limited, &mut self.unlimited);
            }
            std::mem::swap(&mut self.limited, &mut self.unlimited);
            self.limit_stage(problem);
        }
        self.limited.save(problem, to);
        budget
    }

    /// Also makes the storage for that many bands.
    fn band_height(&mut self, problem: &Problem) -> usize {
        let height = parallel::band_height(problem.grid.y.cells, problem.grid.x.cells);
        self.bands.resize_with(problem.grid.y.cells.div_ceil(height), || Band::new(problem, &self.element));
        height
    }

    /// Fills `limited` from `unlimited`.
    fn limit_stage(&mut self, problem: &Problem) {
        let limits = self.limits;
        if self.degree == 0 || !(limits.oscillations || limits.admissibility) {
            return std::mem::swap(&mut self.limited, &mut self.unlimited);
        }
        (0..problem.grid.dimensions).for_each(|axis| self.unlimited.fill_ghosts(problem, axis, 1.0));
        let height = self.band_height(problem);
        let Self { element, unlimited, limited, bands, .. } = self;
        parallel::for_each(limited.table.bands(problem.grid.y.cells, height).zip(bands), |(rows, band)| {
            for (j, mut row) in rows {
                band.limiter.limit(limits, problem, element, unlimited, j, &mut row);
            }
        });
    }
}

impl Band {
    fn new(problem: &Problem, element: &Element) -> Self {
        let points = element.inside.points();
        let states = Batch::of_states(problem.count(), points * (POINTS / points).next_multiple_of(WIDEST));
        Self {
            faces: (0..problem.grid.dimensions).map(|axis| Faces::new(problem, element, axis)).collect(),
            fluxes: states.clone(),
            states,
            limiter: Limiter::new(problem, element),
        }
    }

    fn advance(
        &mut self,
        stage: &Stage,
        method: &transport::Stage,
        start: &Table,
        [next, mut sum]: [RowsMut; 2],
        budgets: &mut [Budget],
    ) {
        let (problem, is_plane) = (stage.step.problem, self.faces.len() == 2);
        if is_plane {
            self.solve_faces(stage, 1, next.rows.start);
        }
        for ((j, mut row), budget) in next.zip(budgets) {
            *budget = Budget::default();
            row.clear();
            self.add_volume_terms(stage, j, &mut row, budget);
            self.solve_faces(stage, 0, j);
            self.faces.iter().for_each(|faces| faces.add_to(stage, false, j, &mut row, budget));
            if is_plane {
                self.solve_faces(stage, 1, j + 1);
            }
            self.faces.iter().for_each(|faces| faces.add_to(stage, true, j, &mut row, budget));
            let (lines, mut sum) = (problem.count() * stage.element.modes.len(), sum.row_mut(j));
            with_lanes!(|simd| combine(
                simd,
                method,
                [lines, problem.grid.x.cells],
                start.row(j),
                sum.reborrow(),
                row.reborrow()
            ));
            write_bed(problem, j, &mut row);
        }
    }

    fn solve_faces(&mut self, stage: &Stage, axis: usize, j: usize) {
        let (problem, faces) = (stage.step.problem, &mut self.faces[axis]);
        for (side, states) in faces.states.iter_mut().enumerate() {
            let Some(own) = problem.grid.y.cell(j as isize - isize::from(axis == 1 && side == 0)) else {
                continue;
            };
            for field in 0..problem.count_with_bed() {
                let cells = Cells { field, first: 0, count: faces.stride };
                stage.element.on_faces[axis][1 - side].evaluate(
                    stage.solution.table.row(own),
                    cells,
                    states.line_mut(field),
                );
            }
        }
        faces.solve(stage, j);
    }

    /// Δt ∫ f(U) · ∇φ, and the force of the bed, −Δt ∫ g h ∇b φ.
    fn add_volume_terms(
        &mut self,
        &Stage { step, element, solution, .. }: &Stage,
        j: usize,
        row: &mut RowMut,
        budget: &mut Budget,
    ) {
        let (Self { states, fluxes, .. }, problem, own) = (self, step.problem, solution.table.row(j));
        let points = element.inside.points();
        let most = (POINTS / points).next_multiple_of(WIDEST);
        for first in (0..problem.padded()).step_by(most) {
            let count = most.min(problem.padded() - first);
            let cells = |field| Cells { field, first, count };
            (states.length, fluxes.length) = (points * count, points * count);
            (0..problem.count()).for_each(|n| element.inside.evaluate(own, cells(n), states.line_mut(n)));
            for axis in 0..problem.grid.dimensions {
                problem.equations.flux(step.direction(axis), states, fluxes);
                for n in 0..problem.count() {
                    element.weighted_slopes[axis].accumulate(
                        step.ratio(axis),
                        (fluxes.line(n), count),
                        cells(n),
                        row,
                    );
                }
                let Some(bed) = &problem.bed else { continue };
                let (forces, factor) = (fluxes.line_mut(0), -bed.gravity * step.ratio(axis));
                element.slopes[axis].evaluate(own, cells(problem.count()), forces);
                forces.iter_mut().zip(states.line(0)).for_each(|(force, depth)| *force *= depth);
                element.weighted_inside.accumulate(factor, (forces, count), cells(1 + axis), row);
                let inside = count.min(problem.grid.x.cells - first);
                for (forces, weight) in forces.chunks(count).zip(&element.weights) {
                    budget.produced[1 + axis] += factor * weight * forces[..inside].iter().sum::<f64>();
                }
            }
        }
    }
}

/// Turns a `row` of changes into the next stage's solution, and adds them to `sum`.
#[inline(always)]
fn combine<S: Simd>(
    simd: S,
    &transport::Stage { of_sum, of_rate, weight, .. }: &transport::Stage,
    [lines, columns]: [usize; 2],
    start: Row,
    mut sum: RowMut,
    mut row: RowMut,
) {
    for line in 0..lines {
        for i in (0..columns).step_by(width(simd)) {
            let (change, before) = (row.read().at(i).load(simd, line), sum.read().at(i).load(simd, line));
            row.store(simd, line, i, before.mul_add(of_sum, change * of_rate) + start.at(i).load(simd, line));
            sum.store(simd, line, i, change.mul_add(weight, before));
        }
    }
}
