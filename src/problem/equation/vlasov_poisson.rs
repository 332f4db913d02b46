//! Electrons of density f(x, v) on a uniform background of ions:
//!
//! ```text
//! f_t + v f_x + E f_v = 0        E = −Φₓ        −Φₓₓ = ∫ f dv − 1
//! ```

use std::f64::consts::TAU;
use std::slice::from_ref;

use eldg_formula::Program;
use eldg_kernels::poisson::{Fourier, Poisson};
use eldg_kernels::transport::{FieldVelocity, Velocity};
use eldg_mesh::element::mode;
use eldg_mesh::lanes::WIDEST;
use eldg_mesh::{Boundary, Field, Mesh};

use super::{Equation, InducedVelocity, Invariants, Model, Motion, Neutrality, Start};
use crate::Error;
use crate::problem::flow::{Flow, Given};

const BOUNDARIES: [Boundary; 2] = [Boundary::Periodic, Boundary::Open];

pub(super) const MODEL: Model = Model {
    names: &["vlasov-poisson"],
    keys: &["integrator"],
    required: &[],
    needs_two_directions: true,
    second_coordinate: 'v',
    default_boundaries: BOUNDARIES,
    boundary_fault: |axes| {
        axes.iter()
            .map(|axis| axis.sides)
            .ne(BOUNDARIES.map(|both| [both; 2]))
            .then_some("periodic in x and open in v")
    },
    is_in_phase_space: true,
    is_reversible: true,
    makes_shocks: false,
    typeset: |fields| {
        let initial = format!("f_0 = {}", fields[0].initial.latex());
        vec![r"f_t + v\,f_x + E\,f_v = 0".into(), r"E_x = ∫ f\,dv - 1".into(), initial]
    },
    build,
};

fn build(&Start { terms, mesh, solution, .. }: &Start) -> Result<Box<dyn Equation>, Error> {
    let line = Mesh::uniform(&[mesh.x]);
    let mut plasma = Plasma {
        solver: FieldSolver {
            poisson: Poisson::new(&line, solution.degree),
            density: Field::zero(&line, solution.degree),
        },
        present: FieldVelocity::in_phase_space(mesh, solution.degree),
        flow: Flow::STILL,
        recurrence_time: recurrence_time(mesh, &Program::compile(from_ref(&terms.initial))),
    };
    plasma.observe(solution);
    Ok(Box::new(plasma))
}

#[derive(Clone)]
struct Plasma {
    solver: FieldSolver,
    present: FieldVelocity,
    flow: Flow,
    recurrence_time: Option<f64>,
}

#[derive(Clone)]
struct FieldSolver {
    poisson: Poisson,
    /// ∫ f dv / Δv
    density: Field,
}

impl FieldSolver {
    fn solve(&mut self, solution: &Field, velocity: &mut FieldVelocity) {
        let [x, v] = velocity.axes;
        let mut density = self.density.row_mut(0);
        for p in 0..=solution.degree {
            let sums = &mut density.line(p)[..x.cells];
            sums.fill(0.0);
            for j in 0..v.cells {
                sums.iter_mut().zip(solution.row(j).line(mode(p, 0))).for_each(|(sum, f)| *sum += f);
            }
        }
        self.poisson.solve(&self.density);
        velocity.set(|components| self.poisson.derivative(0, -v.spacing(), &mut components[0]));
    }
}

impl InducedVelocity for Plasma {
    fn present(&self) -> &FieldVelocity {
        &self.present
    }

    fn induce(&mut self, solution: &Field, velocity: &mut FieldVelocity) {
        self.solver.solve(solution, velocity);
    }
}

impl Equation for Plasma {
    fn duplicate(&self) -> Box<dyn Equation> {
        Box::new(self.clone())
    }

    fn motion(&mut self) -> Motion<'_> {
        Motion::Induced(self)
    }

    fn observe(&mut self, solution: &Field) {
        self.solver.solve(solution, &mut self.present);
        let v = self.present.axes[1];
        self.flow.speeds = [v.low.abs().max(v.high.abs()), self.present.components()[0].largest_mean()];
        // The plasma frequency.
        self.flow.frequency = (self.solver.density.largest_mean() * v.spacing()).sqrt();
    }

    fn wave(&self) -> Option<&Field> {
        self.present.components().first()
    }

    fn velocity(&self) -> &dyn Velocity {
        &self.present
    }

    fn given(&self) -> Option<&Given> {
        None
    }

    fn flow(&self) -> &Flow {
        &self.flow
    }

    fn invariants(&self, mesh: &Mesh, solution: &Field, _: f64) -> Invariants {
        let patches = mesh.map_patches(|patch| {
            let f = patch.values(solution);
            let kinetic = patch.integral(f.iter().zip(&patch.y).map(|(f, v)| f * v * v));
            [kinetic, patch.integral(f.iter().map(|&f| if f > 0.0 { f * f.ln() } else { 0.0 }))]
        });
        let [kinetic, entropy] = [0, 1].map(|part| patches.iter().map(|patch| patch[part]).sum::<f64>());
        let electric = self.present.components()[0].square_integral();
        Invariants {
            energy: Some(electric + kinetic),
            entropy: Some(entropy),
            field_x_l2: Some(electric.sqrt()),
            ..Invariants::default()
        }
    }

    fn neutrality(&self) -> Option<Neutrality> {
        let extent = self.present.axes[0].length();
        Some(Neutrality { name: "charge density ∫f dv − 1", extent, background: 1.0 })
    }

    fn recurrence_time(&self) -> Option<f64> {
        self.recurrence_time
    }

    /// Leaving may be a transport problem's whole point, but a plasma's range of v is meant to hold it.
    fn noticeable_loss(&self) -> (f64, &'static str) {
        (1e-4, " A wider range of v would hold it.")
    }
}

/// 2π / (k Δv), for the wave number k that holds most of the initial density's variation in x.
fn recurrence_time(mesh: &Mesh, initial: &Program) -> Option<f64> {
    // A few velocities spread over the range show the perturbation's shape in x.
    const SPEEDS: usize = 4 * WIDEST;
    let place = |n: usize| {
        let share = ((n % SPEEDS) as f64 + 0.5) / SPEEDS as f64;
        (mesh.x.position((n / SPEEDS) as f64 + 0.5), mesh.y.low + share * mesh.y.length())
    };
    let (x, v): (Vec<_>, Vec<_>) = (0..mesh.x.cells * SPEEDS).map(place).unzip();
    let (fourier, mut real, mut imaginary) =
        (Fourier::new(mesh.x.cells), initial.values(0.0, &x, &v), vec![0.0; x.len()]);
    fourier.transform([&mut real, &mut imaginary], &mut vec![0.0; fourier.scratch_length(SPEEDS)]);
    let power = |k: usize| {
        (k * SPEEDS..(k + 1) * SPEEDS).map(|n| real[n].powi(2) + imaginary[n].powi(2)).sum::<f64>()
    };
    let waves = (1..=mesh.x.cells / 2).max_by(|&one, &other| power(one).total_cmp(&power(other)))?;
    let wave_number = TAU * waves as f64 / mesh.x.length();
    (power(waves) > 1e-26 * power(0)).then(|| TAU / (wave_number * mesh.y.spacing()))
}
