//! The implicit solve u = f + τ ∇·(ν ∇u) on triangles.
//!
//! A factorisation costs as much as dozens of solves, so factors are made only for a geometric sequence of values of τ,
//! and cached. Any other τ is solved by conjugate gradients with the nearest of those as the preconditioner. The result
//! therefore never depends on which factors happen to be cached.

use std::iter::zip;
use std::sync::{Arc, Mutex, PoisonError};

use eldg_formula::{Formula, Program};
use eldg_mesh::element::mode_count;
use eldg_mesh::{EdgePoint, Field, Triangles, parallel};

use super::forms::{BOUNDARY_POINTS, BoundaryForm, CellForm, Rule};
use super::frontal::Factor;
use super::sparse::Pattern;
use crate::diffusion::conjugate_gradients::conjugate_gradients;
use crate::diffusion::{Condition, Stalled, Unusable};

/// The stages of a step and of its two halves need four factors, and its error estimate one more.
const MAX_FACTORS: usize = 6;
/// Bounds the memory of the cache, in entries. The two factors that every step needs are always kept.
const MAX_ENTRIES: usize = if cfg!(target_arch = "wasm32") { 25_000_000 } else { 250_000_000 };
/// Conjugate gradients lower the residual by this factor.
const TOLERANCE: f64 = 1e-9;
/// So close a preconditioner needs about ten. Many more mean that the solve has failed.
const MAX_ITERATIONS: usize = 100;
/// A solve's mass defect is restored only below this fraction of the field's mass, so that a real error stays visible.
const ROUNDING: f64 = 1e-7;

#[derive(Clone)]
pub struct TriangleDiffusion {
    triangles: Arc<Triangles>,
    degree: usize,
    diffusivity: Program,
    is_steady: bool,
    /// Factors are made for τ equal to this time or a third of it, times a power of two.
    unit: f64,
    pattern: Arc<Pattern>,
    operator: Option<Arc<Operator>>,
}

/// The matrices at one time. Copies of a run share them.
struct Operator {
    time: f64,
    mass: Vec<f64>,
    /// Without the boundary terms.
    stiffness: Vec<f64>,
    boundary_forms: Vec<BoundaryForm>,
    /// The most recently used comes last.
    factors: Mutex<Vec<CachedFactor>>,
}

struct CachedFactor {
    tau: f64,
    conditions: Vec<Condition>,
    factor: Arc<Factor>,
}

impl TriangleDiffusion {
    /// Steps whose size is `unit` times a power of two are solved directly.
    pub fn new(triangles: &Arc<Triangles>, degree: usize, diffusivity: &[Formula; 2], unit: f64) -> Self {
        let links = triangles.interior_edges().map(|[one, other]| [one.cell, other.cell]);
        Self {
            triangles: triangles.clone(),
            degree,
            diffusivity: Program::compile(diffusivity),
            is_steady: !diffusivity.iter().any(Formula::uses_time),
            unit,
            pattern: Arc::new(Pattern::new(triangles.count(), mode_count(degree + 1), links)),
            operator: None,
        }
    }

    pub fn set_time(&mut self, time: f64) -> Result<(), Unusable> {
        if !self.operator.as_ref().is_some_and(|operator| self.is_steady || operator.time == time) {
            self.operator = None;
            self.operator = Some(Arc::new(self.assemble(time)?));
        }
        Ok(())
    }

    fn assemble(&self, time: f64) -> Result<Operator, Unusable> {
        let (triangles, degree) = (&*self.triangles, self.degree);
        let (rule, cells) = (Rule::new(degree, degree + 2), (0..triangles.count()).collect::<Vec<_>>());
        let of_cell = |&cell: &usize| {
            let point = |&[xi, eta, _]: &[f64; 3]| triangles.frames[cell].point([xi, eta]).into();
            let (x, y): (Vec<_>, Vec<_>) = rule.points.iter().map(point).unzip();
            let [mut in_x, mut in_y] = [x.clone(), x.clone()];
            self.diffusivity.evaluate(time, &x, &y, &mut [&mut in_x, &mut in_y]);
            if let Some(n) = (0..x.len()).find(|&n| !(in_x[n] + in_y[n]).is_finite()) {
                return Err(Unusable([x[n], y[n], time]));
            }
            // A cell may reach a little beyond the shape, where ν need not be positive.
            let nu: Vec<_> = zip(in_x, in_y).map(|(in_x, in_y)| [in_x.max(0.0), in_y.max(0.0)]).collect();
            Ok(CellForm::new(triangles, cell, &rule, &nu))
        };
        let (mut mass, mut stiffness, mut forms) = (self.pattern.zeros(), self.pattern.zeros(), Vec::new());
        for (cell, result) in parallel::map(&cells, of_cell).into_iter().enumerate() {
            let ((form, inside), slivers) = (result?, triangles.sliver_products(cell, degree));
            self.add(&mut stiffness, [cell; 2], |m, n| inside[m][n]);
            self.add(&mut mass, [cell; 2], |m, n| {
                f64::from(m == n) * triangles.frames[cell].area()
                    + slivers.as_ref().map_or(0.0, |rows| rows[m][n])
            });
            forms.push(form);
        }
        for sides in triangles.interior_edges() {
            let [one, other] = sides.map(|side| side.cell);
            // Weighting by ν lets a jump in it lie along an edge (Ern, Stephansen and Zunino, 2009).
            let nu = [forms[one].diffusivity, forms[other].diffusivity];
            let weights = [nu[1], nu[0]].map(|opposite| opposite / (nu[0] + nu[1]).max(f64::MIN_POSITIVE));
            let penalty = 2.0 * weights[0] * nu[0] * forms[one].penalty(triangles, &sides);
            let both = |at: EdgePoint| {
                let beyond = EdgePoint { place: triangles.frames[other].place(at.point), ..at };
                [forms[one].trace(at), forms[other].trace(beyond)]
            };
            let traces: Vec<_> = triangles.edge_rule(sides[0], degree + 1).map(both).collect();
            for [a, b] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
                let signs = [1.0, -1.0];
                self.add(&mut stiffness, [sides[a].cell, sides[b].cell], |m, n| {
                    let terms = traces.iter().map(|trace| {
                        let jumps = [signs[a] * trace[a].values[m], signs[b] * trace[b].values[n]];
                        let means = [weights[a] * trace[a].fluxes[m], weights[b] * trace[b].fluxes[n]];
                        trace[0].at.weight
                            * (penalty * jumps[0] * jumps[1] - means[0] * jumps[1] - jumps[0] * means[1])
                    });
                    terms.sum()
                });
            }
        }
        let on_boundary = |edge: usize| forms[triangles.cell_edge(edge).cell].on_boundary(triangles, edge);
        let boundary_forms = (0..triangles.boundary_edges.len()).map(on_boundary).collect();
        Ok(Operator { time, mass, stiffness, boundary_forms, factors: Mutex::default() })
    }

    /// Adds to the block that couples two cells.
    fn add(&self, values: &mut [f64], [one, other]: [usize; 2], entry: impl Fn(usize, usize) -> f64) {
        let modes = mode_count(self.degree + 1);
        for (m, n) in (0..modes).flat_map(|m| (0..modes).map(move |n| (m, n))) {
            self.pattern.add(values, [one * modes + m, other * modes + n], || entry(m, n));
        }
    }

    fn matrix(&self, operator: &Operator, tau: f64, conditions: &[Condition]) -> Vec<f64> {
        let mut values: Vec<_> =
            zip(&operator.mass, &operator.stiffness).map(|(mass, rest)| mass + tau * rest).collect();
        for (form, &condition) in zip(&operator.boundary_forms, conditions) {
            self.add(&mut values, [form.cell; 2], |m, n| tau * entry(form, condition, m, n));
        }
        values
    }

    fn factor(&self, operator: &Operator, tau: f64, conditions: &[Condition]) -> Option<Arc<Factor>> {
        let mut factors = operator.factors.lock().unwrap_or_else(PoisonError::into_inner);
        let known = match factors.iter().position(|known| known.tau == tau && known.conditions == conditions)
        {
            Some(place) => factors.remove(place),
            None => {
                if factors.len() >= (MAX_ENTRIES / self.pattern.factor_size().max(1)).clamp(2, MAX_FACTORS) {
                    factors.remove(0);
                }
                let factor = self.pattern.factor(&self.matrix(operator, tau, conditions))?;
                CachedFactor { tau, conditions: conditions.to_vec(), factor: Arc::new(factor) }
            }
        };
        let factor = known.factor.clone();
        factors.push(known);
        Some(factor)
    }

    /// The nearest τ that is solved directly. The implicit stages take a half and a third of a step.
    pub fn factored_tau(&self, tau: f64) -> f64 {
        let [one, other] = [self.unit, self.unit / 3.0].map(|base| base * (tau / base).log2().round().exp2());
        if (tau / one).ln().abs() <= (tau / other).ln().abs() { one } else { other }
    }

    /// Gives the mass that came in. `given` has g at [`BOUNDARY_POINTS`] points of each boundary edge. Unless the Robin
    /// coefficients are fixed (`is_fixed`), the factor is made for the nearest powers of two.
    pub fn solve(
        &self,
        tau: f64,
        conditions: &[Condition],
        given: &[f64],
        is_fixed: bool,
        from: &Field,
        to: &mut Field,
    ) -> Result<f64, Stalled> {
        let (operator, modes) = (self.operator.as_deref().ok_or(Stalled)?, from.modes.len());
        let rounded: Vec<_> = (conditions.iter())
            .map(|&condition| match condition {
                Condition::Robin { transfer } if !is_fixed => {
                    Condition::Robin { transfer: transfer.log2().round().exp2() }
                }
                _ => condition,
            })
            .collect();
        let nearest = self.factored_tau(tau);
        let is_direct = (tau / nearest - 1.0).abs() < 1e-11 && rounded == conditions;
        let tau = if is_direct { nearest } else { tau };
        let factor = self.factor(operator, nearest, &rounded).ok_or(Stalled)?;

        let start = from.coefficients();
        let (mut right, mut supplied) = (self.pattern.product(&operator.mass, &start), 0.0);
        for ((form, condition), given) in
            zip(&operator.boundary_forms, conditions).zip(given.chunks(BOUNDARY_POINTS))
        {
            for (m, (trace, given)) in
                (0..modes).flat_map(|m| zip(&form.traces, given).map(move |point| (m, point)))
            {
                let load = match condition {
                    Condition::Dirichlet => form.load(trace, m),
                    Condition::Robin { .. } => trace.at.weight * trace.values[m],
                };
                right[form.cell * modes + m] += tau * load * given;
                supplied += if m == 0 { tau * load * given } else { 0.0 };
            }
        }
        let solution = match is_direct {
            true => self.pattern.solve(&factor, &right),
            false => self.iterate(&self.matrix(operator, tau, conditions), &factor, right, start)?,
        };
        to.set_coefficients(&solution);

        let (mut crossed, mut conductance) = (supplied, 0.0);
        for (form, &condition) in zip(&operator.boundary_forms, conditions) {
            let terms = (0..modes).map(|n| entry(form, condition, 0, n) * solution[form.cell * modes + n]);
            crossed -= tau * terms.sum::<f64>();
            conductance += tau * entry(form, condition, 0, 0);
        }
        // One step of iterative refinement, for the constant alone.
        let lacking = self.triangles.mass(from) + crossed - self.triangles.mass(to);
        let size = from.largest_mean().max(to.largest_mean());
        let constant = lacking / (self.triangles.area + conductance);
        let constant = if constant.abs() <= ROUNDING * size { constant } else { 0.0 };
        to.add_constant(constant);
        Ok(crossed - conductance * constant)
    }

    /// Improves `solution`, with `factor` as the preconditioner.
    fn iterate(
        &self,
        matrix: &[f64],
        factor: &Factor,
        right: Vec<f64>,
        mut solution: Vec<f64>,
    ) -> Result<Vec<f64>, Stalled> {
        let mut residual =
            zip(right, self.pattern.product(matrix, &solution)).map(|(b, ax)| b - ax).collect();
        conjugate_gradients(
            &mut solution,
            [&mut residual, &mut Vec::new(), &mut Vec::new()],
            |residual, result| *result = self.pattern.solve(factor, residual),
            |direction, image| *image = self.pattern.product(matrix, direction),
            |_, _, square| (TOLERANCE * TOLERANCE * square).max(f64::MIN_POSITIVE),
            MAX_ITERATIONS,
        )?;
        Ok(solution)
    }
}

fn entry(form: &BoundaryForm, condition: Condition, m: usize, n: usize) -> f64 {
    match condition {
        Condition::Dirichlet => form.entry(m, n),
        Condition::Robin { transfer: 0.0 } => 0.0,
        Condition::Robin { transfer } => {
            let terms = form.traces.iter().map(|trace| trace.at.weight * trace.values[m] * trace.values[n]);
            transfer * terms.sum::<f64>()
        }
    }
}
