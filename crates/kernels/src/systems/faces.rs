//! The fluxes through one row of faces: those between the cells of a row, or those between two rows.

use eldg_formula::Variable;
use eldg_mesh::element::legendre;
use eldg_mesh::lanes::WIDEST;
use eldg_mesh::{Boundary, RowMut, Side};

use super::batch::Batch;
use super::element::{Cells, Element};
use super::problem::{Budget, Outside, Problem, Step};
use super::storage::Storage;

/// What the fluxes are found for.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub(super) step: Step<'a>,
    pub(super) element: &'a Element,
    pub(super) solution: &'a Storage,
    /// The fraction of the step that has passed.
    pub(super) passed: f64,
}

/// Each batch has a run of `stride` faces for each point along a face.
#[derive(Clone)]
pub(super) struct Faces {
    axis: usize,
    pub(super) stride: usize,
    /// The states on the cells' high faces and on their low ones, which become those on the faces' left and right.
    pub(super) states: [Batch; 2],
    fluxes: Batch,
    spare: Batch,
    /// The forces of a step in the bed, on the left cell and on the right one.
    forces: Batch,
}

impl Faces {
    pub(super) fn new(problem: &Problem, element: &Element, axis: usize) -> Self {
        let stride = (problem.grid.x.cells + usize::from(axis == 0)).next_multiple_of(WIDEST);
        let batch = Batch::of_states(problem.count(), stride * element.face_rule.len());
        let forces = Batch::new(2, batch.length);
        Self {
            axis,
            stride,
            states: [batch.clone(), batch.clone()],
            fluxes: batch.clone(),
            spare: batch,
            forces,
        }
    }

    /// Finds the fluxes in row `j`, or between it and the row below. A row that does not exist need have no `states`.
    pub(super) fn solve(&mut self, stage: &Stage, j: usize) {
        let (problem, columns) = (stage.step.problem, stage.step.problem.grid.x.cells);
        for n in (0..problem.count_with_bed()).filter(|_| self.axis == 0) {
            let [left, right] = self.states.each_mut().map(|batch| batch.line_mut(n));
            left.copy_within(..left.len() - 1, 1);
            for first in (0..left.len()).step_by(self.stride) {
                (left[first], right[first + columns]) = (left[first + columns], right[first]);
            }
        }
        for side in [false, true].map(|is_high| Side { direction: self.axis, is_high }) {
            let is_here = self.axis == 0 || j == if side.is_high { problem.grid.y.cells } else { 0 };
            if is_here && problem.grid.boundary(side) != Boundary::Periodic {
                self.fill_outside(stage, side, j.min(problem.grid.y.cells - 1));
            }
        }
        problem
            .bed
            .iter()
            .for_each(|bed| bed.reconstruct(self.axis, problem.count(), &mut self.states, &mut self.forces));
        let (direction, results) = (stage.step.direction(self.axis), [&mut self.fluxes, &mut self.spare]);
        problem.riemann_solver.solve(&*problem.equations, direction, &self.states, results);
    }

    /// The faces of this row that are on a side across its direction.
    fn on_side(&self, problem: &Problem, is_high: bool) -> std::ops::Range<usize> {
        let columns = problem.grid.x.cells;
        let first = if is_high { columns } else { 0 };
        if self.axis == 0 { first..first + 1 } else { 0..columns }
    }

    /// Sets the states beyond a side, next to row `j`.
    fn fill_outside(&mut self, &Stage { step, element, solution, passed }: &Stage, side: Side, j: usize) {
        let (problem, grid, axis, stride) = (step.problem, &step.problem.grid, self.axis, self.stride);
        let (faces, values) = (self.on_side(problem, side.is_high), &problem.outside[side.index()]);
        let points = || {
            let rule = element.face_rule.iter().enumerate();
            rule.flat_map(|(g, &(node, _))| faces.clone().map(move |face| (g * stride + face, face, node)))
        };
        let [left, right] = &mut self.states;
        let (inside, outside) = if side.is_high { (left, right) } else { (right, left) };
        let (count, given) = (problem.count(), values.as_ref().map_or(0, |values| values.given));
        if (1..count).contains(&given) {
            problem.equations.speeds(axis, inside, &mut self.spare);
        }
        let speeds =
            |point: usize| [count, count + 1].map(|line| self.spare.line(line)[point] * -side.outward());
        let is_determined =
            |point| given == count || (given > 0 && entering_waves(count, speeds(point)) <= given);
        for n in 0..problem.count_with_bed() {
            for (point, face, node) in points() {
                // A wave that enters with no given value must not take the polynomial's, or it grows without bound.
                let mean_across = || {
                    let modes = element.modes.iter().enumerate().filter(|(_, degrees)| degrees[axis] == 0);
                    let mode = |m| {
                        solution.table.row(j).line(n * element.modes.len() + m)[face.min(grid.x.cells - 1)]
                    };
                    modes.map(|(m, degrees)| mode(m) * legendre(degrees[1 - axis], node)).sum()
                };
                outside.line_mut(n)[point] = match grid.boundary(side) {
                    Boundary::Wall => problem.reflection(n, axis) * inside.line(n)[point],
                    _ if is_determined(point) => inside.line(n)[point],
                    _ => mean_across(),
                };
            }
        }
        let Some(Outside { program, .. }) = values else { return };
        let moved = step.mesh_speeds[1 - axis] * passed * step.ratio(1 - axis);
        let place = |(_, face, node): (usize, usize, f64)| {
            grid.position(side.orient(grid.grid_line(side), [j, face][axis] as f64 + 0.5 + node + moved))
        };
        let coordinates = [0, 1].map(|c| points().map(|point| place(point)[c]).collect::<Vec<_>>());
        let of_field = |n: usize| points().map(|(point, ..)| outside.line(n)[point]).collect::<Vec<_>>();
        let fields: Vec<_> = (0..problem.count_with_bed()).map(of_field).collect();
        let input = |variable: Variable| match variable {
            Variable::Field(n) => &fields[n][..],
            _ => variable.coordinate().and_then(|c| coordinates.get(c)).map_or(&[][..], Vec::as_slice),
        };
        let count = coordinates[0].len();
        let mut values = vec![0.0; problem.count() * count];
        program.evaluate_by(
            step.time + passed * step.size,
            count,
            &input,
            &mut values.chunks_mut(count).collect::<Vec<_>>(),
        );
        for (n, values) in values.chunks(count).enumerate() {
            points().zip(values).for_each(|((point, ..), &value)| outside.line_mut(n)[point] = value);
        }
    }

    /// Adds what these faces do in a whole step to the cells of row `j`, of which they are the high or the low faces.
    /// The `budget` is in units of a cell.
    pub(super) fn add_to(
        &self,
        stage: &Stage,
        is_high: bool,
        j: usize,
        row: &mut RowMut,
        budget: &mut Budget,
    ) {
        let (Stage { step, element, .. }, side) = (stage, Side { direction: self.axis, is_high });
        let (problem, factor) = (step.problem, -side.outward() * step.ratio(self.axis));
        let (matrix, offset) = (
            &element.weighted_on_faces[self.axis][usize::from(is_high)],
            usize::from(self.axis == 0 && is_high),
        );
        let mut add = |field: usize, line: &[f64]| {
            matrix.accumulate(
                factor,
                (&line[offset..], self.stride),
                Cells { field, first: 0, count: problem.padded() },
                row,
            );
        };
        let total = |line: &[f64], faces: std::ops::Range<usize>| {
            let runs = line.chunks(self.stride).zip(element.face_rule);
            factor
                * runs.map(|(run, (_, weight))| weight * run[faces.clone()].iter().sum::<f64>()).sum::<f64>()
        };
        let is_on_side = problem.grid.boundary(side) != Boundary::Periodic
            && (self.axis == 0 || j == if is_high { problem.grid.y.cells - 1 } else { 0 });
        for n in 0..problem.count() {
            add(n, self.fluxes.line_with_margin(n));
            if is_on_side {
                budget.crossed[n][side.index()] += total(self.fluxes.line(n), self.on_side(problem, is_high));
            }
        }
        if problem.bed.is_some() {
            add(1 + self.axis, self.forces.line_with_margin(usize::from(!is_high)));
            budget.produced[1 + self.axis] +=
                total(self.forces.line(usize::from(!is_high)), offset..offset + problem.grid.x.cells);
        }
    }
}

/// How many of `count` waves enter, from the inward speeds of the outermost two. The others are taken to run midway
/// between those, as a fluid's do.
fn entering_waves(count: usize, [one, other]: [f64; 2]) -> usize {
    usize::from(one >= 0.0) + usize::from(other >= 0.0) + if one + other > 0.0 { count - 2 } else { 0 }
}
