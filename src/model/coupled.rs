//! The nonlinear models, whose velocity comes from the solution by a field solve:
//!
//! ```text
//! Vlasov–Poisson    −Φₓₓ = ∫ f dv − 1     (a, b) = (v, −Φₓ)
//! guiding centre    −ΔΦ = ρ               (a, b) = (−Φ_y, Φₓ)
//! Euler              ΔΦ = ω               (a, b) = (−Φ_y, Φₓ), so that the curl of (a, b) is ω
//! ```

use super::Flow;
use super::field_velocity::FieldVelocity;
use crate::element::mode;
use crate::mesh::{Field, Mesh};
use crate::poisson::Poisson;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coupling {
    VlasovPoisson,
    GuidingCenter,
    Euler,
}

#[derive(Clone)]
pub(crate) struct Coupled {
    pub(crate) coupling: Coupling,
    poisson: Poisson,
    /// ∫ f dv, for Vlasov–Poisson.
    density: Field,
    /// The velocity of the solution at the present time.
    pub(crate) present: FieldVelocity,
    /// The velocity of a stage of the exponential integrator.
    pub(crate) stage: FieldVelocity,
    pub(crate) flow: Flow,
}

impl Coupled {
    pub(crate) fn new(coupling: Coupling, mesh: &Mesh, solution: &Field) -> Self {
        let line = Mesh::uniform(&[mesh.x]);
        let field_mesh = if coupling == Coupling::VlasovPoisson { &line } else { mesh };
        let components = vec![Field::zero(field_mesh, solution.degree + 1); field_mesh.dimensions];
        let velocity = FieldVelocity { axes: [mesh.x, mesh.y], components };
        let mut coupled = Self {
            coupling,
            poisson: Poisson::new(field_mesh, solution.degree),
            density: Field::zero(&line, solution.degree),
            present: velocity.clone(),
            stage: velocity,
            flow: Flow { speeds: [0.0; 2], frequency: 0.0, divergence: 0.0 },
        };
        coupled.solve_present(solution);
        coupled
    }

    pub(crate) fn solve_stage(&mut self, solution: &Field) {
        let components = &mut self.stage.components;
        if self.coupling == Coupling::VlasovPoisson {
            let [x, v] = self.stage.axes;
            let mut density = self.density.row_mut(0);
            for p in 0..=solution.degree {
                let sums = &mut density.line(p)[..x.cells];
                sums.fill(0.0);
                for j in 0..v.cells {
                    sums.iter_mut().zip(solution.row(j).line(mode(p, 0))).for_each(|(sum, f)| *sum += f);
                }
            }
            self.poisson.solve(&self.density);
            self.poisson.derivative(0, -v.spacing(), &mut components[0]);
        } else {
            let sign = if self.coupling == Coupling::Euler { -1.0 } else { 1.0 };
            self.poisson.solve(solution);
            self.poisson.derivative(1, -sign, &mut components[0]);
            self.poisson.derivative(0, sign, &mut components[1]);
        }
    }

    pub(crate) fn solve_present(&mut self, solution: &Field) {
        self.solve_stage(solution);
        std::mem::swap(&mut self.present, &mut self.stage);
        let [x, y] = self.present.axes;
        let largest_mean = |field: &Field, rows: usize| {
            let in_row = |j| {
                field.row(j).line(0)[..x.cells]
                    .iter()
                    .fold(0.0, |most, mean| if mean.abs() > most { mean.abs() } else { most })
            };
            (0..rows).map(in_row).fold(0.0, f64::max)
        };
        match &self.present.components[..] {
            [electric] => {
                self.flow.speeds = [y.low.abs().max(y.high.abs()), largest_mean(electric, 1)];
                // The plasma frequency.
                self.flow.frequency = (largest_mean(&self.density, 1) * y.spacing()).sqrt();
            }
            both => self.flow.speeds = [0, 1].map(|c| largest_mean(&both[c], y.cells)),
        }
    }

    /// ∫ Φₓ² and, unless the model is Vlasov–Poisson, ∫ Φ_y².
    pub(crate) fn field_squares(&self) -> (f64, Option<f64>) {
        let [x, y] = self.present.axes;
        let sum =
            |field: &Field| field.coefficients().iter().map(|value| value * value).sum::<f64>() * x.spacing();
        match &self.present.components[..] {
            [electric] => (sum(electric), None),
            both => (sum(&both[1]) * y.spacing(), Some(sum(&both[0]) * y.spacing())),
        }
    }
}
