//! A system whose fluxes are formulas.
//!
//! Its wave speeds are bounded by the traces of the Jacobian A and of A² (Wolkowicz and Styan, 1980). With m the mean of
//! the n eigenvalues and s their standard deviation, all lie within s √(n − 1) of m. That is exact for two fields.

use eldg_formula::{Formula, Program, Variable};
use eldg_mesh::MAX_FIELDS;
use eldg_mesh::lanes::*;
use num_complex::Complex64 as Complex;

use super::batch::Batch;
use super::equations::{Direction, Equations};
use crate::eigenvalues::eigenvalues;

/// An imaginary part under this fraction of the largest eigenvalue may be rounding, which a repeated one magnifies.
const ROUNDING: f64 = 1e-4;

pub struct Typed {
    count: usize,
    is_linear: bool,
    /// For each direction.
    fluxes: Vec<Program>,
    jacobians: Vec<Program>,
    /// tr A and tr A².
    traces: Vec<Program>,
}

impl Typed {
    /// `fluxes` has, for each direction, each field's flux.
    pub fn new(fluxes: &[Vec<Formula>]) -> Self {
        let count = fluxes[0].len();
        let entries = |fluxes: &Vec<Formula>| -> Vec<_> {
            (0..count * count).map(|n| fluxes[n / count].derivative(Variable::Field(n % count))).collect()
        };
        let traces = |entries: &Vec<Formula>| {
            let (one, mut sums) = (Formula::number(1.0), [0.0; 2].map(Formula::number));
            let mut add = |sum: usize, a: &Formula, b: &Formula| {
                if [a, b].iter().all(|factor| !factor.is_constant() || factor.value(0.0, 0.0, 0.0) != 0.0) {
                    sums[sum] = Formula::compose("s + a*b", &[("s", &sums[sum]), ("a", a), ("b", b)]);
                }
            };
            (0..count).for_each(|n| add(0, &entries[n * count + n], &one));
            (0..count * count).for_each(|n| add(1, &entries[n], &entries[n % count * count + n / count]));
            Program::compile(&sums)
        };
        let jacobians: Vec<_> = fluxes.iter().map(entries).collect();
        Self {
            count,
            is_linear: jacobians.iter().flatten().all(Formula::is_constant),
            fluxes: fluxes.iter().map(|own| Program::compile(own)).collect(),
            traces: jacobians.iter().map(traces).collect(),
            jacobians: jacobians.iter().map(|own| Program::compile(own)).collect(),
        }
    }

    /// A wave speed of this state that is not a real number, along an axis or a diagonal.
    pub fn unreal_speed(&self, state: &[f64]) -> Option<Complex> {
        let jacobian = |program: &Program| {
            let mut entries = vec![0.0; self.count * self.count];
            let input = |variable| if let Variable::Field(n) = variable { &state[n..=n] } else { &[] };
            program.evaluate_by(0.0, 1, &input, &mut entries.chunks_mut(1).collect::<Vec<_>>());
            entries
        };
        let jacobians: Vec<_> = self.jacobians.iter().map(jacobian).collect();
        let normals = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]];
        normals[..self.jacobians.len().pow(2)].iter().find_map(|normal| {
            let entry =
                |n: usize| jacobians.iter().zip(normal).map(|(own, part)| Complex::from(own[n] * part)).sum();
            let speeds = eigenvalues(
                (0..self.count)
                    .map(|row| (row * self.count..).take(self.count).map(entry).collect())
                    .collect(),
            );
            let largest = speeds.iter().fold(0.0, |largest, speed| speed.norm().max(largest));
            speeds.into_iter().find(|speed| !speed.is_finite() || speed.im.abs() > ROUNDING * largest)
        })
    }
}

/// Writes a program's `count` results to the lines from `first` on.
fn evaluate(program: &Program, states: &Batch, results: &mut Batch, first: usize, count: usize) {
    let mut lines = results.lines_mut().skip(first);
    let mut outputs: [&mut [f64]; MAX_FIELDS] = std::array::from_fn(|_| lines.next().unwrap_or_default());
    let input = |variable| if let Variable::Field(n) = variable { states.line(n) } else { &[] };
    program.evaluate_by(0.0, states.length, &input, &mut outputs[..count]);
}

impl Equations for Typed {
    fn count(&self) -> usize {
        self.count
    }

    fn flux(&self, Direction { axis, mesh_speed }: Direction, states: &Batch, fluxes: &mut Batch) {
        evaluate(&self.fluxes[axis], states, fluxes, 0, self.count);
        for n in (0..self.count).filter(|_| mesh_speed != 0.0) {
            fluxes.line_mut(n).iter_mut().zip(states.line(n)).for_each(|(flux, u)| *flux -= mesh_speed * u);
        }
    }

    fn speeds(&self, axis: usize, states: &Batch, speeds: &mut Batch) {
        evaluate(&self.traces[axis], states, speeds, self.count, 2);
        let (lines, n) = ([self.count, self.count + 1], self.count as f64);
        with_lanes!(|simd| {
            let mut speeds = speeds.write();
            for point in speeds.vectors(simd) {
                let [sum, squares] = speeds.load_all(simd, lines, point);
                let mean = sum * n.recip();
                // Only complex eigenvalues give a variance that is negative beyond rounding.
                let variance = squares * n.recip() - mean * mean;
                let is_rounding = variance.abs().simd_le(mean * mean * (ROUNDING * ROUNDING));
                let reach = (is_rounding.select(variance.abs(), variance) * (n - 1.0)).sqrt();
                speeds.store_all(simd, lines, point, [mean - reach, mean + reach]);
            }
        })
    }

    /// A cell is made constant if any of its points has no real wave speeds, as a gas of negative pressure has none.
    fn limit_fractions(&self, means: &Batch, points: &[Batch], fractions: &mut [f64]) {
        fractions.fill(1.0);
        if self.is_linear {
            return;
        }
        let mut speeds = Batch::of_states(self.count, means.length);
        for (points, axis) in
            points.iter().flat_map(|points| (0..self.fluxes.len()).map(move |axis| (points, axis)))
        {
            self.speeds(axis, points, &mut speeds);
            for (fraction, speed) in fractions.iter_mut().zip(speeds.line(self.count)) {
                *fraction = if speed.is_finite() { *fraction } else { 0.0 };
            }
        }
    }
}
