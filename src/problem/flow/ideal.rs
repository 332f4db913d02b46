//! Ideal flow: it has no divergence, no vorticity and no circulation round an island, and crosses the open sides as a
//! given velocity does.
//!
//! The flow is linear in the boundary flux. That flux is usually a sum of a few fixed profiles, each with a factor in
//! time, so the flow of each profile is solved for once.

use std::iter::zip;

use eldg_formula::text::readable;
use eldg_kernels::diffusion::{BOUNDARY_POINTS, StreamFunction};
use eldg_kernels::transport::{Batch, FieldVelocity, Velocity, velocities};
use eldg_mesh::element::{gauss, legendre, legendre_integral};
use eldg_mesh::triangulation::Point;
use eldg_mesh::{Boundary, EdgePoint, TriangleMesh};

use super::Given;
use super::boundary_flow::{BoundaryFlow, mean_speeds, rule_on_boundary, sample_times};
use crate::Error;

/// Bounds the cost, since each profile takes a solve and slows every evaluation.
const MAX_PROFILES: usize = 12;
/// A smaller fraction of the boundary flux is rounding error.
const NEGLIGIBLE: f64 = 1e-10;
/// Quadrature misses this fraction of a profile that jumps, so inflow and outflow need balance only this well.
const IMBALANCE: f64 = 0.02;

#[derive(Clone)]
pub(crate) struct IdealFlow {
    boundary: BoundaryFlux,
    /// Orthonormal profiles of the boundary flux, each with its flow.
    profiles: Vec<(Vec<f64>, FieldVelocity)>,
    /// The whole flow, if it never changes.
    pub(crate) steady: Option<FieldVelocity>,
}

/// The given velocity's flux through the boundary.
#[derive(Clone)]
struct BoundaryFlux {
    mesh: TriangleMesh,
    given: Given,
    rule: Vec<EdgePoint>,
    /// The points at which the flow may cross: their indices in the rule, and their positions.
    open: (Vec<usize>, Vec<Point>),
}

impl IdealFlow {
    /// `kinds` are those of the main field's sides.
    pub(crate) fn new(
        mesh: &TriangleMesh,
        degree: usize,
        kinds: &[Boundary],
        given: &Given,
    ) -> Result<(Self, BoundaryFlow), Error> {
        let boundary = BoundaryFlux::new(mesh, kinds, given);
        if boundary.open.0.is_empty() {
            let message = "needs an open side for the flow to cross. An ideal flow inside walls is at rest";
            return Err(Error::input("ideal_flow", message));
        }
        // The velocity jumps between cells. That would cost long steps an order, unless its degree is one higher.
        let degree = (degree + 1).min(3);
        let stream = stream_function(mesh, degree)?;
        let (mut profiles, mut samples) = (Vec::<(Vec<f64>, FieldVelocity)>::new(), Vec::new());
        let flow_of = |fluxes: &[f64]| {
            let mut flow = FieldVelocity::on_triangles(mesh, degree);
            flow.set(|components| stream.solve(None, &stream_on_boundary(mesh, fluxes), components));
            flow
        };
        let times = sample_times(given, mesh);
        let all: Vec<_> = times.iter().map(|&time| boundary.fluxes(time)).collect();
        let largest = all.iter().map(|fluxes| inner(fluxes, fluxes).sqrt()).fold(0.0, f64::max);
        for (time, mut rest) in zip(times, all) {
            let balanced = boundary.balanced(kinds, &rest, largest)?;
            samples.push((time, mean_speeds(&boundary.rule, &balanced, BOUNDARY_POINTS)));
            // Gram–Schmidt, done twice so that rounding does not spoil orthogonality.
            for (profile, _) in profiles.iter().chain(&profiles) {
                let part = inner(profile, &rest);
                zip(&mut rest, profile).for_each(|(rest, profile)| *rest -= part * profile);
            }
            let size = inner(&rest, &rest).sqrt();
            if size > NEGLIGIBLE * largest && profiles.len() == MAX_PROFILES {
                let message = "changes its profile along the open sides in too many ways for `ideal_flow`. Give a \
                               sum of a few fixed profiles, each with a factor that depends on t";
                return Err(Error::input("velocity", message));
            } else if size > NEGLIGIBLE * largest {
                rest.iter_mut().for_each(|flux| *flux /= size);
                let flow = flow_of(&boundary.balanced(kinds, &rest, f64::INFINITY)?);
                profiles.push((rest, flow));
            }
        }
        let fastest = samples
            .iter()
            .flat_map(|sample: &(f64, Vec<f64>)| &sample.1)
            .fold(0.0, |max, speed| speed.abs().max(max));
        let steady = match given.is_steady() {
            true => Some(flow_of(&boundary.balanced(kinds, &boundary.fluxes(0.0), largest)?)),
            false => None,
        };
        profiles.retain(|_| steady.is_none());
        Ok((Self { boundary, profiles, steady }, BoundaryFlow::new(mesh, samples.into_iter(), fastest)?))
    }

    /// See [`Given::window`].
    pub(crate) fn clamp_time(&mut self, window: [f64; 2]) {
        self.boundary.given.window = window;
    }
}

impl Velocity for IdealFlow {
    fn is_piecewise(&self) -> bool {
        true
    }

    fn evaluate(&self, time: f64, batch: Batch) {
        if let Some(flow) = &self.steady {
            return flow.evaluate(time, batch);
        }
        let (Batch { x, y, a, b, on_grid }, fluxes) = (batch, self.boundary.fluxes(time));
        let [mut own_a, mut own_b] = [a.to_vec(), b.to_vec()];
        [&mut *a, &mut *b].into_iter().for_each(|part| part.fill(0.0));
        for (profile, flow) in &self.profiles {
            flow.evaluate(time, Batch { x, y, a: &mut own_a, b: &mut own_b, on_grid });
            let factor = inner(profile, &fluxes);
            zip(a.iter_mut().chain(b.iter_mut()), own_a.iter().chain(&own_b))
                .for_each(|(sum, own)| *sum += factor * own);
        }
    }
}

impl BoundaryFlux {
    /// The flow goes round every island, and along a fixed side unless that lies on the domain's rectangle.
    fn new(mesh: &TriangleMesh, kinds: &[Boundary], given: &Given) -> Self {
        let triangles = &mesh.triangles;
        let rule = rule_on_boundary(triangles, BOUNDARY_POINTS);
        let is_on_rectangle = |boundary_edge: usize| {
            let [start, end] = triangles.boundary_ends(boundary_edge);
            (0..2).any(|c| start[c] == end[c] && [mesh.axis(c).low, mesh.axis(c).high].contains(&start[c]))
        };
        let is_open = |&boundary_edge: &usize| match kinds[triangles.side_of[boundary_edge]] {
            Boundary::Open | Boundary::Outflow => true,
            Boundary::Fixed => is_on_rectangle(boundary_edge),
            Boundary::Wall | Boundary::Periodic => false,
        };
        let outer = triangles.loops.iter().filter(|edges| !triangles.is_island(edges)).cloned().flatten();
        let open = outer
            .filter(is_open)
            .flat_map(|boundary_edge| boundary_edge * BOUNDARY_POINTS..(boundary_edge + 1) * BOUNDARY_POINTS);
        let open = open.map(|n| (n, rule[n].point)).unzip();
        Self { mesh: mesh.clone(), given: given.clone(), open, rule }
    }

    /// The outward flux at each point of the rule.
    fn fluxes(&self, time: f64) -> Vec<f64> {
        let mut fluxes = vec![0.0; self.rule.len()];
        for (&n, velocity) in zip(&self.open.0, velocities(&self.mesh, &self.given, time, &self.open.1)) {
            fluxes[n] = self.rule[n].flux(velocity);
        }
        fluxes
    }

    /// Balances the fluxes: the net inflow of each connected piece leaves evenly through its `outflow` sides. Without
    /// such a side, the net inflow must be slight, or negligible beside fluxes of the size `largest`.
    fn balanced(&self, kinds: &[Boundary], fluxes: &[f64], largest: f64) -> Result<Vec<f64>, Error> {
        let (triangles, mut fluxes) = (&self.mesh.triangles, fluxes.to_vec());
        for edges in triangles.loops.iter().filter(|edges| !triangles.is_island(edges)) {
            let points = edges.start * BOUNDARY_POINTS..edges.end * BOUNDARY_POINTS;
            let is_outflow = |n: usize| kinds[triangles.side_of[n / BOUNDARY_POINTS]] == Boundary::Outflow;
            let (net, gross) =
                points.clone().fold((0.0, 0.0), |(net, gross), n| (net + fluxes[n], gross + fluxes[n].abs()));
            let has_outflow = points.clone().any(is_outflow);
            if !has_outflow && f64::abs(net) > IMBALANCE * gross / 2.0 + NEGLIGIBLE * largest {
                let [inflow, outflow] = [gross - net, gross + net].map(|twice| readable(twice / 2.0, 3));
                let message = format!(
                    "takes {inflow} in through the open sides but {outflow} out, and an ideal flow cannot compress. \
                     Make them equal, or make the outlet's side `outflow`, which lets out the rest"
                );
                return Err(Error::input("velocity", message));
            }
            let weight = |n: usize| {
                if has_outflow { f64::from(is_outflow(n)) * self.rule[n].weight } else { fluxes[n].abs() }
            };
            let weights: Vec<_> = points.clone().map(weight).collect();
            let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            zip(&mut fluxes[points], weights).for_each(|(flux, weight)| *flux -= net * weight / total);
        }
        Ok(fluxes)
    }
}

fn inner(one: &[f64], other: &[f64]) -> f64 {
    zip(one, other).map(|(one, other)| one * other).sum()
}

/// The stream function on the boundary, which is minus the integral of the outward flux.
fn stream_on_boundary(mesh: &TriangleMesh, fluxes: &[f64]) -> Vec<f64> {
    let (rule, mut stream) = (gauss(BOUNDARY_POINTS), Vec::new());
    for edges in &mesh.triangles.loops {
        let mut level = 0.0;
        for fluxes in
            fluxes[edges.start * BOUNDARY_POINTS..edges.end * BOUNDARY_POINTS].chunks(BOUNDARY_POINTS)
        {
            let modes = [0, 1, 2, 3]
                .map(|p| zip(rule, fluxes).map(|(point, flux)| legendre(p, point.0) * flux).sum::<f64>());
            let integral = |node: f64| (0..4).map(|p| modes[p] * legendre_integral(p, node)).sum::<f64>();
            stream.extend(rule.iter().map(|point| level - integral(point.0)));
            level -= modes[0];
        }
    }
    stream
}

/// The solver of the stream function for a solution of this degree.
pub(crate) fn stream_function(mesh: &TriangleMesh, degree: usize) -> Result<StreamFunction, Error> {
    let message = "its boundary bends too sharply within a triangle to solve for the flow. Use more cells";
    StreamFunction::new(&mesh.triangles, degree).ok_or_else(|| Error::input("shape", message))
}
