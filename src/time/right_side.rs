//! One implicit stage for the right side of the equation: u = f + τ (ν Δu + s(u)).
//!
//! A source that depends on u is linearised. With μ = −τ ∂s/∂u, each iteration solves
//!
//! ```text
//! (1 + μ − τ ν Δ) u⁺ = f + τ s(u) + μ u
//! ```
//!
//! Each cell has its own μ, which makes this nearly Newton's method, unless diffusion needs one for the whole domain.

use std::ops::Range;

use super::transient::is_transient;
use super::{Exchange, Failure, Numerics};
use crate::boundary::{BoundaryValue, Padding};
use crate::diffusion::{Diffusion, Face};
use crate::equation::Terms;
use crate::mesh::{Axis, Boundary, Field, Mesh, NO_RANGE, Side, joined};
use crate::source::SourceTerm;

/// The largest τ ∂s/∂u. At 1 the stage has no solution; here a step's growth is still right to 0.2%.
const MOST_GROWTH: f64 = 0.25;
const MOST_ITERATIONS: usize = 40;
/// The residual that ends the iteration, as a share of the solution, is (τ ∂s/∂u)⁴ times this: a small part of the
/// step's own error. It is kept within `RESIDUALS`.
const RESIDUAL_SHARE: f64 = 0.05;
const RESIDUALS: [f64; 2] = [1e-13, 1e-6];
/// A source such as 1 − exp(u) keeps its rounding errors as u decays. They may reach this share of u's past size.
const SOURCE_NOISE: f64 = 1e-9;
/// The transforms of a 2D solve leave rounding errors under this share of the solution in every cell. A source that
/// grows would raise them from nothing to the solution's size.
const TRANSFORM_NOISE: f64 = 1e-14;

#[derive(Clone)]
pub(crate) struct RightSide {
    diffusion: Option<Diffusing>,
    /// With what the last iteration took τ s to be.
    source: Option<(SourceTerm, Field)>,
    /// Each cell's ∂s/∂u at the start of a step.
    first_slopes: Vec<f64>,
    value: BoundaryValue,
    /// The least −∂s/∂u in the last solve.
    pub(super) decay_rate: f64,
    /// A free-slip wall holds the vorticity at zero, where any other has no flux.
    walls_hold: bool,
}

#[derive(Clone)]
struct Diffusing {
    /// The larger of the two diffusivities. The other direction is stretched until it has the same.
    nu: f64,
    stretched: Mesh,
    solver: Diffusion,
    /// The part of a padded field that is in the domain.
    inside: Option<Field>,
}

/// Where and when the right side acts.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) padding: &'a Padding,
    /// Whether the flow enters each cell along an open side, at a time.
    pub(crate) enters: &'a dyn Fn(Side, f64) -> Vec<bool>,
    /// The share of the source that acts in the ghost cells.
    pub(crate) share_outside: f64,
    /// About the largest that the solution has been.
    pub(crate) past_size: f64,
}

impl RightSide {
    pub(super) fn new(numerics: &Numerics, terms: &Terms, padding: &Padding, walls_hold: bool) -> Self {
        let &Numerics { degree, end_time, .. } = numerics;
        let source = terms.source.as_ref().map(|formula| {
            (SourceTerm::new(formula, padding, degree, end_time), Field::zero(&padding.mesh, degree))
        });
        Self {
            diffusion: terms.diffuses().then(|| Diffusing::new(terms.diffusion, padding, degree)),
            source,
            first_slopes: Vec::new(),
            value: BoundaryValue::new(terms.boundary_value.as_ref()),
            decay_rate: 0.0,
            walls_hold,
        }
    }

    /// Replaces an error by its mean over about `duration` while it diffuses. It leaves through the sides that hold a
    /// value, unless the flow `enters` there and carries it away from them.
    pub(super) fn diffuse_error(
        &mut self,
        mesh: &Mesh,
        enters: &dyn Fn(Side) -> Vec<bool>,
        duration: f64,
        error: &mut Field,
    ) {
        let Some(Diffusing { nu, stretched, solver, .. }) = &mut self.diffusion else { return };
        let absorbs = |&(side, kind): &(Side, Boundary)| {
            (kind == Boundary::Fixed || self.walls_hold) && !enters(side).contains(&true)
        };
        let faces =
            |(side, _)| (0..mesh.cells_along(side)).map(move |along| Face { side, along, value: [0.0; 4] });
        let held: Vec<_> = mesh.sides().filter(absorbs).flat_map(faces).collect();
        solver
            .solve(stretched, [1.0, *nu * duration], &held, error)
            .expect("whole sides are solved directly");
    }

    pub(super) fn source(&self) -> Option<&SourceTerm> {
        self.source.as_ref().map(|(source, _)| source)
    }

    /// Fills `to` with u, for f = `from`. Only in a step's first stage is that a solution, not an extrapolation.
    pub(super) fn solve(
        &mut self,
        setting: &Setting,
        [time, tau]: [f64; 2],
        is_first: bool,
        from: &Field,
        to: &mut Field,
    ) -> Result<Exchange, Failure> {
        let (padding, held) = (setting.padding, &self.held_faces(setting, time)?);
        let boundary_range = held.iter().fold(NO_RANGE, |range, face| joined(range, [face.value[0]; 2]));
        let mut exchange = Exchange { boundary_range, ..Exchange::NONE };
        if let (Some(Diffusing { nu, stretched, solver, inside: None }), None) =
            (&mut self.diffusion, &self.source)
        {
            let crossed = solver.solve_into(stretched, *nu * tau, held, from, to)?;
            return Ok(Exchange {
                crossed: crossed * (padding.domain.area() / stretched.area()),
                ..exchange
            });
        }
        let is_diffusing = self.diffusion.is_some();
        let mut diffuse = |shift: f64, field: &mut Field| match &mut self.diffusion {
            Some(diffusion) => diffusion.solve(padding, [shift, tau], held, field),
            None => Ok(0.0),
        };
        to.copy_from(from);
        let Some((source, applied)) = &mut self.source else {
            return Ok(Exchange { crossed: diffuse(1.0, to)?, ..exchange });
        };
        let mut last_residual = f64::INFINITY;
        for iteration in 0.. {
            let slopes = source.evaluate(padding, time, setting.share_outside, to)?;
            self.decay_rate = -slopes[1];
            let [least, most] = slopes.map(|slope| tau * slope);
            if most > MOST_GROWTH {
                return Err(Failure::Growth);
            }
            if is_first && source.uses_solution {
                if iteration == 0 {
                    self.first_slopes.clone_from(&source.slopes);
                } else if is_transient(padding, tau, [from, to], [&self.first_slopes, &source.slopes]) {
                    return Err(Failure::Transient);
                }
            }
            let tolerance = (RESIDUAL_SHARE * most.max(-least).powi(4)).clamp(RESIDUALS[0], RESIDUALS[1]);
            if iteration > 0 {
                let residual = residual(padding, source, tau, applied);
                let is_noise = residual > last_residual / 2.0 && residual <= SOURCE_NOISE * setting.past_size;
                if is_noise || residual <= tolerance * size(padding, [from, to]) {
                    break;
                }
                last_residual = residual;
            }
            if iteration == MOST_ITERATIONS {
                return Err(Failure::Stalled);
            }
            let shared = is_diffusing.then_some(-(least + most) / 2.0);
            let linearised = Linearised { padding, source, tau, shared };
            linearised.prepare(from, applied, to);
            exchange.crossed = diffuse(1.0 + shared.unwrap_or(0.0), to)?;
            if is_diffusing && padding.domain.dimensions == 2 && most > 0.0 {
                to.clear_below(TRANSFORM_NOISE * to.largest_mean());
            }
            linearised.settle(to, applied);
            if !source.uses_solution {
                break;
            }
        }
        (exchange.made, exchange.raised) = mass_and_spread(padding, applied);
        Ok(exchange)
    }

    fn held_faces(
        &self,
        &Setting { padding, enters, .. }: &Setting,
        time: f64,
    ) -> Result<Vec<Face>, Failure> {
        let (mesh, mut faces) = (&padding.domain, Vec::new());
        for (side, boundary) in mesh.sides().filter(|_| self.diffusion.is_some()) {
            let all = 0..mesh.cells_along(side);
            let cells: Vec<_> = match boundary {
                Boundary::Open => {
                    all.zip(enters(side, time)).filter(|cell| cell.1).map(|cell| cell.0).collect()
                }
                Boundary::Fixed => all.collect(),
                Boundary::Wall if self.walls_hold => all.collect(),
                Boundary::Wall | Boundary::Periodic => continue,
            };
            faces.extend(self.value.faces(mesh, side, &cells, time)?);
        }
        Ok(faces)
    }
}

impl Diffusing {
    fn new(diffusion: [f64; 2], padding: &Padding, degree: usize) -> Self {
        let (nu, mut stretched) = (diffusion[0].max(diffusion[1]), padding.domain.clone());
        let directions = [&mut stretched.x, &mut stretched.y].into_iter().zip(diffusion);
        for (axis, own) in directions.take(padding.domain.dimensions).filter(|(_, own)| *own < nu) {
            let factor = (nu / own).sqrt().min(f64::EPSILON.recip());
            *axis = Axis { low: 0.0, high: factor * axis.length(), ..*axis };
        }
        let inside = (!padding.is_empty()).then(|| Field::zero(&padding.domain, degree));
        Self { nu, solver: Diffusion::new(&stretched, degree), stretched, inside }
    }

    fn solve(
        &mut self,
        padding: &Padding,
        [shift, tau]: [f64; 2],
        held: &[Face],
        field: &mut Field,
    ) -> Result<f64, Failure> {
        let mut solve = |field: &mut Field| {
            let crossed = self.solver.solve(&self.stretched, [shift, self.nu * tau], held, field)?;
            Ok(crossed * (padding.domain.area() / self.stretched.area()))
        };
        let Some(inside) = &mut self.inside else { return solve(field) };
        padding.extract(field, inside);
        let crossed = solve(inside)?;
        padding.embed(inside, field);
        Ok(crossed)
    }
}

/// The source about the present iterate.
struct Linearised<'a> {
    padding: &'a Padding,
    source: &'a SourceTerm,
    tau: f64,
    /// The one μ of the domain's cells, if they are left for diffusion to solve.
    shared: Option<f64>,
}

/// Takes a row, a run of its columns, μ for each of those, and whether diffusion solves them.
type Visit<'a> = dyn FnMut(usize, Range<usize>, &[f64], bool) + 'a;

impl Linearised<'_> {
    fn for_each_run(&self, visit: &mut Visit) {
        let columns = self.padding.mesh.x.cells;
        let mut mu = vec![0.0; columns];
        for (j, slopes) in self.source.slopes.chunks_exact(columns).enumerate() {
            mu.iter_mut()
                .zip(slopes)
                .for_each(|(mu, slope)| *mu = (-self.tau * slope).max(-2.0 * MOST_GROWTH));
            let diffused = if self.shared.is_some() { self.padding.inside_row(j) } else { 0..0 };
            mu[diffused.clone()].fill(self.shared.unwrap_or(0.0));
            for (run, is_diffused) in
                [(0..diffused.start, false), (diffused.end..columns, false), (diffused, true)]
            {
                visit(j, run.clone(), &mu[run], is_diffused);
            }
        }
    }

    /// Sets `applied` to τ s(u) + μ u, and replaces u by u⁺, or by the right side that diffusion is to solve.
    fn prepare(&self, from: &Field, applied: &mut Field, u: &mut Field) {
        self.for_each_run(&mut |j, run, mu, is_diffused| {
            let (mut applied, mut u) = (applied.row_mut(j), u.row_mut(j));
            for m in 0..from.modes.len() {
                let [from, rate] = [from, &self.source.rate].map(|field| &field.row(j).line(m)[run.clone()]);
                let (applied, u) = (&mut applied.line(m)[run.clone()], &mut u.line(m)[run.clone()]);
                for (((applied, u), (from, rate)), mu) in
                    applied.iter_mut().zip(&mut *u).zip(from.iter().zip(rate)).zip(mu)
                {
                    *applied = self.tau * rate + mu * *u;
                    *u = from + *applied;
                }
                if !is_diffused {
                    u.iter_mut().zip(mu).for_each(|(u, mu)| *u /= 1.0 + mu);
                }
            }
            self.padding.mesh.x.close(&mut u);
        });
    }

    /// Takes μ u⁺ from `applied`, which leaves what the source added.
    fn settle(&self, u: &Field, applied: &mut Field) {
        self.for_each_run(&mut |j, run, mu, _| {
            let mut applied = applied.row_mut(j);
            for m in 0..u.modes.len() {
                let terms = u.row(j).line(m)[run.clone()].iter().zip(mu);
                applied.line(m)[run.clone()]
                    .iter_mut()
                    .zip(terms)
                    .for_each(|(applied, (u, mu))| *applied -= mu * u);
            }
        });
    }
}

/// The largest change that one more iteration would make to a coefficient in the domain, roughly.
fn residual(padding: &Padding, source: &SourceTerm, tau: f64, applied: &Field) -> f64 {
    let (inside, mut squares) = (padding.inside(0), vec![0.0; padding.domain.x.cells]);
    let mut largest = 0.0_f64;
    for j in padding.inside(1) {
        squares.fill(0.0);
        for m in 0..applied.modes.len() {
            let [applied, rate] = [applied, &source.rate].map(|field| &field.row(j).line(m)[inside.clone()]);
            for ((square, applied), rate) in squares.iter_mut().zip(applied).zip(rate) {
                *square += (tau * rate - applied).powi(2);
            }
        }
        let slopes = &source.slopes[j * padding.mesh.x.cells..][inside.clone()];
        let damped = |(square, slope): (&f64, &f64)| square / (1.0 - tau * slope.min(0.0)).powi(2);
        largest = squares.iter().zip(slopes).map(damped).fold(largest, f64::max);
    }
    largest.sqrt()
}

/// The largest cell mean of two fields in the domain.
fn size(padding: &Padding, fields: [&Field; 2]) -> f64 {
    let means = fields
        .into_iter()
        .flat_map(|field| padding.inside(1).map(|j| &field.row(j).line(0)[padding.inside(0)]));
    means.flatten().fold(0.0, |most, mean| mean.abs().max(most))
}

/// A padded field's integral over the domain, and its root mean square there.
fn mass_and_spread(padding: &Padding, field: &Field) -> (f64, f64) {
    let (mesh, mut mass, mut square) = (&padding.mesh, 0.0, 0.0);
    for j in padding.inside(1) {
        let weighted = |m: usize| padding.inside(0).zip(&field.row(j).line(m)[padding.inside(0)]);
        mass += weighted(0).map(|(i, mean)| mesh.width(i) * mean).sum::<f64>();
        square += (0..field.modes.len()).flat_map(weighted).map(|(i, u)| mesh.width(i) * u * u).sum::<f64>();
    }
    let cell_area = mesh.x.spacing() * mesh.y.spacing();
    (mass * cell_area, (square * cell_area / padding.domain.area()).sqrt())
}
