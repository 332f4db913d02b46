//! The implicit solve u = f + τ ∇·(ν ∇u) on triangles. It is direct, and keeps the factors of its last few systems.

use std::iter::zip;
use std::sync::{Arc, Mutex, PoisonError};

use eldg_formula::{Formula, Program};
use eldg_mesh::element::mode_count;
use eldg_mesh::element::triangle::Modal;
use eldg_mesh::{Field, SideAmounts, Triangles};

use super::condensed::{Condensed, Skeleton};
use super::forms::{BOUNDARY_POINTS, BoundaryForm};
use super::hybrid::HybridForm;
use crate::diffusion::conjugate_gradients::dot;
use crate::diffusion::{Condition, Stalled, Unusable};
use crate::recent::Recent;
use crate::transport::shared_size;

/// The stages of a step and of its two halves need four factors, and its error estimate one more.
const MAX_FACTORS: usize = 5;
/// Bounds the memory of the factors, in entries. The two that every step needs are always kept.
const MAX_ENTRIES: usize = if cfg!(target_arch = "wasm32") { 20_000_000 } else { 150_000_000 };
/// A solve's mass defect is restored only below this fraction of the field's mass, so that a real error stays visible.
const ROUNDING: f64 = 1e-7;

#[derive(Clone)]
pub struct TriangleDiffusion {
    triangles: Arc<Triangles>,
    degree: usize,
    diffusivity: Program,
    is_steady: bool,
    skeleton: Arc<Skeleton>,
    /// The cells that have slivers, with those slivers' part of the mass matrix.
    slivers: Arc<[(usize, Vec<Modal>)]>,
    operator: Option<Arc<Operator>>,
}

/// The matrices at one time. Copies of a run share them.
struct Operator {
    time: f64,
    form: HybridForm,
    systems: Mutex<Recent<SystemKey, Arc<Condensed>>>,
}

/// τ and the boundary conditions.
type SystemKey = (f64, Vec<Condition>);

impl TriangleDiffusion {
    pub fn new(triangles: &Arc<Triangles>, degree: usize, diffusivity: &[Formula; 2]) -> Self {
        let with_slivers = |cell: usize| Some((cell, triangles.sliver_products(cell, degree)?));
        Self {
            triangles: triangles.clone(),
            degree,
            diffusivity: Program::compile(diffusivity),
            is_steady: !diffusivity.iter().any(Formula::uses_time),
            skeleton: Arc::new(Skeleton::new(triangles, degree)),
            slivers: (0..triangles.count()).filter_map(with_slivers).collect(),
            operator: None,
        }
    }

    pub fn set_time(&mut self, time: f64) -> Result<(), Unusable> {
        if !self.operator.as_ref().is_some_and(|operator| self.is_steady || operator.time == time) {
            self.operator = None;
            let form = HybridForm::new(&self.triangles, self.degree, &self.diffusivity, time)?;
            let systems = Recent::new((MAX_ENTRIES / self.skeleton.condensed_size()).clamp(2, MAX_FACTORS));
            self.operator = Some(Arc::new(Operator { time, form, systems: Mutex::new(systems) }));
        }
        Ok(())
    }

    fn condense(&self, form: &HybridForm, tau: f64, conditions: &[Condition]) -> Option<Condensed> {
        let modes = mode_count(self.degree + 1);
        let mut blocks: Vec<_> = form.interior.iter().map(|entry| tau * entry).collect();
        for (block, frame) in zip(blocks.chunks_exact_mut(modes * modes), &self.triangles.frames) {
            block.iter_mut().step_by(modes + 1).for_each(|entry| *entry += frame.area());
        }
        let mut add = |cell: usize, entry: &dyn Fn(usize, usize) -> f64| {
            let block = blocks[cell * modes * modes..][..modes * modes].iter_mut();
            block.enumerate().for_each(|(index, sum)| *sum += entry(index / modes, index % modes));
        };
        self.slivers.iter().for_each(|(cell, products)| add(*cell, &|m, n| products[m][n]));
        for (form, &condition) in zip(&form.boundary_forms, conditions) {
            add(form.cell, &|m, n| tau * entry(form, condition, m, n));
        }
        self.skeleton.condense(form, tau, blocks)
    }

    /// Gives the mass that came in. `given` has g at [`BOUNDARY_POINTS`] points of each boundary edge.
    pub fn solve(
        &self,
        tau: f64,
        conditions: &[Condition],
        given: &[f64],
        from: &Field,
        to: &mut Field,
    ) -> Result<SideAmounts, Stalled> {
        let Operator { form, systems, .. } = self.operator.as_deref().ok_or(Stalled)?;
        let (tau, modes) = (shared_size(tau), from.modes.len());
        let system = (systems.lock().unwrap_or_else(PoisonError::into_inner))
            .get_or_make((tau, conditions.to_vec()), || {
                self.condense(form, tau, conditions).map(Arc::new).ok_or(Stalled)
            })?
            .clone();

        let (mut u, mut crossed, sides) = (from.coefficients(), SideAmounts::ZERO, &self.triangles.side_of);
        for (u, frame) in zip(u.chunks_exact_mut(modes), &self.triangles.frames) {
            u.iter_mut().for_each(|u| *u *= frame.area());
        }
        for (cell, products) in &*self.slivers {
            let start = from.cell(*cell);
            zip(&mut u[cell * modes..], products).for_each(|(u, row)| *u += dot(row, &start));
        }
        for ((form, condition), (given, &side)) in
            zip(&form.boundary_forms, conditions).zip(zip(given.chunks(BOUNDARY_POINTS), sides))
        {
            for (m, (trace, given)) in
                (0..modes).flat_map(|m| zip(&form.traces, given).map(move |point| (m, point)))
            {
                let load = match condition {
                    Condition::Dirichlet => form.load(trace, m),
                    Condition::Robin { .. } => trace.at.weight * trace.values[m],
                };
                u[form.cell * modes + m] += tau * load * given;
                crossed[side] += if m == 0 { tau * load * given } else { 0.0 };
            }
        }
        self.skeleton.solve(form, &system, &mut u);
        to.set_coefficients(&u);

        let mut conductances = SideAmounts::ZERO;
        for ((form, &condition), &side) in zip(&form.boundary_forms, conditions).zip(sides) {
            let terms = (0..modes).map(|n| entry(form, condition, 0, n) * u[form.cell * modes + n]);
            crossed[side] -= tau * terms.sum::<f64>();
            conductances[side] += tau * entry(form, condition, 0, 0);
        }
        // One step of iterative refinement, for the constant alone.
        let lacking = self.triangles.mass(from) + crossed.total() - self.triangles.mass(to);
        let size = from.largest_mean().max(to.largest_mean());
        let constant = lacking / (self.triangles.area + conductances.total());
        let constant = if constant.abs() <= ROUNDING * size { constant } else { 0.0 };
        to.add_constant(constant);
        crossed.add(-constant, &conductances);
        Ok(crossed)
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
