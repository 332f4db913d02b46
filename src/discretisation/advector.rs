//! The linear step that every integrator is built from: u_t + ∇·(a u) = 0 or u_t + a·∇u = 0, for a known velocity a.

use std::iter::zip;

use arrayvec::ArrayVec;
use eldg_kernels::transport::{Advected, Step};
use eldg_mesh::{Field, MAX_FIELDS, State};

use super::advection::{Advection, BackgroundChoice, LinearStep, Origin, StepLimits, background};
use super::advective_form::Fluid;
use super::{Context, Exchanges, Numerics, Outcome, Padding, Span};
use crate::problem::equation::PrescribedFlows;

/// A state to advect, and the storage for the result.
pub(crate) struct Transfer<'a> {
    pub(crate) from: &'a State,
    pub(crate) to: &'a mut State,
    /// The implicit terms have acted on `from` up to this time.
    pub(crate) implicit_until: f64,
}

/// Advects one or two states over a span, and returns the exchanges of the first.
pub(crate) type Advect<'a> = dyn FnMut(Span, &mut [Transfer]) -> Outcome + 'a;

/// A time integrator, which takes a step by calls of [`Advect`]. Its `f64` is the fraction of the reaction that acts in
/// ghost cells.
type Integrate<'a> = dyn FnMut(&mut Advect, f64, Span, &State, &mut State) -> Outcome + 'a;

/// The constant to subtract from a field, given its index and its values.
type Background<'a> = dyn Fn(usize, &Field) -> f64 + 'a;

const MAX_ADVECTED: usize = 2 * MAX_FIELDS + 1;

#[derive(Clone)]
pub(crate) struct Advector {
    advection: Box<dyn Advection>,
    fluid: Option<Fluid>,
    /// Storage for fields less their backgrounds.
    shifted: Vec<Field>,
    /// Storage for the solution with its ghost cells, at the start of a step and at its end.
    padded: Option<[State; 2]>,
}

impl Advector {
    pub(crate) fn new(numerics: &Numerics, flows: Option<&PrescribedFlows>, nominal_step: f64) -> Self {
        let advection = super::of(&numerics.mesh).advection(numerics, flows, nominal_step);
        let fluid = Fluid::new(numerics, &advection.paddings()[0].mesh, flows.is_none());
        Self { advection, fluid, shifted: Vec::new(), padded: None }
    }

    pub(crate) fn paddings(&self) -> &[Padding] {
        self.advection.paddings()
    }

    pub(crate) fn limits(&self) -> StepLimits {
        self.advection.limits()
    }

    /// Advects the `fields` of each transfer by the velocity of a `group`. Returns the first one's exchanges.
    pub(crate) fn advect(
        &mut self,
        group: usize,
        fields: &[usize],
        step: Step,
        background: &Background,
        transfers: &mut [Transfer],
    ) -> Outcome {
        let Self { advection, fluid, shifted, .. } = self;
        let mut fluid = fluid.as_mut().filter(|fluid| !fluid.is_incompressible || fields.len() > 1);
        let origins: ArrayVec<_, 2> = transfers
            .iter()
            .map(|own| Origin { state: own.from, implicit_until: own.implicit_until })
            .collect();
        let starts = || origins.iter().flat_map(|origin| fields.iter().map(|&n| (n, &origin.state[n])));
        let backgrounds: ArrayVec<_, MAX_ADVECTED> =
            starts().map(|(n, start)| background(n, start)).collect();
        for (index, ((_, start), &constant)) in
            zip(starts(), &backgrounds).filter(|own| *own.1 != 0.0).enumerate()
        {
            if shifted.get(index).is_some_and(|copy| copy.layout == start.layout) {
                shifted[index].copy_from(start);
            } else {
                shifted.truncate(index);
                shifted.push(start.clone());
            }
            shifted[index].add_constant(-constant);
        }
        let mut copies = shifted.iter();
        let starts = zip(starts(), &backgrounds).map(|((_, start), &constant)| {
            (constant != 0.0).then(|| copies.next()).flatten().unwrap_or(start)
        });
        let results = transfers
            .iter_mut()
            .flat_map(|own| own.to.iter_mut().enumerate().filter(|(n, _)| fields.contains(n)));
        let mut advected: ArrayVec<Advected, MAX_ADVECTED> =
            zip(starts, results).map(|(from, (_, to))| Advected { from, to }).collect();
        advected
            .extend(fluid.as_mut().map(|fluid| Advected { from: &fluid.uniform, to: &mut fluid.density }));
        let linear = LinearStep { step, group, fields, origins: &origins, backgrounds: &backgrounds };
        let mut exchanges = advection.advect(&linear, &mut advected)?;
        drop(advected);

        // In reverse, so that the exchanges end up with the first transfer's masses.
        for (transfer, backgrounds) in zip(transfers, backgrounds.chunks(fields.len())).rev() {
            for (&n, &constant) in zip(fields, backgrounds) {
                if let Some(fluid) = fluid.as_mut().filter(|fluid| !fluid.is_incompressible || n > 0) {
                    exchanges[n].produced = fluid.divide(&advection.paddings()[n], &mut transfer.to[n])?;
                }
                if constant != 0.0 {
                    transfer.to[n].add_constant(constant);
                }
            }
        }
        Ok(exchanges)
    }

    /// A step by prescribed flows, with inflow. Ghost cells are filled once, and then go through all the stages of
    /// `integrate` like any other cell.
    pub(crate) fn step(
        &mut self,
        &Context { numerics, backgrounds: initial_backgrounds, measures_fluxes, refinement, .. }: &Context,
        flows: &PrescribedFlows,
        span: Span,
        from: &State,
        to: &mut State,
        integrate: &mut Integrate,
    ) -> Outcome {
        self.advection.prepare(numerics, flows, span, from);
        let whole = Span { size: refinement * span.size, ..span };
        let parts = self.advection.ghost_cells().map_or(1.0, |ghosts| ghosts.parts(whole, from));
        let (mut exchanges, mut padded) = (Exchanges::NONE, self.padded.take());
        for part in 0..parts as usize {
            let (span, start) = (span.part(part, parts), if part == 0 { from } else { &*to });
            let backgrounds = match self.advection.background_choice() {
                _ if measures_fluxes => Some([0.0; MAX_FIELDS]),
                BackgroundChoice::InitialData => Some(initial_backgrounds),
                BackgroundChoice::StartOfStep => Some(self.backgrounds(flows, start)),
                BackgroundChoice::EachStage => None,
            };
            let Some(ghosts) = self.advection.ghost_cells() else {
                let mut advect = |span, transfers: &mut [Transfer]| {
                    self.advect_all(numerics, flows, backgrounds, span, transfers)
                };
                exchanges = integrate(&mut advect, 0.0, span, from, to)?;
                break;
            };
            let [padded_start, padded_end] =
                padded.get_or_insert_with(|| [(); 2].map(|()| self.padded_state(from)));
            let (fraction_outside, inflow) =
                ghosts.fill(flows, &backgrounds.unwrap_or_default(), span, start, padded_start)?;
            let mut advect = |span, transfers: &mut [Transfer]| {
                self.advect_all(numerics, flows, backgrounds, span, transfers)
            };
            let during = integrate(&mut advect, fraction_outside, span, padded_start, padded_end)?;
            zip(padded_end.iter(), to.iter_mut()).for_each(|(end, to)| self.paddings()[0].extract(end, to));
            exchanges = exchanges.plus(1.0, &during.plus(1.0, &inflow));
        }
        self.padded = padded;
        for (n, own) in flows.flows.iter().enumerate().filter(|&(n, _)| self.compresses(flows, n)) {
            exchanges[n].add_compressed_inflow(&numerics.mesh, own.flow.speeds, span.size);
        }
        Ok(exchanges)
    }

    fn advect_all(
        &mut self,
        numerics: &Numerics,
        flows: &PrescribedFlows,
        backgrounds: Option<[f64; MAX_FIELDS]>,
        span: Span,
        transfers: &mut [Transfer],
    ) -> Outcome {
        let mut exchanges = Exchanges::NONE;
        for (group, (fields, own)) in flows.by_group().enumerate() {
            if own.flow.speeds == [0.0; 2] && numerics.mesh_velocity.is_none() {
                transfers
                    .iter_mut()
                    .for_each(|own| fields.iter().for_each(|&n| own.to[n].copy_from(&own.from[n])));
                continue;
            }
            let keeps_constants = self.keeps_constants(flows, fields[0]);
            let of_stage = |field: &Field| if keeps_constants { background(field) } else { 0.0 };
            let background =
                |n: usize, field: &Field| backgrounds.map_or_else(|| of_stage(field), |all| all[n]);
            let step = numerics.linear_step(own.velocity(), span);
            let of_group = self.advect(group, fields, step, &background, transfers)?;
            fields.iter().for_each(|&n| exchanges[n] = of_group[n].clone());
        }
        Ok(exchanges)
    }

    /// Whether the flow can concentrate a field, by its divergence or against a wall.
    fn compresses(&self, flows: &PrescribedFlows, field: usize) -> bool {
        self.fluid.is_none()
            && (flows.flows[field].flow.divergence != 0.0 || !self.paddings()[field].crossed_walls.is_empty())
    }

    /// Whether a constant solves the conservative form. The advective form needs no background.
    fn keeps_constants(&self, flows: &PrescribedFlows, field: usize) -> bool {
        self.fluid.is_none() && !self.compresses(flows, field)
    }

    fn backgrounds(&self, flows: &PrescribedFlows, solution: &State) -> [f64; MAX_FIELDS] {
        std::array::from_fn(|n| {
            solution.get(n).filter(|_| self.keeps_constants(flows, n)).map_or(0.0, background)
        })
    }

    /// A state like `solution` with room for the ghost cells.
    fn padded_state(&self, solution: &State) -> State {
        State::filled(Field::zero(self.paddings()[0].mesh.layout(), solution.main().degree), solution.len())
    }

    /// The solution with its ghost cells, as a step over `span` would fill them. `None` if there are none.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn with_ghost_cells(
        &self,
        flows: &PrescribedFlows,
        span: Span,
        solution: &State,
    ) -> Option<State> {
        let (ghosts, mut padded) = (self.advection.ghost_cells()?, self.padded_state(solution));
        let span = span.part(0, ghosts.parts(span, solution));
        ghosts.fill(flows, &self.backgrounds(flows, solution), span, solution, &mut padded).ok()?;
        Some(padded)
    }
}
