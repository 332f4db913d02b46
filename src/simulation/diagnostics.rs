//! Norms and invariants of the present solution.

use serde::Serialize;

use super::{Errors, Simulation};
use crate::mesh::{Field, Mesh};
use crate::model::Dynamics;
use crate::scenario::Model;

/// The state of a run in figures. Integrals, `min` and `max` use 6 Gauss points a direction in each cell.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diagnostics {
    /// See [`Simulation::time`].
    pub time: f64,
    /// The number of steps taken.
    pub steps: u64,
    /// The size of the last step; 0 before the first.
    pub step_size: f64,
    /// The CFL number of the last step; 0 before the first.
    pub cfl: f64,
    /// How many steps were shortened because upstream cells tangled.
    pub cut_steps: u64,
    /// ∫ u
    pub mass: f64,
    /// The change of mass, over the initial ∫ |u|.
    pub mass_drift: f64,
    /// ∫ |u|
    pub l1: f64,
    /// √∫ u²
    pub l2: f64,
    /// The smallest sample.
    pub min: f64,
    /// The largest sample.
    pub max: f64,
    /// ∫∫ f v² + ∫ E² for Vlasov–Poisson; ∫ |∇Φ|² for the guiding centre and Euler.
    pub energy: Option<f64>,
    /// ∫∫ f ln f for Vlasov–Poisson. Samples with f ≤ 0 count as 0, the limit of f ln f.
    pub entropy: Option<f64>,
    /// ∫ u² for the guiding centre and Euler.
    pub enstrophy: Option<f64>,
    /// The L2 norm of Φₓ, which for Vlasov–Poisson is that of the electric field.
    pub field_x_l2: Option<f64>,
    /// The L2 norm of Φ_y.
    pub field_y_l2: Option<f64>,
    /// Present when the scenario's `exact` holds now, or a reversed run is back at its start.
    pub errors: Option<Errors>,
}

pub(super) struct Integrals {
    pub(super) l1: f64,
    square: f64,
    pub(super) range: [f64; 2],
    kinetic: f64,
    entropy: f64,
}

impl Integrals {
    pub(super) fn of(mesh: &Mesh, field: &Field, is_plasma: bool) -> Self {
        let patches = mesh.map_patches(|patch| {
            let values = patch.values(field);
            let u = || values.iter().copied();
            let plasma_integral = |integrand: fn(f64, f64) -> f64| {
                if is_plasma { patch.integral(u().zip(&patch.y).map(|(f, &v)| integrand(f, v))) } else { 0.0 }
            };
            Self {
                l1: patch.integral(u().map(f64::abs)),
                square: patch.integral(u().map(|u| u * u)),
                range: [u().fold(f64::INFINITY, f64::min), u().fold(f64::NEG_INFINITY, f64::max)],
                kinetic: plasma_integral(|f, v| f * v * v),
                entropy: plasma_integral(|f, _| if f > 0.0 { f * f.ln() } else { 0.0 }),
            }
        });
        let none = Self {
            l1: 0.0,
            square: 0.0,
            range: [f64::INFINITY, f64::NEG_INFINITY],
            kinetic: 0.0,
            entropy: 0.0,
        };
        patches.iter().fold(none, |sum, patch| Self {
            l1: sum.l1 + patch.l1,
            square: sum.square + patch.square,
            range: [sum.range[0].min(patch.range[0]), sum.range[1].max(patch.range[1])],
            kinetic: sum.kinetic + patch.kinetic,
            entropy: sum.entropy + patch.entropy,
        })
    }
}

impl Simulation {
    /// Measures the present solution, at about the cost of a step.
    pub fn diagnostics(&self) -> Diagnostics {
        let (mesh, progress) = (&self.problem.mesh, &self.progress);
        let is_plasma = self.scenario().model == Model::VlasovPoisson;
        let integrals = Integrals::of(mesh, &self.solution, is_plasma);
        let (mass, baseline) = (self.norms.mass, progress.baseline);
        let fields = match &self.dynamics {
            Dynamics::Given(..) => None,
            Dynamics::Coupled(model) => Some(model.field_squares()),
        };
        let field_y = fields.and_then(|(_, y)| y);
        Diagnostics {
            time: progress.time,
            steps: progress.steps,
            step_size: progress.step_size,
            cfl: progress.cfl,
            cut_steps: progress.cut_steps,
            mass,
            mass_drift: if baseline.l1 > 0.0 { (mass - baseline.mass) / baseline.l1 } else { 0.0 },
            l1: integrals.l1,
            l2: integrals.square.sqrt(),
            min: integrals.range[0],
            max: integrals.range[1],
            energy: fields.map(|(x, y)| x + y.unwrap_or(integrals.kinetic)),
            entropy: is_plasma.then_some(integrals.entropy),
            enstrophy: field_y.map(|_| integrals.square),
            field_x_l2: fields.map(|(x, _)| x.sqrt()),
            field_y_l2: field_y.map(f64::sqrt),
            errors: self.known_errors(),
        }
    }
}
