//! A step by a given velocity, with any of inflow, diffusion, a source and the advective form.
//!
//! The ghost cells are filled once, and then go through the whole step with the domain's own. What crossed the
//! boundary is what they lost.

use super::carrier::Carrier;
use super::implicit::Implicit;
use super::right_side::RightSide;
use super::{Exchange, Failure, Numerics};
use crate::boundary::{BoundaryValue, Inflow, Padding};
use crate::element::SAMPLE_POINTS;
use crate::equation::{Form, Terms};
use crate::flow::{Flow, Given, passage};
use crate::mesh::{Boundary, Field, Nodes, Side};

/// Outside the domain the flow may be this much faster than anywhere in it.
const SPEED_ALLOWANCE: f64 = 1.25;
/// Ghost cells take the source only in so far as |∂s/∂u| times the time to enter stays under this.
const MOST_STIFFNESS: f64 = 2.0;

#[derive(Clone)]
pub(super) struct Forced {
    carrier: Carrier,
    implicit: Option<Implicit>,
    ghosts: Option<Ghosts>,
    flow: Flow,
}

#[derive(Clone)]
struct Ghosts {
    value: BoundaryValue,
    nodes: Nodes,
    /// A longer step would reach past the ghost cells, and is taken in parts.
    longest_step: f64,
    start: Field,
    end: Field,
}

impl Forced {
    /// `None` if the linear step alone solves the problem.
    pub(super) fn new(numerics: &Numerics, terms: &Terms, given: &Given, flow: &Flow) -> Option<Self> {
        let &Numerics { ref mesh, degree, end_time, .. } = numerics;
        let has_terms = terms.has_right_side() || terms.form == Form::Advective;
        if !terms.is_forced() && mesh.sides().all(|side| side.1 == Boundary::Open) {
            return None;
        }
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
            Ghosts {
                value,
                nodes,
                longest_step: steps.fold(f64::INFINITY, f64::min),
                start: field(),
                end: field(),
            }
        });
        let implicit = terms.has_right_side().then(|| {
            Implicit::new(RightSide::new(terms, &padding, degree, end_time, false), &padding.mesh, degree)
        });
        let carrier = Carrier::new(numerics, terms.form, given, flow, padding);
        Some(Self { carrier, implicit, ghosts, flow: *flow })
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

    pub(super) fn advance(
        &mut self,
        given: &Given,
        [time, size]: [f64; 2],
        from: &Field,
        to: &mut Field,
    ) -> Result<Exchange, Failure> {
        let Self { carrier, implicit, ghosts, flow } = self;
        let Some(Ghosts { value, nodes, longest_step, start, end }) = ghosts else {
            let exchange =
                carrier.evolve(implicit, given, [1.0, carrier.background(from)], [time, size], from, to)?;
            return Ok(Exchange { raised: exchange.raised + self.gathering(&exchange, size), ..exchange });
        };
        let parts = (size / *longest_step * (1.0 - 1e-9)).ceil().max(1.0);
        let (size, mut exchange) = (size / parts, Exchange::NONE);
        for part in 0..parts as u64 {
            let (time, solution) = (time + part as f64 * size, if part == 0 { from } else { &*to });
            let (padding, domain) = (&carrier.padding, &carrier.padding.domain);
            let cell_rate = flow.speeds[0] / domain.x.spacing() + flow.speeds[1] / domain.y.spacing();
            let cell_time = cell_rate.max(8.0 * flow.frequency).recip().min(1e3 * size);

            let source = implicit.as_ref().and_then(|implicit| implicit.right_side.source());
            let stiffness = source.filter(|source| source.uses_solution).map_or(0.0, |source| {
                let places = padding.padded_faces(time);
                source.stiffness(padding, &places, &value.at(&places))
            });
            let share_outside = (MOST_STIFFNESS / (stiffness * (size + cell_time))).min(1.0);
            let outside = source.map(|source| {
                move |places: &[[f64; 3]], u: &[f64]| {
                    source.outside(padding, places, u).into_iter().map(|rate| share_outside * rate).collect()
                }
            });
            let background = carrier.background(solution);
            let inflow = Inflow {
                padding,
                nodes,
                velocity: &carrier.velocity,
                value,
                source: outside.as_ref().map(|rates| (rates as _, share_outside * stiffness)),
                compresses: (!carrier.is_advective()).then_some(flow.divergence > 0.0),
                background,
                solution,
                time,
                size,
                cell_time,
            };
            padding.embed(solution, start);
            let entering = Exchange { boundary_range: inflow.fill(start)?, ..Exchange::NONE };
            let during =
                carrier.evolve(implicit, given, [share_outside, background], [time, size], start, end)?;
            exchange = exchange.plus(1.0, entering).plus(1.0, during);
            carrier.padding.extract(end, to);
        }
        exchange.raised += self.gathering(&exchange, parts * size);
        Ok(exchange)
    }
}
