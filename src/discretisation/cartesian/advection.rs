//! The linear step on a grid. Inflow comes from ghost cells.

use std::iter::zip;

use eldg_formula::{Formula, Variable};
use eldg_kernels::transport::{Advected, Step, Transport, Upstream};
use eldg_mesh::{Boundary, Grid, Side, State};

use super::Extended;
use super::ghosts::Ghosts;
use super::open_sides::need_ghost_cells;
use crate::discretisation::advection::{
    Advection, BackgroundChoice, GhostCells, LinearStep, StepLimits, entry_time,
};
use crate::discretisation::{Exchange, Exchanges, FieldSpec, Numerics, Outcome, Padding, Span};
use crate::problem::equation::{Form, PrescribedFlows};
use crate::problem::flow::{Given, fastest_crossings};

/// Bounds the substeps of one step, since a step cannot be interrupted.
const MAX_SUBSTEPS: f64 = 1000.0;

#[derive(Clone)]
pub(super) struct GridAdvection {
    kernels: Kernels,
    limits: StepLimits,
    /// The equation is conservative transport by one velocity, with no implicit terms.
    is_pure_transport: bool,
    on_demand: Option<OnDemand>,
}

#[derive(Clone)]
struct Kernels {
    /// With the ghost cells.
    grid: Grid,
    paddings: Vec<Padding>,
    ghosts: Option<Ghosts>,
    /// One for each distinct velocity.
    transports: Vec<Transport>,
}

/// With open sides and zero inflow, ghost cells are used only in the steps that need them (see `open_sides`).
#[derive(Clone)]
struct OnDemand {
    /// Each field's grid, without ghost cells.
    grids: Vec<Grid>,
    nominal_step: f64,
    upstream: Option<Upstream>,
    is_padded: bool,
    /// The kernels that are not in use, once both have been needed.
    other: Option<Kernels>,
}

impl Kernels {
    fn new(numerics: &Numerics, grid: &Grid, groups: &[Vec<usize>], ghosts: Option<Ghosts>) -> Self {
        let (grid, paddings) = match &ghosts {
            Some(ghosts) => (&ghosts.grids[0].mesh, ghosts.paddings()),
            None => (grid, numerics.fields.iter().map(|own| Padding::none(&own.mesh)).collect()),
        };
        let transport = |fields: &Vec<usize>| {
            let mut transport = Transport::new(grid, numerics.degree, numerics.method);
            if let Some(ghosts) = &ghosts {
                zip(&mut transport.regions, fields)
                    .for_each(|(own, &n)| *own = ghosts.grids[n].counted_region());
            }
            transport
        };
        let transports = groups.iter().map(transport).collect();
        Self { grid: grid.clone(), paddings, transports, ghosts }
    }
}

impl GridAdvection {
    pub(super) fn new(
        numerics: &Numerics,
        grid: &Grid,
        flows: Option<&PrescribedFlows>,
        nominal_step: f64,
    ) -> Self {
        let (fields, groups) =
            (&numerics.fields, flows.map_or(&[Vec::new()][..], |flows| &flows.groups).to_vec());
        let grids: Vec<_> = fields.iter().map(|own| grid.with_sides(&own.terms.sides)).collect();
        let is_pure_transport = groups.len() == 1
            && !numerics.has_implicit_terms
            && numerics.main().terms.form == Form::Conservative;
        let has_zero_inflow = |(own, grid): (&FieldSpec, &Grid)| {
            !own.terms.boundary_value.is_given() && grid.sides().all(|(_, kind)| kind == Boundary::Open)
        };
        let is_on_demand = is_pure_transport && zip(fields, &grids).all(has_zero_inflow);
        let ghosts = flows
            .filter(|_| !is_on_demand)
            .and_then(|flows| Ghosts::new(numerics, &grids, flows, nominal_step));
        let limits = match flows {
            Some(flows) if ghosts.is_some() || !is_pure_transport => {
                limits(numerics, &grids, flows, ghosts.as_ref())
            }
            _ => StepLimits::of_order(numerics.degree as f64 + 1.0),
        };
        let on_demand = is_on_demand.then_some(OnDemand {
            grids,
            nominal_step,
            upstream: None,
            is_padded: false,
            other: None,
        });
        Self { kernels: Kernels::new(numerics, grid, &groups, ghosts), limits, is_pure_transport, on_demand }
    }
}

fn limits(
    numerics: &Numerics,
    grids: &[Grid],
    flows: &PrescribedFlows,
    ghosts: Option<&Ghosts>,
) -> StepLimits {
    let fields = &numerics.fields;
    // Ghost cells do not diffuse, and know only the fields of their own group. Either lowers the order.
    let is_known_outside = |group: &Vec<usize>| {
        let sources = group.iter().flat_map(|&n| &fields[n].terms.source);
        let is_with_them = |variable| matches!(variable, Variable::Field(n) if group.contains(&n));
        Formula::solution_variables(sources).into_iter().all(is_with_them)
            && !group.iter().any(|&n| fields[n].terms.diffuses())
    };
    let is_second_order = ghosts.is_some() && !flows.groups.iter().all(is_known_outside);
    let first_steps = (0..fields.len()).map(|n| first_step(&fields[n], &grids[n], &flows.flows[n].given));
    StepLimits {
        longest_step: ghosts.map_or(f64::INFINITY, |ghosts| MAX_SUBSTEPS * ghosts.longest_step),
        ..StepLimits::with_forcing(numerics, is_second_order, first_steps.fold(f64::INFINITY, f64::min))
    }
}

/// The shortest [`entry_time`] of any side.
fn first_step(spec: &FieldSpec, grid: &Grid, given: &Given) -> f64 {
    let sides = grid
        .sides()
        .filter(|(side, kind)| kind.takes_boundary_value() && spec.max_diffusivity[side.direction] > 0.0);
    let step = |(side, _): (Side, _)| {
        let inward = fastest_crossings(given, grid, side)[0];
        let cell = grid.thickness_beside(side) * grid.axis(side.direction).spacing();
        (inward > 0.0).then(|| entry_time(spec.min_diffusivity[side.direction], inward, cell))
    };
    sides.filter_map(step).fold(f64::INFINITY, f64::min)
}

impl Advection for GridAdvection {
    fn paddings(&self) -> &[Padding] {
        &self.kernels.paddings
    }

    fn limits(&self) -> StepLimits {
        self.limits
    }

    fn background_choice(&self) -> BackgroundChoice {
        match self.is_pure_transport && self.kernels.ghosts.is_none() {
            true => BackgroundChoice::InitialData,
            false => BackgroundChoice::StartOfStep,
        }
    }

    fn advect(&mut self, linear: &LinearStep, advected: &mut [Advected]) -> Outcome {
        let (Kernels { grid, ghosts, transports, .. }, &LinearStep { step, group, fields, .. }) =
            (&mut self.kernels, linear);
        let extended = |index: usize, given| {
            Some(Extended { given, extension: ghosts.as_ref()?.extensions[group][index] })
        };
        let velocity = extended(0, step.velocity);
        let mesh_velocity = step.mesh_velocity.and_then(|given| extended(1, given));
        let step = Step {
            velocity: velocity.as_ref().map_or(step.velocity, |extended| extended),
            mesh_velocity: mesh_velocity.as_ref().map_or(step.mesh_velocity, |extended| Some(extended)),
            ..step
        };
        transports[group].advance(grid, &step, advected)?;
        let mut exchanges = Exchanges::NONE;
        let own_fields = zip(&mut advected[..linear.backgrounds.len()], fields.iter().cycle());
        for (index, (Advected { from, to }, &n)) in own_fields.enumerate() {
            let padded = ghosts.as_ref().map(|ghosts| &ghosts.grids[n]);
            padded.inspect(|padded| padded.return_through_walls(to));
            if index < fields.len() {
                exchanges[n] = Exchange::crossing(transports[group].crossed(grid, &step, index, from));
            }
        }
        Ok(exchanges)
    }

    fn prepare(&mut self, numerics: &Numerics, flows: &PrescribedFlows, span: Span, solution: &State) {
        let Some(OnDemand { grids, nominal_step, upstream, is_padded, other }) = &mut self.on_demand else {
            return;
        };
        let step = numerics.linear_step(flows.flows[0].velocity(), span);
        if need_ghost_cells(numerics, &grids[0], upstream, &step, solution) != *is_padded {
            let padded = || {
                Kernels::new(
                    numerics,
                    &grids[0],
                    &flows.groups,
                    Ghosts::new(numerics, grids, flows, *nominal_step),
                )
            };
            std::mem::swap(&mut self.kernels, other.get_or_insert_with(padded));
            *is_padded = !*is_padded;
        }
    }

    fn ghost_cells(&self) -> Option<&dyn GhostCells> {
        Some(self.kernels.ghosts.as_ref()?)
    }
}
