//! Fifth-order WENO, with the weights of Borges, Carmona, Costa and Don (2008), and Shu and Osher's third-order
//! Runge–Kutta method.

use super::Line;

/// The mass that passes each face.
pub(super) fn passed(line: &Line, means: &[f64]) -> Vec<f64> {
    let (mut stage, mut passed) = (means.to_vec(), vec![0.0; means.len() + 1]);
    // Each stage's time, and the weight of an Euler step from it.
    for (time, weight) in [(0.0, 1.0), (1.0, 0.25), (0.5, 2.0 / 3.0)] {
        let faces = line.faces(time);
        let u = line.padded(&stage, &faces, time, 3);
        for (face, (passed, u)) in passed.iter_mut().zip(u.windows(6)).enumerate() {
            let (left, right) =
                (at_end([u[0], u[1], u[2], u[3], u[4]]), at_end([u[5], u[4], u[3], u[2], u[1]]));
            *passed = weight * (*passed + faces.godunov(face, left, right));
        }
        stage.copy_from_slice(means);
        line.exchange(passed.clone(), &mut stage);
    }
    passed
}

/// The value where the third of five cells meets the fourth.
fn at_end([a, b, c, d, e]: [f64; 5]) -> f64 {
    let values = [2.0 * a - 7.0 * b + 11.0 * c, -b + 5.0 * c + 2.0 * d, 2.0 * c + 5.0 * d - e];
    let roughness = [
        (a - 2.0 * b + c, a - 4.0 * b + 3.0 * c),
        (b - 2.0 * c + d, b - d),
        (c - 2.0 * d + e, 3.0 * c - 4.0 * d + e),
    ]
    .map(|(curve, slope)| 13.0 / 12.0 * curve * curve + slope * slope / 4.0);
    // The floor is relative, so that the units of u do not matter.
    let floor = 1e-30 * roughness.iter().sum::<f64>() + f64::MIN_POSITIVE;
    let weight =
        |n: usize| [0.1, 0.6, 0.3][n] * (1.0 + (roughness[0] - roughness[2]).abs() / (roughness[n] + floor));
    let weights = [0, 1, 2].map(weight);
    (0..3).map(|n| weights[n] * values[n]).sum::<f64>() / (6.0 * weights.iter().sum::<f64>())
}
