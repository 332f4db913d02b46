//! Electrons of density f(x, v) on a uniform background of ions:
//!
//! ```text
//! f_t + v f_x + E f_v = 0        E = −Φₓ        −Φₓₓ = ∫ f dv − 1
//! ```

use std::f64::consts::TAU;
use std::slice::from_ref;

use eldg_formula::Program;
use eldg_kernels::poisson::{Fourier, Poisson};
use eldg_kernels::transport::FieldVelocity;
use eldg_mesh::element::mode;
use eldg_mesh::lanes::WIDEST;
use eldg_mesh::{Boundary, Field, Grid, Mesh, Quadrature};

use super::{Derived, Dynamics, FieldSolver, Induced, Invariants, Model, Neutrality, Start};
use crate::Error;
use crate::problem::flow::Flow;

const BOUNDARIES: [Boundary; 2] = [Boundary::Periodic, Boundary::Open];

pub(super) const MODEL: Model = Model {
    names: &["vlasov-poisson"],
    keys: &["integrator"],
    required: &[],
    needs_two_directions: true,
    second_coordinate: 'v',
    symbol: "f",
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
    derived: &[("E", Derived::Velocity(1)), ("density", Derived::Density)],
    typeset: |fields, _| {
        let initial = format!("f_0 = {}", fields[0].initial.latex());
        vec![r"f_t + v\,f_x + E\,f_v = 0".into(), r"E_x = ∫ f\,dv - 1".into(), initial]
    },
    build,
};

fn build(starts: &[Start]) -> Result<Dynamics, Error> {
    let (&Start { terms, solution, .. }, grid) = (&starts[0], starts[0].grid()?);
    let (line, degree) = (Grid::uniform(&[grid.x]), solution.degree);
    let mut solver = ElectricField {
        poisson: Poisson::new(&line, degree),
        density: Field::zero(line.layout(), degree),
        v_spacing: grid.y.spacing(),
    };
    let mut velocity = FieldVelocity::in_phase_space(grid, degree);
    solver.solve(solution, &mut velocity);
    Ok(Dynamics::Induced(Box::new(Induced {
        flow: solver.scales(solution, &velocity),
        solver: Box::new(solver),
        velocity,
        is_in_phase_space: true,
        keeps_constants: false,
        neutrality: Some(Neutrality {
            name: "charge density ∫f dv − 1",
            extent: grid.x.length(),
            background: 1.0,
        }),
        recurrence_time: recurrence_time(grid, &Program::compile(from_ref(&terms.initial))),
    })))
}

#[derive(Clone)]
struct ElectricField {
    poisson: Poisson,
    /// ∫ f dv / Δv
    density: Field,
    v_spacing: f64,
}

impl FieldSolver for ElectricField {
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

    fn derive(&self, solution: &Field, density: &mut Field) {
        for (j, p) in (0..solution.layout.rows).flat_map(|j| (0..=solution.degree).map(move |p| (j, p))) {
            let (mut row, sums) = (density.row_mut(j), self.density.row(0).line(p));
            row.line(mode(p, 0)).iter_mut().zip(sums).for_each(|(own, sum)| *own = sum * self.v_spacing);
            solution.layout.close(&mut row);
        }
    }

    fn scales(&self, _: &Field, velocity: &FieldVelocity) -> Flow {
        let v = velocity.axes[1];
        let speeds = [v.low.abs().max(v.high.abs()), velocity.components()[0].largest_mean()];
        let plasma_frequency = (self.density.largest_mean() * v.spacing()).sqrt();
        Flow { speeds, frequency: plasma_frequency, ..Flow::STILL }
    }

    fn invariants(&self, mesh: &Mesh, solution: &Field, velocity: &FieldVelocity, _: f64) -> Invariants {
        let patches = mesh.map_patches(|patch| {
            let f = patch.values(solution);
            let kinetic = patch.integral(f.iter().zip(&patch.y).map(|(f, v)| f * v * v));
            [kinetic, patch.integral(f.iter().map(|&f| if f > 0.0 { f * f.ln() } else { 0.0 }))]
        });
        let [kinetic, entropy] = [0, 1].map(|part| patches.iter().map(|patch| patch[part]).sum::<f64>());
        let electric = velocity.components()[0].average_square(0) * mesh.x.length();
        Invariants {
            energy: Some(electric + kinetic),
            entropy: Some(entropy),
            field_x_l2: Some(electric.sqrt()),
            ..Invariants::default()
        }
    }
}

/// 2π / (k Δv), for the wave number k that holds most of the initial density's variation in x.
fn recurrence_time(mesh: &Grid, initial: &Program) -> Option<f64> {
    // A few velocities spread over the range show the perturbation's shape in x.
    const SPEEDS: usize = 4 * WIDEST;
    // A weaker mode is rounding error, and the data are uniform in x.
    const ROUNDING_POWER: f64 = 1e-26;
    let place = |n: usize| {
        let fraction = ((n % SPEEDS) as f64 + 0.5) / SPEEDS as f64;
        (mesh.x.position((n / SPEEDS) as f64 + 0.5), mesh.y.low + fraction * mesh.y.length())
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
    (power(waves) > ROUNDING_POWER * power(0)).then(|| TAU / (wave_number * mesh.y.spacing()))
}
