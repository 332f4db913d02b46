//! The time error of a step, by taking it again as two halves.
//!
//! The two results also differ by the space error of one more remap. That error wiggles from cell to cell, so the
//! difference is first averaged against quadratic B-splines three cells wide. What is left of it, the *noise*, is of the
//! order of the space error that builds up from step to step, and shows in high differences of the highest modes.

use super::right_side::SOURCE_NOISE;
use super::{Numerics, Stepper};
use crate::equation::Equation;
use crate::mesh::{Axis, Field, Mesh};

/// By degree, the noise as a multiple of those differences: a few times what a uniform shift gives.
const NOISE: [f64; 4] = [0.5, 0.06, 6e-3, 6e-3];
/// A difference this many times the space error cannot come from it.
const BEYOND_SPACE_ERROR: f64 = 4.0;

/// Root-mean-square sizes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    /// Between the whole step and the two halves: in the solution, and in each field that it makes.
    pub(super) difference: f64,
    pub(super) field_differences: [f64; 2],
    pub(super) noise: f64,
    /// The first mode that the cells lack, which is the least space error.
    pub(super) space_error: f64,
    /// Of the cell means: their spread about their mean, and their size.
    pub(super) variation: f64,
    pub(super) magnitude: f64,
    /// By how much the step changed that size.
    pub(super) change: f64,
    pub(super) field_sizes: [f64; 2],
}

impl Estimate {
    /// The difference as a share of the solution's variation in space or in the step, if it can only be time error.
    pub(crate) fn plain_time_error(&self, numerics: &Numerics) -> f64 {
        let excusable = (BEYOND_SPACE_ERROR * self.space_error).max(SOURCE_NOISE * numerics.past_size);
        if self.difference > excusable { self.difference / self.variation.max(self.change) } else { 0.0 }
    }
}

/// The storage for an estimate.
#[derive(Clone)]
pub(crate) struct Estimator {
    half: Field,
    halves: Field,
    fields: Vec<Field>,
    line: Vec<f64>,
}

impl Estimator {
    pub(crate) fn new(numerics: &Numerics, equation: &dyn Equation) -> Self {
        let [half, halves] = [(); 2].map(|()| Field::zero(&numerics.mesh, numerics.degree));
        Self { half, halves, fields: equation.fields().to_vec(), line: vec![0.0; numerics.mesh.x.cells] }
    }

    /// For the step that took `from` to `whole`; `None` if a half of it fails. The equation is left observing `from`.
    pub(crate) fn estimate(
        &mut self,
        numerics: &Numerics,
        (stepper, equation): (&mut Stepper, &mut dyn Equation),
        [from, whole]: [&Field; 2],
        [time, size]: [f64; 2],
    ) -> Option<Estimate> {
        let Self { half, halves, fields, line } = self;
        let is_taken = stepper.advance(numerics, equation, from, [time, size / 2.0], half).is_ok() && {
            equation.observe(half);
            stepper.advance(numerics, equation, half, [time + size / 2.0, size / 2.0], halves).is_ok()
        };
        let (mut field_differences, mut field_sizes) = ([0.0; 2], [0.0; 2]);
        if is_taken && !fields.is_empty() {
            equation.observe(halves);
            fields.iter_mut().zip(equation.fields()).for_each(|(copy, field)| copy.copy_from(field));
            equation.observe(whole);
            for (c, (copy, field)) in fields.iter_mut().zip(equation.fields()).enumerate() {
                copy.blend(1.0, -1.0, field);
                (field_differences[c], field_sizes[c]) =
                    (copy.mean_statistics()[1], field.mean_statistics()[1]);
            }
        }
        equation.observe(from);

        let (mesh, k) = (&numerics.mesh, numerics.degree);
        let [variation, magnitude] = halves.mean_statistics();
        // A source may change the solution everywhere alike, which is a variation too.
        let change = (magnitude - from.mean_statistics()[1]).abs();
        let trend = change * numerics.end_time / size.abs();
        let variation = if numerics.has_right_side { variation.max(trend.min(magnitude)) } else { variation };
        // Data that start flat have yet to show their variation.
        let is_emerging = variation > 2.0 * from.mean_statistics()[0];
        let to_come = (variation * numerics.end_time / size.abs()).min(magnitude);
        let variation =
            if is_emerging && !numerics.has_right_side { variation.max(to_come) } else { variation };
        let next_mode = 0.5 / f64::sqrt(((2 * k + 1) * (2 * k + 3)) as f64);
        let space_error = next_mode * top_differences(mesh, halves, 1, line);
        let noise = NOISE[k] * top_differences(mesh, halves, k.min(2) + 2, line);
        halves.blend(1.0, -1.0, whole);
        let difference = smooth_norm(mesh, halves, line);
        is_taken.then_some(Estimate {
            difference,
            field_differences,
            noise,
            space_error,
            variation,
            // Before a pulse or after a decay, the solution is a far tail, whose every digit need not be followed.
            magnitude: magnitude.max(numerics.driven_size).max(numerics.past_size),
            change,
            field_sizes,
        })
    }
}

/// How many stencils that reach this many cells further fit along an axis.
fn stencils(axis: Axis, reach: usize) -> usize {
    if axis.is_periodic() { axis.cells } else { axis.cells.saturating_sub(reach) }
}

fn accumulate(sums: &mut [f64], values: &[f64], weight: f64) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}

/// The root mean square of a field's averages against the B-splines. `line` is storage for one row.
pub(crate) fn smooth_norm(mesh: &Mesh, field: &Field, line: &mut [f64]) -> f64 {
    // ∫ B φₚ on each of the spline's three cells.
    let (slope, curve) = (0.5 / f64::sqrt(12.0), f64::sqrt(5.0) / 60.0);
    let weights = [[1.0 / 6.0, slope, curve], [2.0 / 3.0, 0.0, -2.0 * curve], [1.0 / 6.0, -slope, curve]];
    let (line, rows) = (&mut line[..stencils(mesh.x, 2).max(1)], stencils(mesh.y, 2).max(1));
    let mut square = 0.0;
    // The splines overlap, so every other row of them sees the whole field.
    for j in (0..rows).step_by(2) {
        line.fill(0.0);
        for (m, &[p, q]) in field.modes.iter().enumerate().filter(|(_, [p, q])| *p < 3 && *q < 3) {
            for (a, b) in (0..9).map(|n| (n % 3, n / 3)) {
                accumulate(
                    line,
                    &field.continued_row((j + b) as isize).line(m)[a..],
                    weights[a][p] * weights[b][q],
                );
            }
        }
        square += line.iter().map(|value| value * value).sum::<f64>();
    }
    (square / (line.len() * rows.div_ceil(2)) as f64).sqrt()
}

/// The root mean square of the highest modes' differences of this `order` between cells, over both directions.
fn top_differences(mesh: &Mesh, field: &Field, order: usize, line: &mut [f64]) -> f64 {
    let mut square = 0.0;
    for direction in 0..mesh.dimensions {
        let [right, up] = if direction == 0 { [1, 0] } else { [0, 1] };
        let line = &mut line[..stencils(mesh.x, right * order)];
        for m in (0..field.modes.len()).filter(|&m| field.modes[m][0] + field.modes[m][1] == field.degree) {
            for j in 0..stencils(mesh.y, up * order) {
                line.fill(0.0);
                let mut weight = 1.0;
                for n in 0..=order {
                    accumulate(
                        line,
                        &field.continued_row((j + up * n) as isize).line(m)[right * n..],
                        weight,
                    );
                    weight *= (n as f64 - order as f64) / (n + 1) as f64;
                }
                square += line.iter().map(|value| value * value).sum::<f64>();
            }
        }
    }
    (square / (mesh.x.cells * mesh.y.cells) as f64).sqrt()
}
