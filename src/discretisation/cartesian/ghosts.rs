//! The ghost cells of a run with given velocities: how deep they are, and what they hold at the start of a step.

use eldg_kernels::undefined::Undefined;
use eldg_mesh::State;
use eldg_mesh::element::SAMPLE_POINTS;
use eldg_mesh::{Boundary, Nodes, Side};

use super::carrier::Carrier;
use super::{BoundaryValue, Entry, Inflow, OutsideSource, Supply, horizon};
use crate::discretisation::{Exchanges, Numerics, Padding};
use crate::problem::equation::System;
use crate::problem::flow::{Drivers, Flow, crossing_flow};

/// Outside the domain the flow may be this much faster than anywhere in it.
const SPEED_ALLOWANCE: f64 = 1.25;
/// Ghost cells take a reaction only in so far as |∂s/∂u| times the time to enter stays under this.
const MAX_STIFFNESS: f64 = 1.5;
/// However stiff the reaction, a part of a step is at least this share of the time to cross a cell.
const SHORTEST_PART: f64 = 0.5;
/// Paths from ghost cells are followed in strides of a few cells. A radian of a changing flow counts as this many.
const CELLS_A_RADIAN: f64 = 8.0;
/// However slow the flow, crossing a cell counts as at most this many steps.
const LONGEST_CELL_TIME: f64 = 1e3;

#[derive(Clone)]
pub(crate) struct Ghosts {
    /// For each field. All have the same cells.
    pub(crate) paddings: Vec<Padding>,
    values: Vec<BoundaryValue>,
    source: Option<OutsideSource>,
    /// The boundary values and the sources, if they change with time.
    drivers: Option<Drivers>,
    nodes: Nodes,
    flow: Flow,
    /// A longer step would reach past the ghost cells, and is taken in parts.
    pub(crate) longest_step: f64,
}

impl Ghosts {
    /// There may be none.
    pub(crate) fn new(numerics: &Numerics, system: &System) -> Self {
        let (&Numerics { ref mesh, ref fields, degree, end_time, .. }, flow) = (numerics, system.flow());
        // Each Runge–Kutta stage reads one cell further, and a right side puts two transports in a row.
        let margin = if numerics.has_implicit_terms { 2 * degree + 2 } else { degree + 2 };
        let cell_rate = |side: Side| {
            let width = mesh.thickness_beside(side) * mesh.axis(side.direction).spacing();
            SPEED_ALLOWANCE * flow.speeds[side.direction] / width
        };
        let passes = |n: usize, side: Side| {
            let (given, own) =
                (system.of(n).given().expect("it was composed for this equation"), &fields[n].mesh);
            // A velocity that changes may pass through for too short a time to be found, and so may the mesh.
            let may_pass = (!given.is_steady() || numerics.mesh_velocity.is_some())
                && own.boundary(side) != Boundary::Wall;
            may_pass || crossing_flow(given, own, side, end_time, system.of(n).flow().speeds).is_some()
        };
        let deepest = if mesh.dimensions == 1 { 4096 } else { (mesh.x.cells.min(mesh.y.cells) / 4).max(16) };
        let step = numerics.nominal_step(&flow).min(end_time);
        let padding = Padding::new(mesh, |side| match (0..fields.len()).any(|n| passes(n, side)) {
            true => margin + ((cell_rate(side) * step).ceil() as usize).clamp(1, deepest),
            false => 0,
        });
        let padded = mesh.sides().filter(|&(side, _)| padding.depth(side) > 0);
        let steps = padded.map(|(side, _)| (padding.depth(side) - margin) as f64 / cell_rate(side));
        let values: Vec<_> =
            fields.iter().map(|own| BoundaryValue::new(&own.mesh, &own.terms.boundary_value)).collect();
        // One more point than the modes need sees a narrow inlet better.
        let extra = usize::from(!values.iter().all(|value| value.is_constant));
        let sources: Vec<_> = fields.iter().map(|own| own.terms.source.as_ref()).collect();
        let drivers =
            fields.iter().flat_map(|own| own.terms.boundary_value.formulas().chain(&own.terms.source));
        Self {
            paddings: (0..fields.len())
                .map(|n| padding.for_field(&fields[n].mesh, |side| passes(n, side)))
                .collect(),
            values,
            source: (!padding.is_empty()).then(|| OutsideSource::new(&sources, &padding, end_time)).flatten(),
            drivers: Drivers::new(drivers, mesh, end_time),
            nodes: Nodes::new(
                &padding.mesh,
                degree,
                if mesh.dimensions == 1 { SAMPLE_POINTS } else { degree + 1 + extra },
            ),
            flow,
            longest_step: steps.fold(f64::INFINITY, f64::min),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.paddings[0].is_empty()
    }

    /// Whether the sources in them are those of the domain's nearest point.
    pub(crate) fn clamp_sources(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.is_clamped)
    }

    fn entry<'a>(&'a self, solution: &'a State, time: f64) -> Entry<'a> {
        let Self { paddings, values, source, .. } = self;
        let (source, last_time) = (source.as_ref(), f64::INFINITY);
        Entry { paddings, values, source, share: 1.0, backgrounds: &[], solution, time, last_time }
    }

    /// How many equal parts a step is taken in. Ghost cells can take a stiff reaction only for a short time.
    pub(crate) fn parts(&self, solution: &State, [time, size]: [f64; 2]) -> f64 {
        let stiffness = self.entry(solution, time).stiffness(size);
        let by_source = size * stiffness.min(1.0 / (SHORTEST_PART * self.cell_time(&self.flow, size)));
        (by_source.max(size / self.longest_step) * (1.0 - 1e-9)).ceil().max(1.0)
    }

    /// Writes the solution with its ghost cells. Gives the share of the reaction that is to act on them, and what
    /// they were given.
    pub(crate) fn fill(
        &self,
        (carriers, backgrounds): (&[Carrier], &[f64]),
        [time, size]: [f64; 2],
        solution: &State,
        padded: &mut State,
    ) -> Result<(f64, Exchanges), Undefined> {
        let (entry, cell_time) = (self.entry(solution, time), self.cell_time(&self.flow, size));
        let share = (MAX_STIFFNESS / (entry.stiffness(size) * (size + cell_time))).min(1.0);
        let last_time = self.drivers.clone().and_then(|mut drivers| {
            let margin = drivers.margin;
            Some(drivers.first_switch(time + size - 2.0 * margin, time + horizon(size, cell_time))? - margin)
        });
        let entry = Entry { share, backgrounds, last_time: last_time.unwrap_or(f64::INFINITY), ..entry };
        solution
            .iter()
            .zip(padded.iter_mut())
            .for_each(|(field, padded)| self.paddings[0].embed(field, padded));
        let mut exchanges = Exchanges::NONE;
        for carrier in carriers {
            let Carrier { fields, velocity, flow, .. } = carrier;
            let compresses = (!carrier.is_advective()).then_some(flow.divergence > 0.0);
            let inflow = Inflow { entry, fields, nodes: &self.nodes, velocity, compresses, size, cell_time };
            for (&n, Supply { range, peak }) in fields.iter().zip(inflow.fill(padded)?) {
                (exchanges[n].boundary_range, exchanges[n].ghost_peak) = (range, peak);
            }
        }
        Ok((share, exchanges))
    }

    /// The time in which the fastest flow crosses a cell, for a step of this size.
    fn cell_time(&self, flow: &Flow, size: f64) -> f64 {
        let domain = &self.paddings[0].domain;
        let rate = flow.speeds[0] / domain.x.spacing() + flow.speeds[1] / domain.y.spacing();
        rate.max(CELLS_A_RADIAN * flow.frequency).recip().min(LONGEST_CELL_TIME * size)
    }
}
