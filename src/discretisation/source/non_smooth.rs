//! Finer quadrature for the cells in which a source jumps or has a narrow feature.

use std::iter::zip;

use eldg_formula::{Formula, Variable};
use eldg_kernels::reaction::kinetics::{Fault, Kinetics, Points, Stage, Stiffness};
use eldg_kernels::reaction::projection::Projection;
use eldg_mesh::element::modes;
use eldg_mesh::lanes::WIDEST;
use eldg_mesh::{Field, Mesh};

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
        let changing =
            sources.filter(|source| source.uses_space() && (source.uses_time() || source.uses_solution()));
        let samples = changing.flat_map(|source| {
            let times = TimeDependence::sample_times(source, mesh, end_time).into_iter();
            times.map(|time| source.with_generic_solution().with_value(Variable::Time, time))
        });
        // The sum is non-smooth wherever a sample is. Unequal weights keep opposite jumps from cancelling.
        let sum = samples.reduce(|sum, next| sum.times(0.7).plus(&next));
        let rules = sum.map_or(Vec::new(), |sum| mesh.fine_rules(&sum, count));
        let total: usize = rules.iter().map(|rule| rule.1.len()).sum();
        let points = kinetics.storage(total.next_multiple_of(WIDEST));
        let mut refined = Self { cells: Vec::new(), projection: Projection::default(), points };
        // A formula may be undefined at isolated points.
        refined.points.may_have_holes = true;
        refined.points.inside[total..].fill(0.0);
        let modes = modes(mesh.dimensions, degree);
        for ([i, j], rule) in rules {
            let Projection { runs, weights, basis } = &mut refined.projection;
            refined.cells.push([i, j]);
            runs.push(weights.len()..weights.len() + rule.len());
            for [xi, eta, weight] in rule {
                let n = weights.len();
                [refined.points.x[n], refined.points.y[n]] = mesh.point_in([i, j], [xi, eta]);
                weights.push(weight);
                basis.push(modes.iter().map(|&degrees| mesh.element().mode_at(degrees, [xi, eta])).collect());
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
        let (basis, [left, bottom]) = (&projection.basis, [0, 1].map(|axis| padding.inside(axis).start));
        let runs = zip(&*cells, &projection.runs).map(|([i, j], run)| (left + i, bottom + j, run.clone()));
        let lists = zip(known, &mut points.known).chain(zip(guesses, &mut points.values));
        for (field, values) in lists.chain(zip(inputs, &mut points.inputs)) {
            for (i, j, n) in runs.clone().flat_map(|(i, j, run)| run.map(move |n| (i, j, n))) {
                values[n] = basis[n].iter().enumerate().map(|(m, phi)| phi * field.row(j).line(m)[i]).sum();
            }
        }
        let stiffness = kinetics.solve(stage, points, Some(projection))?;
        for (field, values) in zip(increments, &points.values) {
            for (cell, (i, j, run)) in runs.clone().enumerate() {
                let mut row = field.row_mut(j);
                for m in 0..basis[run.start].len() {
                    row.line(m)[i] = projection.moment(cell, m, |n| values[n]);
                }
                padding.mesh.layout().close(&mut row);
            }
        }
        Ok(stiffness)
    }
}
