//! The ghost cells of a run with prescribed flows: how deep they are, and what they hold at the start of a step.
//!
//! They are advanced like any other cell.

use std::iter::zip;
use std::ops::Range;

use eldg_kernels::transport::Method;
use eldg_mesh::element::SAMPLE_POINTS;
use eldg_mesh::{Boundary, Grid, Nodes, Side, State};

use super::padded_grid::ghost_layers;
use super::{
    BoundaryValue, Extended, Extension, Inflow, InflowBounds, InflowData, OutsideSource, PaddedGrid, horizon,
};
use crate::discretisation::advection::GhostCells;
use crate::discretisation::{Exchanges, Numerics, Outcome, Padding, Span};
use crate::problem::equation::{Form, Prescribed, PrescribedFlows, System};
use crate::problem::flow::{Flow, Given, TimeDependence, crossing_flow, inflowing_faces, runs_along};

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
    /// The layers of ghost cells beyond those that a step reaches.
    margin: usize,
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
        // Each Runge–Kutta stage reads one cell further, and implicit terms put two linear steps in a row. On a mesh
        // that follows the flow, each cell further counts for an order less, so the second step needs no more.
        let follows = matches!(numerics.method, Method::Eldg { follow: 1.0, .. } | Method::Sldg { .. })
            && numerics.mesh_velocity.is_none();
        let margin = if numerics.has_implicit_terms && !follows { 2 * degree + 2 } else { degree + 2 };
        let crosses = |n: usize, side: Side| {
            let Prescribed { given, flow, .. } = &flows.flows[n];
            // An unsteady flow may cross too briefly for sampling to find it. A given mesh velocity may cross too.
            let may_cross = own_grids[n].boundary(side) != Boundary::Wall
                && (numerics.mesh_velocity.is_some()
                    || (!given.is_steady() && !runs_along(given, grid, side, flow.speeds)));
            may_cross || crossing_flow(given, &own_grids[n], side, flow.speeds).is_some()
        };
        let deepest = if grid.dimensions == 1 { 4096 } else { (grid.x.cells.min(grid.y.cells) / 4).max(16) };
        let (mut depths, mut longest_step) = ([0; 4], None::<f64>);
        for (side, _) in grid.sides().filter(|&(side, _)| (0..fields.len()).any(|n| crosses(n, side))) {
            let rate = crossing_rate(grid, &flow, side);
            let layers = layers_within(grid, side, rate * step, deepest);
            depths[side.index()] = margin + layers;
            let time = ghost_layers(grid, side).nth(layers - 1)? / rate;
            longest_step = Some(longest_step.map_or(time, |other| other.min(time)));
        }
        let longest_step = longest_step?;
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
            margin,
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

    /// The columns and the rows of the padded grid that can affect the domain in a step by one of the flows.
    fn affecting(&self, own: &Prescribed, Span { time, size }: Span) -> [Range<usize>; 2] {
        let (padded, grid) = (&self.grids[0], &self.grids[0].domain);
        let layers = |side: Side| {
            let enters = |fraction: f64| {
                inflowing_faces(&own.given, grid, side, time + fraction * size, own.flow.speeds)
                    .contains(&true)
            };
            let depth = padded.depth(side);
            let reached = match depth > 0 && [0.0, 0.5, 1.0].into_iter().any(enters) {
                true => layers_within(grid, side, crossing_rate(grid, &own.flow, side) * size, depth),
                false => 0,
            };
            (reached + self.margin - 1).min(depth)
        };
        [0, 1].map(|direction| {
            let ([low, high], inside) =
                ([false, true].map(|is_high| layers(Side { direction, is_high })), padded.inside(direction));
            inside.start - low..inside.end + high
        })
    }

    /// The time in which the fastest flow crosses a cell, bounded by a multiple of the step's `size`.
    fn cell_time(&self, size: f64) -> f64 {
        let (domain, flow) = (&self.grids[0].domain, &self.flow);
        let rate = flow.speeds[0] / domain.x.spacing() + flow.speeds[1] / domain.y.spacing();
        rate.max(CELLS_A_RADIAN * flow.frequency).recip().min(LONGEST_CELL_TIME * size)
    }
}

/// An upper estimate of the speed across a side, in grid units.
fn crossing_rate(grid: &Grid, flow: &Flow, side: Side) -> f64 {
    SPEED_ALLOWANCE * flow.speeds[side.direction] / grid.axis(side.direction).spacing()
}

/// How many layers of ghost cells cover a distance in grid units. It is from 1 to `most`.
fn layers_within(grid: &Grid, side: Side, distance: f64, most: usize) -> usize {
    1 + ghost_layers(grid, side).take(most - 1).take_while(|&end| end < distance).count()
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
        span @ Span { time, size }: Span,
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
            for (&n, InflowBounds { range, peak }) in
                zip(fields, inflow.fill(self.affecting(own, span), padded)?)
            {
                (exchanges[n].boundary_range, exchanges[n].ghost_peak) = (range, peak);
            }
        }
        Ok((fraction, exchanges))
    }
}
