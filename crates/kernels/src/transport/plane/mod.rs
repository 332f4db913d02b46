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

pub use upstream::Upstream;

use cell_polynomials::CellPolynomials;
use modes::load_modes;
pub(super) use modes::{Square, store_modes};
pub(super) use moments::gather;

use eldg_mesh::lanes::with_degree;
use eldg_mesh::{Field, Grid, SideAmounts, parallel};

use super::runge_kutta::stages;
use super::{Advected, Form, MAX_ADVECTED, Method, Region, Step, Tangled};

#[derive(Clone)]
pub(super) struct Work {
    height: usize,
    remap: Vec<remap::Band>,
    stage: Vec<stage::Band>,
    shear: shear::Shear,
    /// Present only where they are faster: with vectors of two lanes, and stages on a moving mesh.
    polynomials: Option<CellPolynomials>,
    /// One for each field that a step has advected at once.
    registers: Vec<Registers>,
}

/// What the stages keep of one field.
#[derive(Clone)]
struct Registers {
    /// The moments U at tⁿ.
    start: Field,
    sum: Field,
    input: Field,
}

impl Registers {
    fn new(mesh: &Grid, degree: usize) -> Self {
        let [start, sum, input] = [(); 3].map(|()| Field::zero(mesh.layout(), degree));
        Self { start, sum, input }
    }
}

impl Work {
    pub(super) fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        let height = parallel::band_height(mesh.y.cells, mesh.x.cells);
        let bands = 0..mesh.y.cells.div_ceil(height);
        let remap = bands.clone().map(|_| remap::Band::new(mesh, degree, method)).collect();
        let stage = bands.map(|_| stage::Band::new(mesh, degree, height)).collect();
        let polynomials =
            matches!(method, Method::Eldg { .. }).then(|| CellPolynomials::new(mesh, degree)).flatten();
        let (shear, registers) = (shear::Shear::new(mesh, degree), vec![Registers::new(mesh, degree)]);
        Self { height, remap, stage, shear, polynomials, registers }
    }

    /// The mass that the last step's stages took in through each side.
    pub(super) fn crossed(&self, index: usize) -> SideAmounts {
        let rows = self.stage.iter().flat_map(|band| &band.crossed[index]);
        rows.flat_map(|row| row.iter().copied().enumerate()).collect()
    }

    pub(super) fn advance(
        &mut self,
        mesh: &Grid,
        regions: &[Region],
        upstream: &Upstream,
        step: &Step,
        advected: &mut [Advected],
    ) -> Result<(), Tangled> {
        let (height, moving, degree) =
            (self.height, upstream.method != Method::Rkdg, advected[0].from.degree);
        self.registers.resize_with(self.registers.len().max(advected.len()), || Registers::new(mesh, degree));
        self.stage.iter_mut().for_each(|band| band.make_room(mesh, degree, advected.len()));
        let count = advected.len();
        let shear = upstream.shearing(step).map(|(electric, follow)| {
            self.shear.prepare(mesh, step, electric, follow);
            &self.shear
        });
        for (Advected { from, to }, registers) in
            advected.iter_mut().zip(&mut self.registers).filter(|_| moving)
        {
            let task = remap::Task { mesh, upstream, step, from, is_sheared: shear.is_some() };
            let bands = self.remap.iter_mut().zip(registers.start.bands(height).zip(to.bands(height)));
            parallel::for_each(bands, |(band, (moments, solution))| {
                with_degree!(degree, |N| band.remap::<N>(&task, moments, solution));
            });
            if self.remap.iter().any(|band| band.tangled) {
                return Err(Tangled);
            }
        }
        if !upstream.method.has_stages() {
            return Ok(());
        }
        let copy = match (step.velocity.form(), &mut self.polynomials) {
            (Form::Plane(fields), Some(polynomials)) => Some(polynomials.copy(step.velocity, fields)),
            _ => None,
        };
        let step = &copy.as_ref().map_or(*step, |copy| Step { velocity: copy, ..*step });
        let stages = stages(degree);
        // A sheared step recomputes its speeds faster than it could fetch them from memory.
        let keeps_speeds = |index: usize| {
            shear.is_none() && stages.get(index + 1).is_some_and(|next| next.time == stages[index].time)
        };
        for (index, stage) in stages.iter().enumerate() {
            let task = stage::Task {
                mesh,
                regions,
                upstream,
                step,
                stage,
                shear,
                is_first: index == 0,
                is_last: index + 1 == stages.len(),
                keeps_speeds: keeps_speeds(index),
                repeats_time: index > 0 && keeps_speeds(index - 1),
                is_still: !moving,
            };
            let mut fields = advected.iter_mut().zip(&mut self.registers).map(
                |(Advected { from, to }, Registers { start, sum, input })| {
                    std::mem::swap(input, to);
                    let start = if moving { &*start } else { *from };
                    let input = if moving || index > 0 { &*input } else { *from };
                    (start, input, sum.bands(height), to.bands(height))
                },
            );
            let mut fields: [_; MAX_ADVECTED] = std::array::from_fn(|_| fields.next());
            let bands = self.stage.iter_mut().map(|band| {
                let parts = fields.each_mut().map(|own| {
                    let (start, input, sum, next) = own.as_mut()?;
                    Some(stage::Part { start, input, sum: sum.next()?, next: next.next()? })
                });
                (band, parts)
            });
            parallel::for_each(bands, |(band, mut parts)| {
                with_degree!(degree, |N| band.advance::<N>(&task, &mut parts[..count]));
            });
        }
        Ok(())
    }
}
