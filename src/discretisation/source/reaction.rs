//! An implicit stage of the sources on a mesh that may be padded: solved at the Gauss points, and projected back.

use std::iter::zip;

use eldg_formula::{Formula, Variable};
use eldg_kernels::reaction::kinetics::{Fault, Kinetics, Points, Stage, Stiffness, Treatment};
use eldg_mesh::element::SAMPLE_POINTS;
use eldg_mesh::{Field, Nodes, RowsMut, parallel};

use super::Operands;
use super::non_smooth::NonSmoothCells;
use crate::discretisation::{Numerics, Padding};

#[derive(Clone)]
pub(crate) struct Reaction {
    kinetics: Kinetics,
    /// One for each of [`Self::fields`].
    paddings: Vec<Padding>,
    non_smooth: NonSmoothCells,
    nodes: Nodes,
    height: usize,
    bands: Vec<Band>,
}

#[derive(Clone)]
struct Band {
    points: Points,
    /// For each row, field and column, the mean of τ ∂s/∂u: at the first guess, and at the last solution.
    slopes: [Vec<f64>; 2],
    outcome: Result<Stiffness, Fault>,
}

impl Reaction {
    /// Each source comes with its field, and whether that field is never negative. `paddings` are for all the fields.
    pub(crate) fn new(
        numerics: &Numerics,
        sources: &[(usize, &Formula, bool)],
        paddings: &[Padding],
    ) -> Self {
        let (padding, kinetics) = (&paddings[0], Kinetics::new(sources));
        let (mesh, degree) = (&padding.mesh, numerics.degree);
        let formulas = || sources.iter().map(|source| source.1);
        let any = |test: fn(&Formula) -> bool| formulas().any(test);
        // A steady forcing, or any source in 1D, can afford as many points as the initial data.
        let is_cheap = mesh.dimensions == 1 || !(any(Formula::uses_solution) || any(Formula::uses_time));
        let count = match (any(Formula::uses_space), is_cheap) {
            (false, _) if kinetics.is_affine || mesh.dimensions == 2 => degree + 1,
            (false, _) | (true, false) => degree + 2,
            (true, true) => SAMPLE_POINTS,
        };
        let nodes = Nodes::new(&**mesh, degree, count);
        let height = parallel::band_height(mesh.layout().rows, mesh.layout().columns);
        let points = kinetics.storage(nodes.points.len() * nodes.stride);
        let tracked = if kinetics.is_affine { 0 } else { height * sources.len() * mesh.layout().columns };
        let band =
            Band { points, slopes: [(); 2].map(|()| vec![0.0; tracked]), outcome: Ok(Stiffness::UNKNOWN) };
        Self {
            non_smooth: NonSmoothCells::new(numerics, formulas(), &kinetics, &padding.domain, count),
            paddings: kinetics.fields.iter().map(|&n| paddings[n].clone()).collect(),
            kinetics,
            nodes,
            height,
            bands: vec![band; mesh.layout().rows.div_ceil(height)],
        }
    }

    pub(crate) fn fields(&self) -> &[usize] {
        &self.kinetics.fields
    }

    /// The variables of the solution that the sources use, besides the values of their own fields.
    pub(crate) fn inputs(&self) -> &[Variable] {
        &self.kinetics.inputs
    }

    /// Whether an implicit stage takes more than one iteration, with diffusion of the reactants or without.
    pub(crate) fn iterates(&self, with_diffusion: bool) -> bool {
        let Kinetics { is_affine, has_constant_slope, .. } = self.kinetics;
        self.kinetics.is_coupled() && (!is_affine || (with_diffusion && !has_constant_slope))
    }

    pub(crate) fn is_affine(&self) -> bool {
        self.kinetics.is_affine
    }

    /// The mean of τ ∂s/∂u in each cell of row `j`, for the field at this `place` in [`Self::fields`]: at the first
    /// guess, and at the last solution. It is not kept if the sources are affine.
    pub(crate) fn slopes(&self, place: usize, j: usize) -> [&[f64]; 2] {
        let (columns, line) =
            (self.paddings[0].mesh.layout().columns, j % self.height * self.paddings.len() + place);
        self.bands[j / self.height].slopes.each_ref().map(|slopes| &slopes[line * columns..][..columns])
    }

    /// Sets `increments` to the projection of τ s(w), where w = f + τ s(w), or in an explicit stage the guess.
    pub(crate) fn solve(
        &mut self,
        stage: &Stage,
        operands: Operands,
        increments: &mut [&mut Field],
    ) -> Result<Stiffness, Fault> {
        let Self { kinetics, paddings, non_smooth, nodes, height, bands } = self;
        let task = Task { kinetics, paddings, nodes, stage, operands };
        let mut rows: Vec<_> = increments.iter_mut().map(|field| field.bands(*height)).collect();
        let items = bands.iter_mut().map(|band| (band, rows.iter_mut().flat_map(Iterator::next).collect()));
        parallel::for_each(items, |(band, rows): (_, Vec<_>)| band.outcome = task.solve_band(band, rows));
        let in_bands: Vec<_> = bands.iter().map(|band| band.outcome).collect::<Result<_, _>>()?;
        let in_non_smooth_cells = non_smooth.solve(kinetics, stage, &paddings[0], operands, increments)?;
        Ok(in_bands.into_iter().fold(in_non_smooth_cells, Stiffness::joined))
    }
}

struct Task<'a> {
    kinetics: &'a Kinetics,
    paddings: &'a [Padding],
    nodes: &'a Nodes,
    stage: &'a Stage,
    operands: Operands<'a>,
}

impl Task<'_> {
    fn solve_band(
        &self,
        Band { points, slopes, .. }: &mut Band,
        mut increments: Vec<RowsMut>,
    ) -> Result<Stiffness, Fault> {
        let (nodes, layout, mut stiffness) = (self.nodes, self.paddings[0].mesh.layout(), Stiffness::UNKNOWN);
        for (index, j) in increments[0].rows.clone().enumerate() {
            self.gather(j, index == 0, points);
            stiffness = stiffness.joined(self.kinetics.solve(self.stage, points, None)?);
            for (rows, values) in zip(&mut increments, &points.values) {
                let mut row = rows.row_mut(j);
                nodes.project(values, &mut row);
                layout.close(&mut row);
            }
            let unchanged = match self.stage.treatment {
                Treatment::FirstGuess => 0,
                Treatment::LaterGuess => 1,
                Treatment::Explicit => 2,
            };
            for (means, at_points) in zip(&mut *slopes, &points.slopes).skip(unchanged) {
                for (means, values) in
                    zip(means.chunks_exact_mut(layout.columns).skip(index * increments.len()), at_points)
                {
                    means.fill(0.0);
                    for (values, &[.., weight]) in zip(values.chunks_exact(nodes.stride), &nodes.points) {
                        zip(&mut *means, values).for_each(|(mean, value)| *mean += weight * value);
                    }
                }
            }
        }
        Ok(stiffness)
    }

    /// Loads row `j` into `points`. Unless they are `fresh`, they hold the row below.
    fn gather(&self, j: usize, fresh: bool, points: &mut Points) {
        let Self { nodes, operands: Operands { known, guesses, inputs }, .. } = *self;
        let padding = &self.paddings[0];
        let lines = zip(points.x.chunks_exact_mut(nodes.stride), points.y.chunks_exact_mut(nodes.stride));
        // An implicit stage also needs the places to report a fault.
        let needs_places = self.kinetics.uses_space || self.stage.treatment != Treatment::Explicit;
        for ((x, y), &[xi, eta, _]) in zip(lines, &nodes.points).filter(|_| needs_places) {
            padding.mesh.fill_points([0, j], [xi, eta], x, y);
            for (axis, line) in zip(padding.domain.axes(), [x, y]).filter(|_| padding.clamps_sources) {
                line.iter_mut().for_each(|place| *place = place.clamp(axis.low, axis.high));
            }
        }
        let inside = padding.inside_row(j);
        if fresh || inside != padding.inside_row(j - 1) {
            for line in points.inside.chunks_exact_mut(nodes.stride) {
                line.fill(0.0);
                line[inside.clone()].fill(1.0);
            }
            for (acting, padding) in zip(&mut points.acting, self.paddings) {
                for line in acting.chunks_exact_mut(nodes.stride) {
                    // Mass beyond a wall is moved back inside, so no source may act there.
                    line.fill(0.0);
                    line[padding.row_within_walls(j)].fill(self.stage.fraction_outside);
                    line[inside.clone()].fill(1.0);
                }
            }
        }
        let guesses = if self.kinetics.is_coupled() { guesses } else { &[] };
        for (fields, lists) in
            [(known, &mut points.known), (guesses, &mut points.values), (inputs, &mut points.inputs)]
        {
            zip(fields, lists).for_each(|(field, values)| nodes.evaluate(field.row(j), values));
        }
    }
}
