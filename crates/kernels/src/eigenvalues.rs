//! The eigenvalues of a complex matrix of a few rows, by the QR algorithm with Wilkinson's shift.

use num_complex::Complex64 as Complex;

pub fn eigenvalues(mut matrix: Vec<Vec<Complex>>) -> Vec<Complex> {
    const MAX_ITERATIONS: usize = 100;
    let negligible = f64::EPSILON * matrix.iter().flatten().map(|entry| entry.norm()).sum::<f64>();
    for last in (1..matrix.len()).rev() {
        for _ in 0..MAX_ITERATIONS {
            if matrix[last][..last].iter().all(|entry| entry.norm() <= negligible) {
                break;
            }
            let [a, b, c, d] =
                [(1, 1), (1, 0), (0, 1), (0, 0)].map(|(up, left)| matrix[last - up][last - left]);
            let root = ((a - d) * (a - d) / 4.0 + b * c).sqrt();
            let [one, other] = [root, -root].map(|root| (a + d) / 2.0 + root);
            iterate(&mut matrix[..=last], if (one - d).norm() < (other - d).norm() { one } else { other });
        }
    }
    (0..matrix.len()).map(|n| matrix[n][n]).collect()
}

/// Replaces the leading block A by R Q + shift, where Q R = A − shift, by Givens rotations.
fn iterate(rows: &mut [Vec<Complex>], shift: Complex) {
    let (count, mut rotations) = (rows.len(), Vec::new());
    (0..count).for_each(|n| rows[n][n] -= shift);
    for (upper, lower) in (0..count).flat_map(|upper| (upper + 1..count).map(move |lower| (upper, lower))) {
        let length = rows[upper][upper].norm().hypot(rows[lower][upper].norm());
        if length > 0.0 {
            let (c, s) = (rows[upper][upper] / length, rows[lower][upper] / length);
            let [high, low] = rows.get_disjoint_mut([upper, lower]).expect("they are different rows");
            for (high, low) in high.iter_mut().zip(low) {
                (*high, *low) = (c.conj() * *high + s.conj() * *low, c * *low - s * *high);
            }
            rotations.push((upper, lower, c, s));
        }
    }
    for (left, right, c, s) in rotations {
        for row in &mut *rows {
            (row[left], row[right]) =
                (row[left] * c + row[right] * s, row[right] * c.conj() - row[left] * s.conj());
        }
    }
    (0..count).for_each(|n| rows[n][n] += shift);
}
