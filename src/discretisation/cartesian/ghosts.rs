//! The ghost cells of a run with prescribed flows: how deep they are, and what they hold at the start of a step.
//!
//! They are advanced like any other cell, so the mass that they lose is the mass that crossed the boundary.

use std::iter::zip;

use eldg_mesh::element::SAMPLE_POINTS;
use eldg_mesh::{Boundary, Grid, Nodes, Side, State};

use super::{
    BoundaryValue, Extended, Extension, Inflow, InflowBounds, InflowData, OutsideSource, PaddedGrid, horizon,
};
use crate::discretisation::advection::GhostCells;
use crate::discretisation::{Exchanges, Numerics, Outcome, Padding, Span};
use crate::problem::equation::{Form, Prescribed, PrescribedFlows, System};
use crate::problem::flow::{Flow, Given, TimeDependence, crossing_flow};

/// A margin on the depth, since the flow may be faster outside the domain than anywhere in it.
const SPEED_ALLOWANCE: f64 = 1.25;
/// The reaction in ghost cells is scaled down to keep |∂s/∂u| times the time to enter under this. Integrating it
/// backwards would otherwise amplify errors.
const MAX_STIFFNESS: f64 = 1.5;
/// Bounds the cost of a stiff reaction: a substep is at least this fraction of the time to cross a cell.
const SHORTEST_SUBSTEP: f64 = 0.5;
/// Paths are traced in steps of a few cells. So that they resolve an unsteady flow too, one radian of its oscillation
/// counts as this many cells.
const CELLS_A_RADIAN: f64 = 8.0;
/// Keeps the time to cross a cell finite in a flow at rest: it is at most this many steps.
const LONGEST_CELL_TIME: f64 = 1e3;

#[derive(Clone)]
pub(super) struct Ghosts {
    /// For each field. All have the same cells.
    pub(super) grids: Vec<PaddedGrid>,
    /// For each group of fields, how its velocity and the mesh's continue beyond the domain.
    pub(super) extensions: Vec<[Extension; 2]>,
    values: Vec<BoundaryValue>,
    source: Option<OutsideSource>,
    /// Finds where the boundary values and the sources switch in time.
    forcing: Option<TimeDependence>,
    nodes: Nodes,
    flow: Flow,
    is_advective: bool,
    /// A longer step would reach past the ghost cells, and is divided into substeps.
    pub(super) longest_step: f64,
}

impl Ghosts {
    /// `None` if no flow passes through any side. `own_grids` have each field's boundary conditions.
    pub(super) fn new(
        numerics: &Numerics,
        own_grids: &[Grid],
        flows: &PrescribedFlows,
        nominal_step: f64,
    ) -> Option<Self> {
        let (&Numerics { ref fields, degree, end_time, .. }, grid) = (numerics, &own_grids[0]);
        let (flow, step) = ((flows as &dyn System).flow(), nominal_step.min(end_time));
        // Each Runge–Kutta stage reads one cell further, and implicit terms put two linear steps in a row.
        let margin = if numerics.has_implicit_terms { 2 * degree + 2 } else { degree + 2 };
        let cell_rate = |side: Side| {
            let width = grid.thickness_beside(side) * grid.axis(side.direction).spacing();
            SPEED_ALLOWANCE * flow.speeds[side.direction] / width
        };
        let crosses = |n: usize, side: Side| {
            let Prescribed { given, flow, .. } = &flows.flows[n];
            // An unsteady flow may cross too briefly for sampling to find it. A given mesh velocity may cross too.
            let may_cross = (!given.is_steady() || numerics.mesh_velocity.is_some())
                && own_grids[n].boundary(side) != Boundary::Wall;
            may_cross || crossing_flow(given, &own_grids[n], side, flow.speeds).is_some()
        };
        let deepest = if grid.dimensions == 1 { 4096 } else { (grid.x.cells.min(grid.y.cells) / 4).max(16) };
        let mut depths = [0; 4];
        for (side, _) in grid.sides().filter(|&(side, _)| (0..fields.len()).any(|n| crosses(n, side))) {
            depths[side.index()] = margin + ((cell_rate(side) * step).ceil() as usize).clamp(1, deepest);
        }
        let padded_sides = grid.sides().map(|(side, _)| side).filter(|side| depths[side.index()] > 0);
        let longest_step = padded_sides
            .map(|side| (depths[side.index()] - margin) as f64 / cell_rate(side))
            .reduce(f64::min)?;
        let padded = |(n, own): (usize, &Grid)| {
            PaddedGrid::new(own, |side| depths[side.index()], |side| crosses(n, side))
        };
        let grids: Vec<_> = own_grids.iter().enumerate().map(padded).collect();
        let extensions = flows.by_group().map(|(_, own)| {
            let extension = |given: &Given| Extension::new(given, &grids[0], own.flow.speeds);
            let of_flow = extension(&own.given);
            [of_flow, numerics.mesh_velocity.as_ref().map_or(of_flow, extension)]
        });
        let values: Vec<_> = zip(own_grids, fields)
            .map(|(grid, own)| BoundaryValue::new(grid, &own.terms.boundary_value))
            .collect();
        // An extra Gauss point resolves a narrow inlet better.
        let extra = usize::from(!values.iter().all(|value| value.is_constant));
        let points = if grid.dimensions == 1 { SAMPLE_POINTS } else { degree + 1 + extra };
        let sources: Vec<_> = fields.iter().map(|own| own.terms.source.as_ref()).collect();
        let forcing =
            fields.iter().flat_map(|own| own.terms.boundary_value.formulas().chain(&own.terms.source));
        Some(Self {
            extensions: extensions.collect(),
            values,
            source: OutsideSource::new(&sources, &grids[0], end_time),
            forcing: TimeDependence::of(forcing, grid, end_time),
            nodes: Nodes::new(&grids[0].mesh, degree, points),
            flow,
            is_advective: numerics.main().terms.form == Form::Advective,
            longest_step,
            grids,
        })
    }

    pub(super) fn paddings(&self) -> Vec<Padding> {
        let clamps_sources = self.source.as_ref().is_some_and(|source| source.is_clamped);
        self.grids.iter().map(|own| Padding { clamps_sources, ..own.padding.clone() }).collect()
    }

    fn data<'a>(&'a self, solution: &'a State, time: f64) -> InflowData<'a> {
        let (paddings, values, source) = (&self.grids, &self.values, self.source.as_ref());
        InflowData {
            paddings,
            values,
            source,
            fraction: 1.0,
            backgrounds: &[],
            solution,
            time,
            last_time: f64::INFINITY,
        }
    }

    /// The time in which the fastest flow crosses a cell, bounded by a multiple of the step's `size`.
    fn cell_time(&self, size: f64) -> f64 {
        let (domain, flow) = (&self.grids[0].domain, &self.flow);
        let rate = flow.speeds[0] / domain.x.spacing() + flow.speeds[1] / domain.y.spacing();
        rate.max(CELLS_A_RADIAN * flow.frequency).recip().min(LONGEST_CELL_TIME * size)
    }
}

impl GhostCells for Ghosts {
    /// A stiff reaction can be integrated backwards only for a short time.
    fn parts(&self, Span { time, size }: Span, solution: &State) -> f64 {
        let stiffness = self.data(solution, time).stiffness(size);
        let by_source = size * stiffness.min(1.0 / (SHORTEST_SUBSTEP * self.cell_time(size)));
        (by_source.max(size / self.longest_step) * (1.0 - 1e-9)).ceil().max(1.0)
    }

    fn fill(
        &self,
        flows: &PrescribedFlows,
        backgrounds: &[f64],
        Span { time, size }: Span,
        solution: &State,
        padded: &mut State,
    ) -> Outcome<(f64, Exchanges)> {
        let (data, cell_time) = (self.data(solution, time), self.cell_time(size));
        let fraction = (MAX_STIFFNESS / (data.stiffness(size) * (size + cell_time))).min(1.0);
        let last_time = self.forcing.clone().and_then(|mut forcing| {
            let margin = forcing.margin;
            Some(forcing.first_switch(time + size - 2.0 * margin, time + horizon(size, cell_time))? - margin)
        });
        let backgrounds = &backgrounds[..solution.len()];
        let data =
            InflowData { fraction, backgrounds, last_time: last_time.unwrap_or(f64::INFINITY), ..data };
        zip(solution.iter(), padded.iter_mut())
            .for_each(|(field, padded)| self.grids[0].embed(field, padded));
        let mut exchanges = Exchanges::NONE;
        for ((fields, own), &[extension, _]) in zip(flows.by_group(), &self.extensions) {
            let velocity = &Extended { given: &own.given, extension };
            let compresses = (!self.is_advective).then_some(own.flow.divergence > 0.0);
            let inflow = Inflow { data, fields, nodes: &self.nodes, velocity, compresses, size, cell_time };
            for (&n, InflowBounds { range, peak }) in zip(fields, inflow.fill(padded)?) {
                (exchanges[n].boundary_range, exchanges[n].ghost_peak) = (range, peak);
            }
        }
        Ok((fraction, exchanges))
    }
}
