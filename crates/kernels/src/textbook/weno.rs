//! Fifth-order WENO, with the weights of Borges, Carmona, Costa and Don (2008), and Shu and Osher's third-order
//! Runge–Kutta method.

use super::{Line, Work};

pub(super) fn pass(line: &Line, means: &[f64], work: &mut Work) {
    let Work { velocities, padded, faces, passed, spare: [stage, left, right] } = work;
    passed.fill(0.0);
    // Each stage's time, and the weight of an Euler step from it.
    for (time, weight) in [(0.0, 1.0), (1.0, 0.25), (0.5, 2.0 / 3.0)] {
        stage.clear();
        stage.extend_from_slice(means);
        line.exchange(passed, stage);
        line.find_velocities(time, means.len(), velocities);
        line.pad(stage, velocities, time, 3, padded);
        left.clear();
        left.extend(padded.windows(6).map(|u| at_end([u[0], u[1], u[2], u[3], u[4]])));
        right.clear();
        right.extend(padded.windows(6).map(|u| at_end([u[5], u[4], u[3], u[2], u[1]])));
        faces.solve(&line.flux, &velocities[1..], left, right);
        passed.iter_mut().zip(&faces.godunov).for_each(|(passed, flux)| *passed = weight * (*passed + flux));
    }
}

/// The value where the third of five cells meets the fourth.
#[inline(always)]
fn at_end([a, b, c, d, e]: [f64; 5]) -> f64 {
    let values = [2.0 * a - 7.0 * b + 11.0 * c, -b + 5.0 * c + 2.0 * d, 2.0 * c + 5.0 * d - e];
    let indicators = [
        (a - 2.0 * b + c, a - 4.0 * b + 3.0 * c),
        (b - 2.0 * c + d, b - d),
        (c - 2.0 * d + e, 3.0 * c - 4.0 * d + e),
    ]
    .map(|(curve, slope)| 13.0 / 12.0 * curve * curve + slope * slope / 4.0);
    // The floor is relative, so that the units of u do not matter.
    let floor = 1e-30 * indicators.iter().sum::<f64>() + f64::MIN_POSITIVE;
    let weight = |n: usize| {
        [0.1, 0.6, 0.3][n] * (1.0 + (indicators[0] - indicators[2]).abs() / (indicators[n] + floor))
    };
    let weights = [0, 1, 2].map(weight);
    (0..3).map(|n| weights[n] * values[n]).sum::<f64>() / (6.0 * weights.iter().sum::<f64>())
}
