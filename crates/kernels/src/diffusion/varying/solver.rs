//! The iteration, and what it keeps from one solve to the next.

use std::iter::zip;
use std::sync::Arc;

use eldg_mesh::lanes::{Buffer, WIDEST};
use eldg_mesh::{Field, Geometry, Grid, SideAmounts};

use super::bilinear::{Bilinear, couplings};
use super::operator::{FaceBlock, Operator, Terms, cell_product};
use super::relaxation::{DAMPING, Relaxation};
use crate::diffusion::conjugate_gradients::{Stalled, Vector, conjugate_gradients};
use crate::diffusion::face::Face;
use crate::diffusion::medium::Medium;
use crate::diffusion::sparse::Factor;
use crate::recent::Recent;

/// The stages of a step and of its two halves need at most three coarse factors, and its error estimate one more.
const MAX_FACTORS: usize = 4;
/// The correction that ends the iteration is applied too, which divides the error by at least this.
const LAST_GAIN: f64 = 3.0;
/// No iteration aims below this fraction of u.
const ROUNDING: f64 = 1e-14;

#[cfg(test)]
thread_local! {
    /// How often the preconditioner has been applied.
    pub(crate) static ITERATIONS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

#[derive(Clone)]
pub(crate) struct Varying {
    degree: usize,
    bilinear: Arc<Bilinear>,
    /// `None` until ν has been evaluated.
    system: Option<System>,
    /// Whether the next solve is to guess that u changes at the last one's rate.
    pub(crate) is_warm: bool,
}

#[derive(Clone)]
struct System {
    operator: Arc<Operator>,
    couplings: Arc<[[f64; 2]]>,
    relaxation: Relaxation,
    factors: Recent<FactorKey, Arc<Factor>>,
    /// (u − f) / τ of the last solve.
    rate: Buffer,
    /// The solution, the residual, the search direction, its image, and the preconditioner's own residual.
    work: [Buffer; 5],
}

/// τ, and each face's side, place and term. τ and the terms are rounded to powers of two.
type FactorKey = (f64, Vec<(usize, usize, f64)>);

impl Varying {
    pub(crate) fn new(mesh: &Grid, degree: usize) -> Self {
        Self { degree, bilinear: Arc::new(Bilinear::new(mesh, degree)), system: None, is_warm: false }
    }

    pub(crate) fn set_medium(&mut self, mesh: &Grid, medium: &Medium) {
        (self.system, self.is_warm) = (None, false);
        let couplings: Arc<[_]> = couplings(mesh, self.degree, medium).into();
        // Relaxation along the direction of the stronger coupling keeps thin cells from slowing the iteration.
        let preference: f64 = couplings.iter().map(|[in_x, in_y]| (in_y / in_x).ln()).sum();
        let operator = Operator::new(mesh, self.degree, medium, usize::from(preference > 0.0));
        let [rate, work @ ..] = [(); 6].map(|()| operator.strips.storage(operator.strips.modes));
        let (relaxation, factors) = (Relaxation::new(&operator), Recent::new(MAX_FACTORS));
        self.system =
            Some(System { operator: Arc::new(operator), couplings, relaxation, factors, rate, work });
    }

    /// See [`crate::diffusion::Diffusion::solve`].
    pub(crate) fn solve(
        &mut self,
        mesh: &Grid,
        medium: &Medium,
        tau: f64,
        tolerance: f64,
        faces: &[Face],
        field: &mut Field,
    ) -> Result<SideAmounts, Stalled> {
        let System { operator, couplings, relaxation, factors, rate, work } =
            self.system.as_mut().ok_or(Stalled)?;
        let ([solution, residual, direction, image, left], bilinear) = (work, &self.bilinear);
        let faces = &operator.face_blocks(mesh, medium, faces);
        let rounded = |value: f64| value.log2().round().exp2();
        let terms: Vec<_> = faces.iter().map(|own| rounded(own.block[0])).collect();
        let key = zip(faces, &terms).map(|(own, &term)| (own.face.side.index(), own.face.along, term));
        let factor = factors.get_or_make((rounded(tau), key.collect()), || {
            bilinear.factor(rounded(tau), couplings, faces, &terms).ok_or(Stalled)
        })?;
        relaxation.factorise(operator, tau, faces);

        let (mean_before, modes) = (field.average(|mean| mean), field.modes.len());
        let place = |face: &FaceBlock| operator.strips.place(face.cell, modes);
        // Lanes that hold no cell must be zero, even after a solve that went wrong.
        residual.fill(0.0);
        operator.places.read(field, residual);
        solution.copy_from_slice(residual);
        if !std::mem::take(&mut self.is_warm) {
            rate.fill(0.0);
        }
        solution.blend(1.0, tau, rate);
        let guessed_square = tau * tau * rate.dot(rate);
        rate.copy_from_slice(residual);
        operator.apply(tau, faces, solution, image);
        residual.blend(1.0, -1.0, image);
        for face in faces {
            (0..modes).for_each(|m| residual[place(face) + m * WIDEST] -= tau * face.constant[m]);
        }
        let precondition = |residual: &Buffer, correction: &mut Buffer| {
            #[cfg(test)]
            ITERATIONS.set(ITERATIONS.get() + 1);
            // A line's own terms balance what it was solved for, so each residual needs only the other terms.
            correction.copy_from_slice(residual);
            relaxation.solve(operator, correction);
            operator.write_sum(Terms::Unrelaxed, (1.0 - DAMPING, residual), (-tau, correction), left);
            bilinear.correct(factor, &operator.places, left, correction);
            operator.write_sum(Terms::Unrelaxed, (1.0, residual), (-tau, correction), left);
            relaxation.solve(operator, left);
            correction.blend(1.0 - DAMPING, 1.0, left);
        };
        let apply = |direction: &Buffer, image: &mut Buffer| operator.apply(tau, faces, direction, image);
        let threshold = |u: &Buffer, change: &Buffer| {
            (LAST_GAIN * tolerance).powi(2) * (guessed_square + change.dot(change))
                + ROUNDING.powi(2) * u.dot(u)
        };
        let vectors = [&mut *residual, direction, image];
        let correction = conjugate_gradients(solution, vectors, precondition, apply, threshold)?;
        solution.blend(1.0, 1.0, correction);
        operator.places.write(solution, field);
        rate.blend(-tau.recip(), tau.recip(), solution);
        // The iteration leaves the mass a little wrong. Adding a constant corrects it.
        let per_cell = -tau / mesh.layout().cells as f64;
        let outflow = |face: &FaceBlock| {
            face.constant[0] + cell_product(&face.block[..modes], &solution[place(face)..])
        };
        let entered = per_cell * faces.iter().map(outflow).sum::<f64>();
        let per_unit = per_cell * faces.iter().map(|face| face.block[0]).sum::<f64>();
        let missing = mean_before + entered - field.average(|mean| mean);
        #[cfg(test)]
        crate::diffusion::tests::RESTORED.set(missing);
        let constant = missing / (1.0 - per_unit);
        field.add_constant(constant);
        self.is_warm = constant.is_finite();
        let of_face = |face: &FaceBlock| (face.face.side.index(), outflow(face) + constant * face.block[0]);
        Ok(faces.iter().map(of_face).collect::<SideAmounts>().times(per_cell * mesh.area()))
    }
}
