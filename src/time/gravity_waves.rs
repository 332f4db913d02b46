//! Dissipation for internal waves at the scale of a cell.
//!
//! A source such as the buoyancy T_x and the advection of T exchange energy. They do so exactly only for resolved waves,
//! so the shortest ones can grow, at up to a fifth of the buoyancy frequency N. In a fluid at rest, upwinding does not
//! damp them. So the jumps between cells are penalised at a rate proportional to N, as a Lax–Friedrichs flux with the
//! waves' speed would. That keeps the order of accuracy.

use std::iter::zip;

use eldg_formula::{Formula, Variable};
use eldg_mesh::{Field, State};

use crate::discretisation::Numerics;

/// The rate of the penalty, as a multiple of N. With it, noise does not grow in 100 periods at any degree.
const RATE: f64 = 2.0;
/// Diffusion damps the shortest waves like a penalty with the rate ν / Δx² times this.
const OF_DIFFUSION: f64 = 10.0;
/// Bounds the work of a step that is far longer than the waves' period.
const MAX_REPEATS: f64 = 16.0;

#[derive(Clone)]
pub(super) struct GravityWaves {
    drivers: Vec<Driver>,
    /// Only their cell means.
    slopes: [Field; 2],
}

/// A field whose derivatives are in the main field's source.
#[derive(Clone)]
struct Driver {
    field: usize,
    /// The factor of those derivatives.
    buoyancy: f64,
    /// The factor of the velocity in the field's own source, which stands for the gradient of a background.
    background: f64,
}

impl GravityWaves {
    /// `None` if no field drives the flow in this way.
    pub(super) fn new(numerics: &Numerics) -> Option<Self> {
        let Numerics { fields, mesh, .. } = numerics;
        let factor = |source: &Option<Formula>, variable: &dyn Fn(usize) -> Variable| {
            let slopes = source.iter().flat_map(|source| [0, 1].map(|c| source.derivative(variable(c))));
            slopes.map(|slope| numerics.bound(&slope)).fold(0.0, f64::hypot)
        };
        let driver = |field: usize| Driver {
            field,
            buoyancy: factor(&fields[0].terms.source, &|c| Variable::Slope(field, c)),
            background: factor(&fields[field].terms.source, &Variable::Velocity),
        };
        let drivers: Vec<_> = (1..fields.len()).map(driver).filter(|driver| driver.buoyancy > 0.0).collect();
        let slopes = || [(); 2].map(|()| Field::zero(mesh.layout(), 0));
        (!drivers.is_empty()).then(|| Self { drivers, slopes: slopes() })
    }

    pub(super) fn damp(&mut self, numerics: &Numerics, duration: f64, state: &mut State) {
        let (mesh, layout) = (&numerics.mesh, numerics.mesh.layout());
        let mut squares = vec![0.0; layout.cells];
        for &Driver { field, buoyancy, background } in &self.drivers {
            for (c, slope) in self.slopes.iter_mut().enumerate() {
                mesh.differentiate(&state[field], c, 0..[layout.columns, layout.rows][c], slope);
            }
            for (square, (in_x, in_y)) in
                zip(&mut squares, zip(self.slopes[0].means(), self.slopes[1].means()))
            {
                *square += buoyancy * ((in_x * in_x + in_y * in_y).sqrt() + background);
            }
        }

        for n in self.drivers.iter().map(|driver| driver.field).chain([0]) {
            let [in_x, in_y] = numerics.fields[n].min_diffusivity;
            let by_diffusion =
                OF_DIFFUSION * (in_x / mesh.x.spacing().powi(2)).min(in_y / mesh.y.spacing().powi(2));
            let amount =
                |square: &f64| (duration * (RATE * square.sqrt() - by_diffusion)).clamp(0.0, MAX_REPEATS);
            let mut amounts: Vec<_> = squares.iter().map(amount).collect();
            let repeats = amounts.iter().copied().fold(0.0, f64::max).ceil();
            amounts.iter_mut().for_each(|amount| *amount /= repeats);
            let in_slivers = mesh.sliver_mass(&state[n]);
            (0..repeats as usize).for_each(|_| mesh.relax_jumps(&mut state[n], &amounts));
            let gained = mesh.sliver_mass(&state[n]) - in_slivers;
            state[n].add_constant(-gained / mesh.area());
        }
    }
}
