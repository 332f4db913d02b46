//! A fluid's data: their checks, their projection over a bed, and a stroke of the brush.

use std::convert::Infallible;
use std::slice::from_ref;

use eldg_formula::text::readable;
use eldg_formula::{Formula, Program};
use eldg_mesh::search::{PointCloud, Region, side_clouds};
use eldg_mesh::{Field, Mesh, Quadrature, Side, State};

use super::fluid::{Fluid, given};
use crate::Error;
use crate::problem::flow::describe_place;

/// Energies square the data, and norms square those.
const MAX_VALUE: f64 = 1e33;
/// A depth this far below zero, as a fraction of the largest, is rounding.
const ROUNDING: f64 = 1e-12;

impl Fluid {
    /// Refuses a value that is not finite, a density or a pressure that is not positive, and a negative depth.
    pub(crate) fn check(&self, mesh: &Mesh, end_time: f64) -> Result<(), Error> {
        let mut inside =
            mesh.map_patches(|patch| PointCloud { time: 0.0, x: patch.x.clone(), y: patch.y.clone() });
        inside.extend(Region::new(mesh, 0.0).clouds().map(|mut cloud| {
            // The corners are left out: on the boundary, a form such as 0/0 does no harm.
            cloud.x.truncate(cloud.x.len() - 4);
            cloud.y.truncate(cloud.x.len());
            cloud
        }));
        self.medium.bed().into_iter().try_for_each(|bed| check_values("bed", bed, &inside, mesh))?;
        for (name, formula) in &self.initial {
            check_values(&format!("initial.{name}"), formula, &inside, mesh)?;
        }
        for (side, (name, formula)) in
            self.outside.iter().flat_map(|own| own.1.iter().map(|entry| (own.0, entry)))
        {
            let clouds: Vec<_> =
                side_clouds(&**mesh, side, if formula.uses_time() { end_time } else { 0.0 }).collect();
            check_values(&format!("boundary_value.{}.{name}", Side::NAMES[side]), formula, &clouds, mesh)?;
        }
        Ok(())
    }

    /// `None` unless it varies.
    pub(super) fn projected_bed(&self, mesh: &Mesh, degree: usize) -> Option<Field> {
        Some(project(mesh, degree, self.medium.bed().filter(|bed| !bed.is_constant())?))
    }

    /// Changes the plain projection of the data so that a level surface is level over the projected bed too.
    pub(crate) fn fit_to_bed(&self, mesh: &Mesh, state: &mut State) {
        let (degree, depth) = (state.main().degree, &self.initial_fields()[0]);
        let Some((formula, bed)) = self.medium.bed().zip(self.projected_bed(mesh, degree)) else { return };
        let level = given(&self.initial, "surface").cloned().unwrap_or_else(|| depth.clone().plus(formula));
        let mut surface = project(mesh, degree, &level);
        mesh.correct_projection(&level, 0.0, &mut surface);
        let [dry_part, wet_surface, mean_depth] = ["h <= 0", "(h > 0)*s", "h"]
            .map(|mean| project(mesh, 0, &Formula::compose(mean, &[("h", depth), ("s", &level)])));

        let (modes, [surface, bed]) = (bed.modes.len(), [surface, bed].map(|field| field.coefficients()));
        let [dry_part, wet_surface, mean_depth] =
            [dry_part, wet_surface, mean_depth].map(|field| field.coefficients());
        let mut fields: Vec<_> = state.iter().map(Field::coefficients).collect();
        for cell in 0..dry_part.len() {
            let (own, is_wet) = (cell * modes..(cell + 1) * modes, dry_part[cell] == 0.0);
            let (depths, momenta) = fields.split_at_mut(1);
            let (depths, mean) = (&mut depths[0][own.clone()], own.start);
            for (depth, mode) in depths.iter_mut().zip(own.clone()).skip(usize::from(!is_wet)) {
                *depth = if is_wet { surface[mode] - bed[mode] } else { -bed[mode] };
            }
            if !is_wet {
                // The cell is filled to the level of its wet part, but gets no more water than it has.
                let filled =
                    (wet_surface[cell] / (1.0 - dry_part[cell]) - bed[mean]).min(mean_depth[cell]).max(0.0);
                let kept = if depths[0] > 0.0 { filled / depths[0] } else { 0.0 };
                momenta.iter_mut().for_each(|all| all[own.clone()].iter_mut().for_each(|mode| *mode *= kept));
                depths[0] = filled;
            }
        }
        state.iter_mut().zip(fields).for_each(|(field, coefficients)| field.set_coefficients(&coefficients));
    }

    /// Raises the density by about `bump`, at the same velocity and entropy. So it stays positive, and land stays dry.
    #[cfg(any(target_arch = "wasm32", test))]
    pub(crate) fn compress(&self, mesh: &Mesh, state: &mut State, bump: &(dyn Fn([f64; 2]) -> f64 + Sync)) {
        let largest = state.main().largest_mean().max(f64::MIN_POSITIVE);
        for (n, field) in state.iter_mut().enumerate() {
            let power = match self.medium {
                super::Medium::Gas { gamma } if n > self.dimensions => gamma,
                _ => 1.0,
            };
            let change = |((&x, &y), u): ((&f64, &f64), f64)| {
                u * (power * (bump([x, y]) / largest).clamp(-1.0, 1.0)).exp_m1()
            };
            let Ok(stroke) = mesh.project::<Infallible>(field.degree, |patch| {
                Ok(patch.x.iter().zip(&patch.y).zip(patch.values(field)).map(change).collect())
            });
            field.blend(1.0, 1.0, &stroke);
        }
    }
}

fn project(mesh: &Mesh, degree: usize, formula: &Formula) -> Field {
    let program = Program::compile(from_ref(formula));
    let Ok(field) = mesh.project::<Infallible>(degree, |patch| Ok(program.values(0.0, &patch.x, &patch.y)));
    field
}

fn check_values(key: &str, formula: &Formula, clouds: &[PointCloud], mesh: &Mesh) -> Result<(), Error> {
    let program = Program::compile(from_ref(formula));
    let (mut least, mut largest) = ((f64::INFINITY, [0.0; 3]), 0.0_f64);
    let at = |place| describe_place(mesh.dimensions, place, formula.uses_time());
    for PointCloud { time, x, y } in clouds {
        for (n, value) in program.values(*time, x, y).into_iter().enumerate() {
            let place = [x[n], y[n], *time];
            if value.is_nan() || value.abs() > MAX_VALUE {
                let fault = if value.is_finite() { "exceeds 1e33" } else { "is not finite" };
                return Err(Error::input(key, format!("{fault} at {}", at(place))));
            }
            (least, largest) = (if value < least.0 { (value, place) } else { least }, largest.max(value));
        }
    }
    let requirement = match key.rsplit('.').next() {
        Some("rho") if least.0 <= 0.0 => "a density must be positive. For a vacuum, give a small one",
        Some("p") if least.0 <= 0.0 => "a pressure must be positive. For a vacuum, give a small one",
        Some("h") if least.0 < -ROUNDING * largest => {
            "a depth cannot be negative. Write max(0, …), or give `surface`"
        }
        _ => return Ok(()),
    };
    Err(Error::input(key, format!("is {} at {}, and {requirement}", readable(least.0, 4), at(least.1))))
}
