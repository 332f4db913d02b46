//! Finer quadrature for the cells in which a source jumps or has a narrow feature.

use std::iter::zip;

use eldg_formula::{Formula, Program, Variable};
use eldg_kernels::reaction::kinetics::{Fault, Kinetics, Points, Stage, Stiffness};
use eldg_kernels::reaction::projection::Projection;
use eldg_kernels::reaction::recombination::recombined;
use eldg_mesh::element::modes;
use eldg_mesh::lanes::WIDEST;
use eldg_mesh::{Field, Mesh, parallel};

use super::Operands;
use crate::discretisation::{Numerics, Padding};
use crate::problem::flow::TimeDependence;

#[derive(Clone)]
pub(crate) struct NonSmoothCells {
    /// Each cell's column and row in the domain.
    cells: Vec<[usize; 2]>,
    projection: Projection,
    points: Points,
}

impl NonSmoothCells {
    /// `count` is the points a direction of the ordinary rule. A steady forcing is left out, since [`super::Forcing`]
    /// resolves it once.
    pub(crate) fn new<'a>(
        &Numerics { degree, end_time, .. }: &Numerics,
        sources: impl Iterator<Item = &'a Formula>,
        kinetics: &Kinetics,
        mesh: &Mesh,
        count: usize,
    ) -> Self {
        let changing: Vec<_> = sources
            .filter(|source| source.uses_space() && (source.uses_time() || source.uses_solution()))
            .collect();
        let at_times = |source: &&Formula| {
            let times = TimeDependence::sample_times(source, mesh, end_time).into_iter();
            times.map(|time| source.with_value(Variable::Time, time)).collect::<Vec<_>>()
        };
        let samples: Vec<_> = changing.iter().flat_map(at_times).collect();
        // The sum is non-smooth wherever a sample is. Unequal weights keep opposite jumps from cancelling.
        let sum =
            samples.iter().map(Formula::with_generic_solution).reduce(|sum, next| sum.times(0.7).plus(&next));
        let mut rules = sum.map_or(Vec::new(), |sum| mesh.fine_rules(&sum, count));
        if !changing.iter().any(|source| source.may_move()) {
            shrink(&mut rules, &samples, mesh, degree);
        }
        let total: usize = rules.iter().map(|rule| rule.1.len()).sum();
        let points = kinetics.storage(total.next_multiple_of(WIDEST));
        let mut refined = Self { cells: Vec::new(), projection: Projection::default(), points };
        // A formula may be undefined at isolated points.
        refined.points.may_have_holes = true;
        refined.points.inside[total..].fill(0.0);
        let modes = modes(mesh.dimensions, degree);
        refined.projection.modes = modes.len();
        for ([i, j], rule) in rules {
            let Projection { runs, weights, basis, .. } = &mut refined.projection;
            refined.cells.push([i, j]);
            runs.push(weights.len()..weights.len() + rule.len());
            for [xi, eta, weight] in rule {
                let n = weights.len();
                [refined.points.x[n], refined.points.y[n]] = mesh.point_in([i, j], [xi, eta]);
                weights.push(weight);
                let at = |&degrees| mesh.element().mode_at(degrees, [xi, eta]);
                basis.push(std::array::from_fn(|m| modes.get(m).map_or(0.0, at)));
            }
        }
        refined
    }

    /// Overwrites the `increments` in these cells with those of the finer rules.
    pub(crate) fn solve(
        &mut self,
        kinetics: &Kinetics,
        stage: &Stage,
        padding: &Padding,
        Operands { known, guesses, inputs }: Operands,
        increments: &mut [&mut Field],
    ) -> Result<Stiffness, Fault> {
        let Self { cells, projection, points } = self;
        if cells.is_empty() {
            return Ok(Stiffness::UNKNOWN);
        }
        let [left, bottom] = [0, 1].map(|axis| padding.inside(axis).start);
        let lists = zip(known, &mut points.known).chain(zip(guesses, &mut points.values));
        for (field, values) in lists.chain(zip(inputs, &mut points.inputs)) {
            for (cell, [i, j]) in cells.iter().enumerate() {
                let mode = |m: usize| {
                    if m < projection.modes { field.row(bottom + j).line(m)[left + i] } else { 0.0 }
                };
                projection.evaluate(cell, &std::array::from_fn(mode), values);
            }
        }
        let stiffness = kinetics.solve(stage, points, Some(projection))?;
        for (field, values) in zip(increments, &points.values) {
            for (cell, [i, j]) in cells.iter().enumerate() {
                let (mut row, moments) = (field.row_mut(bottom + j), projection.moments(cell, |n| values[n]));
                (0..projection.modes).for_each(|m| row.line(m)[left + i] = moments[m]);
                padding.mesh.layout().close(&mut row);
            }
        }
        Ok(stiffness)
    }
}

/// Cuts each rule down to the few dozen points that the sources need, given `samples` of them at some times.
fn shrink(rules: &mut [([usize; 2], Vec<[f64; 3]>)], samples: &[Formula], mesh: &Mesh, degree: usize) {
    // A second choice of the solution tells apart the terms that have different shapes in space.
    let with_other_solution = |sample: &Formula| {
        let variables = Formula::solution_variables([sample]).into_iter().enumerate();
        variables
            .fold(sample.clone(), |sample, (n, variable)| sample.with_value(variable, 0.83 - 0.07 * n as f64))
    };
    let both =
        samples.iter().flat_map(|sample| [sample.with_generic_solution(), with_other_solution(sample)]);
    let programs: Vec<_> = both.map(|sample| Program::compile(&[sample])).collect();
    parallel::for_each(rules.iter_mut(), |(cell, rule)| {
        let (x, y): (Vec<_>, Vec<_>) =
            rule.iter().map(|&[xi, eta, _]| mesh.point_in(*cell, [xi, eta]).into()).unzip();
        let finite = |value: f64| if value.is_finite() { value } else { 0.0 };
        let factors =
            programs.iter().map(|program| program.values(0.0, &x, &y).into_iter().map(finite).collect());
        if let Some(smaller) = recombined(rule, factors.collect(), mesh.dimensions, 2 * degree + 2) {
            *rule = smaller;
        }
    });
}
