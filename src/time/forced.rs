//! A step by a given velocity, with any of inflow, diffusion, a source and the advective form.
//!
//! The ghost cells are filled once, and then go through the whole step with the domain's own. What crossed the
//! boundary is what they lost.

use super::carrier::{Carrier, Outside};
use super::implicit::Implicit;
use super::right_side::RightSide;
use super::step_size::Search;
use super::{Context, Exchange, Failure, Numerics, Stepper};
use crate::boundary::{BoundaryValue, Inflow, Padding, Supply, Undefined, horizon};
use crate::element::SAMPLE_POINTS;
use crate::equation::{Form, Terms};
use crate::flow::{Drivers, Flow, Given, fastest_crossings, passage};
use crate::mesh::{Boundary, Field, Nodes, Side};
use crate::source::SourceTerm;
use crate::space::State;

/// Outside the domain the flow may be this much faster than anywhere in it.
const SPEED_ALLOWANCE: f64 = 1.25;
/// Ghost cells take the source only in so far as |∂s/∂u| times the time to enter stays under this.
const MOST_STIFFNESS: f64 = 1.5;
/// However stiff the source, a part of a step is at least this share of the time to cross a cell.
const SHORTEST_PART: f64 = 0.5;
/// Paths from ghost cells are followed in strides of a few cells. A radian of a changing flow counts as this many.
const CELLS_A_RADIAN: f64 = 8.0;
/// However slow the flow, crossing a cell counts as at most this many steps.
const LONGEST_CELL_TIME: f64 = 1e3;

#[derive(Clone)]
pub(super) struct Forced {
    carrier: Carrier,
    implicit: Option<Implicit>,
    /// With the padded solution at the start of a step and at its end.
    ghosts: Option<(Ghosts, [Field; 2])>,
    flow: Flow,
    order: f64,
    first_step: f64,
}

#[derive(Clone)]
struct Ghosts {
    value: BoundaryValue,
    /// The boundary value and the source, if they change with time.
    drivers: Option<Drivers>,
    nodes: Nodes,
    /// A longer step would reach past the ghost cells, and is taken in parts.
    longest_step: f64,
}

impl Forced {
    /// `None` if there is nothing to add to the linear step.
    pub(super) fn new(numerics: &Numerics, terms: &Terms, given: &Given, flow: &Flow) -> Option<Self> {
        let &Numerics { ref mesh, degree, end_time, .. } = numerics;
        let has_terms = terms.has_right_side() || terms.form == Form::Advective;
        // Each Runge–Kutta stage reads one cell further, and a right side puts two transports in a row.
        let margin = if terms.has_right_side() { 2 * degree + 2 } else { degree + 2 };
        let cell_rate = |side: Side| {
            let width = mesh.thickness_beside(side) * mesh.axis(side.direction).spacing();
            SPEED_ALLOWANCE * flow.speeds[side.direction] / width
        };
        let deepest = if mesh.dimensions == 1 { 4096 } else { (mesh.x.cells.min(mesh.y.cells) / 4).max(16) };
        let step = numerics.nominal_step(flow).min(end_time);
        let padding = Padding::new(mesh, |side| {
            // A velocity that changes may pass through for too short a time to be found, and so may the mesh.
            let may_pass = (!given.is_steady() || numerics.mesh_velocity.is_some())
                && mesh.boundary(side) != Boundary::Wall;
            match may_pass || passage(given, mesh, side, end_time, flow.speeds).is_some() {
                true => margin + ((cell_rate(side) * step).ceil() as usize).clamp(1, deepest),
                false => 0,
            }
        });
        if padding.is_empty() && !has_terms {
            return None;
        }
        let field = || Field::zero(&padding.mesh, degree);
        let ghosts = (!padding.is_empty()).then(|| {
            let padded = mesh.sides().filter(|&(side, _)| padding.depth(side) > 0);
            let steps = padded.map(|(side, _)| (padding.depth(side) - margin) as f64 / cell_rate(side));
            let value = BoundaryValue::new(terms.boundary_value.as_ref());
            // One more point than the modes need sees a narrow inlet better.
            let points = if mesh.dimensions == 1 {
                SAMPLE_POINTS
            } else {
                degree + 1 + usize::from(!value.is_constant)
            };
            let nodes = Nodes::new(&padding.mesh, degree, points);
            (
                Ghosts {
                    value,
                    drivers: Drivers::new(terms.boundary_value.iter().chain(&terms.source), mesh, end_time),
                    nodes,
                    longest_step: steps.fold(f64::INFINITY, f64::min),
                },
                [field(), field()],
            )
        });
        let implicit = terms
            .has_right_side()
            .then(|| Implicit::new(RightSide::new(numerics, terms, &padding, false), &padding.mesh, degree));
        // The ghost cells do not diffuse, which costs an order.
        let highest =
            if terms.diffuses() && ghosts.is_some() { 2 } else { 4 - usize::from(implicit.is_some()) };
        let carrier = Carrier::new(numerics, terms.form, given, flow, padding);
        let (order, first_step) = ((degree + 1).min(highest) as f64, entry_step(numerics, terms, given));
        Some(Self { carrier, implicit, ghosts, flow: *flow, order, first_step })
    }

    /// A flow that compresses can gather what comes in without end. This bounds the mean of |u| that a step adds so.
    fn gathering(&self, exchange: &Exchange, size: f64) -> f64 {
        let (domain, [a, b]) = (&self.carrier.padding.domain, self.flow.speeds);
        let crossings = size * (a / domain.x.length() + b / domain.y.length());
        let inflow = 2.0 * crossings * exchange.largest_boundary_value();
        if self.carrier.gathers() && inflow > 0.0 {
            inflow + exchange.crossed.abs() / domain.area()
        } else {
            0.0
        }
    }
}

impl Stepper for Forced {
    fn order(&self) -> f64 {
        self.order
    }

    fn longest_stable(&self, search: &mut Search, longest: f64) -> f64 {
        search.longest_passing(longest)
    }

    fn first_step(&self) -> f64 {
        self.first_step
    }

    /// Second order could match the space error only at the shortest steps, on any mesh.
    fn least_matching_cfl(&self) -> f64 {
        if self.order > 2.0 { 0.0 } else { 1.0 }
    }

    fn right_side(&mut self) -> Option<&mut RightSide> {
        Some(&mut self.implicit.as_mut()?.right_side)
    }

    fn advance(
        &mut self,
        context: &mut Context,
        [time, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchange, Failure> {
        let (Self { carrier, implicit, ghosts, flow, .. }, from, to) =
            (&mut *self, from.main(), to.main_mut());
        carrier.velocity.confine_like(context.equation.given().expect("it was composed for this equation"));
        let mut exchange = Exchange::NONE;
        if let Some((ghosts, [start, end])) = ghosts {
            let parts = ghosts.parts(&carrier.padding, source_of(implicit), flow, [time, size]);
            for part in 0..parts as u64 {
                let (span, solution) =
                    ([time + part as f64 * size / parts, size / parts], if part == 0 { from } else { &*to });
                let (outside, Supply { range, peak }) =
                    ghosts.fill(carrier, source_of(implicit), flow, span, solution, start)?;
                let during = carrier.evolve(implicit, context, outside, span, start, end)?;
                exchange = exchange
                    .plus(1.0, during)
                    .plus(1.0, Exchange { boundary_range: range, ghost_peak: peak, ..Exchange::NONE });
                carrier.padding.extract(end, to);
            }
        } else {
            let outside = Outside { source_share: 1.0, background: carrier.background(from) };
            exchange = carrier.evolve(implicit, context, outside, [time, size], from, to)?;
        }
        Ok(Exchange { raised: exchange.raised + self.gathering(&exchange, size), ..exchange })
    }

    #[cfg(any(target_arch = "wasm32", test))]
    fn padded(&self, [time, size]: [f64; 2], solution: &Field) -> Option<(&Padding, Field)> {
        let (ghosts, [start, _]) = self.ghosts.as_ref()?;
        let source = source_of(&self.implicit);
        let parts = ghosts.parts(&self.carrier.padding, source, &self.flow, [time, size]);
        let (mut padded, span) = (start.clone(), [time, size / parts]);
        ghosts.fill(&self.carrier, source, &self.flow, span, solution, &mut padded).ok()?;
        Some((&self.carrier.padding, padded))
    }
}

impl Ghosts {
    /// How many equal parts a step is taken in. Ghost cells can take a stiff source only for a short time.
    fn parts(
        &self,
        padding: &Padding,
        source: Option<&SourceTerm>,
        flow: &Flow,
        [time, size]: [f64; 2],
    ) -> f64 {
        let by_source = size
            * self
                .stiffness(padding, source, [time, size])
                .min(1.0 / (SHORTEST_PART * cell_time(padding, flow, size)));
        (by_source.max(size / self.longest_step) * (1.0 - 1e-9)).ceil().max(1.0)
    }

    /// The largest |∂s/∂u| for the boundary values of a step.
    fn stiffness(&self, padding: &Padding, source: Option<&SourceTerm>, [time, size]: [f64; 2]) -> f64 {
        source.map_or(0.0, |source| {
            let places = [0.0, 0.5, 1.0].map(|share| padding.padded_faces(time + share * size)).concat();
            source.stiffness(padding, &places, &self.value.at(&places)).into_iter().fold(0.0, f64::max)
        })
    }

    /// Writes the solution with its ghost cells. Gives what they assume of the step, and what they were given.
    fn fill(
        &self,
        carrier: &Carrier,
        source: Option<&SourceTerm>,
        flow: &Flow,
        [time, size]: [f64; 2],
        solution: &Field,
        padded: &mut Field,
    ) -> Result<(Outside, Supply), Undefined> {
        let (Self { value, nodes, .. }, padding) = (self, &carrier.padding);
        let (cell_time, stiffness) =
            (cell_time(padding, flow, size), self.stiffness(padding, source, [time, size]));
        let source_share = (MOST_STIFFNESS / (stiffness * (size + cell_time))).min(1.0);
        let weakened = source.map(|source| {
            [SourceTerm::outside, SourceTerm::stiffness].map(|function| {
                move |places: &[[f64; 3]], u: &[f64]| {
                    function(source, padding, places, u).into_iter().map(|rate| source_share * rate).collect()
                }
            })
        });
        let last_time = self.drivers.clone().and_then(|mut drivers| {
            let margin = drivers.margin;
            Some(drivers.first_switch(time + size - 2.0 * margin, time + horizon(size, cell_time))? - margin)
        });
        let background = carrier.background(solution);
        let inflow = Inflow {
            padding,
            nodes,
            velocity: &carrier.velocity,
            value,
            source: weakened.as_ref().map(|[rates, stiffness]| [rates as _, stiffness as _]),
            compresses: (!carrier.is_advective()).then_some(flow.divergence > 0.0),
            background,
            solution,
            time,
            size,
            cell_time,
            last_time: last_time.unwrap_or(f64::INFINITY),
        };
        padding.embed(solution, padded);
        Ok((Outside { source_share, background }, inflow.fill(padded)?))
    }
}

/// When a jump enters at the speed a, a mass of ν / a times its height diffuses in with it, in a time of about ν / a².
/// A longer step carries the jump away first, and its two halves do the same, so the first step must be shorter.
fn entry_step(Numerics { mesh, end_time, .. }: &Numerics, terms: &Terms, given: &Given) -> f64 {
    const FRACTION: f64 = 0.1;
    let sides = mesh
        .sides()
        .filter(|(side, kind)| kind.takes_boundary_value() && terms.diffusion[side.direction] > 0.0);
    let step = |(side, _): (Side, _)| {
        let inward = fastest_crossings(given, mesh, side, *end_time)[0];
        let cell = mesh.thickness_beside(side) * mesh.axis(side.direction).spacing();
        // What diffuses into a layer far thinner than a cell does not show.
        let layer = (terms.diffusion[side.direction] / inward).max(FRACTION.powi(2) * cell);
        (inward > 0.0).then(|| FRACTION * layer / inward)
    };
    sides.filter_map(step).fold(f64::INFINITY, f64::min)
}

fn source_of(implicit: &Option<Implicit>) -> Option<&SourceTerm> {
    implicit.as_ref()?.right_side.source()
}

/// The time in which the fastest flow crosses a cell, for a step of this size.
fn cell_time(padding: &Padding, flow: &Flow, size: f64) -> f64 {
    let rate = flow.speeds[0] / padding.domain.x.spacing() + flow.speeds[1] / padding.domain.y.spacing();
    rate.max(CELLS_A_RADIAN * flow.frequency).recip().min(LONGEST_CELL_TIME * size)
}
