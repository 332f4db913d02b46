//! The 2D step. `N` is degree + 1 throughout: the modes, and the Gauss points, in one direction.

mod cell_polynomials;
mod edge;
mod flux;
mod mass;
mod modes;
mod moments;
mod quadrilateral;
mod regular;
mod remap;
mod shear;
mod speeds;
mod stage;
mod test_function;
mod upstream;

pub(crate) use upstream::Upstream;

use cell_polynomials::CellPolynomials;
use modes::load_modes;
pub(super) use modes::{Square, store_modes};
pub(super) use moments::gather;

use super::runge_kutta::stages;
use super::{Form, Method, Step, Tangled};
use crate::lanes::*;
use crate::mesh::{Field, Mesh};
use crate::parallel;

#[derive(Clone)]
pub(super) struct Work {
    method: Method,
    height: usize,
    remap: Vec<remap::Band>,
    stage: Vec<stage::Band>,
    shear: shear::Shear,
    /// Where they pay: with vectors of two lanes, and stages on a moving mesh.
    polynomials: Option<CellPolynomials>,
    /// The moments U at tⁿ.
    start: Field,
    sum: Field,
    input: Field,
}

impl Work {
    pub(super) fn new(mesh: &Mesh, degree: usize, method: Method) -> Self {
        let height = parallel::band_height(mesh.y.cells, mesh.x.cells);
        let bands = 0..mesh.y.cells.div_ceil(height);
        let [start, sum, input] = [(); 3].map(|()| Field::zero(mesh, degree));
        let remap = bands.clone().map(|_| remap::Band::new(mesh, degree, method)).collect();
        let stage = bands.map(|_| stage::Band::new(mesh, degree, height)).collect();
        let is_narrow = with_lanes!(|simd| width(simd)) == 2;
        let polynomials =
            (is_narrow && matches!(method, Method::Eldg { .. })).then(|| CellPolynomials::new(mesh, degree));
        Self {
            polynomials,
            method,
            height,
            remap,
            stage,
            shear: shear::Shear::new(mesh, degree),
            start,
            sum,
            input,
        }
    }

    /// The mass that the last step's stages took in through the boundary.
    pub(super) fn crossed(&self) -> f64 {
        self.stage.iter().flat_map(|band| &band.crossed).sum()
    }

    pub(super) fn advance(
        &mut self,
        mesh: &Mesh,
        upstream: &Upstream,
        step: &Step,
        from: &Field,
        to: &mut Field,
    ) -> Result<(), Tangled> {
        let (height, moving) = (self.height, self.method != Method::Rkdg);
        let shear = upstream.shearing(step).map(|(electric, follow)| {
            self.shear.prepare(mesh, step, electric, follow);
            &self.shear
        });
        if moving {
            let task =
                remap::Task { mesh, upstream, step, from, method: self.method, is_sheared: shear.is_some() };
            let bands = self.remap.iter_mut().zip(self.start.bands(height).zip(to.bands(height)));
            parallel::for_each(bands, |(band, (moments, solution))| {
                let rows = moments.zip(solution).map(|((j, moments), (_, solution))| (j, moments, solution));
                with_degree!(from.degree, |N| band.remap::<N>(&task, rows));
            });
            if self.remap.iter().any(|band| band.tangled) {
                return Err(Tangled);
            }
        }
        if !self.method.has_stages() {
            return Ok(());
        }
        let copy = match (step.velocity.form(), &mut self.polynomials) {
            (Form::Plane(fields), Some(polynomials)) => Some(polynomials.copy(step.velocity, fields)),
            _ => None,
        };
        let step = &copy.as_ref().map_or(*step, |copy| Step { velocity: copy, ..*step });
        let stages = stages(from.degree);
        // A sheared step finds its speeds again sooner than it would fetch them from memory.
        let keeps_speeds = |index: usize| {
            shear.is_none() && stages.get(index + 1).is_some_and(|next| next.time == stages[index].time)
        };
        for (index, stage) in stages.iter().enumerate() {
            std::mem::swap(&mut self.input, to);
            let task = stage::Task {
                mesh,
                upstream,
                step,
                stage,
                shear,
                start: if moving { &self.start } else { from },
                input: if moving || index > 0 { &self.input } else { from },
                is_first: index == 0,
                is_last: index + 1 == stages.len(),
                keeps_speeds: keeps_speeds(index),
                repeats_time: index > 0 && keeps_speeds(index - 1),
                is_still: !moving,
            };
            let bands = self.stage.iter_mut().zip(self.sum.bands(height).zip(to.bands(height)));
            parallel::for_each(bands, |(band, (sum, next))| {
                let rows = sum.zip(next).map(|((j, sum), (_, next))| (j, sum, next));
                with_degree!(from.degree, |N| band.advance::<N>(&task, rows));
            });
        }
        Ok(())
    }
}
