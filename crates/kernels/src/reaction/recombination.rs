//! Shrinks a quadrature rule to a few of its points, with positive weights that give the same moments.
//!
//! By Carathéodory's theorem, m moments need at most m points. Recombination (Litterer and Lyons, 2012) finds them
//! quickly: it applies the theorem to 2m groups of points, which drops half of the points at a time.

use std::iter::zip;

use eldg_mesh::element::modes;

/// A function with a smaller part than this outside the span of the others adds no moments.
const DEPENDENT: f64 = 1e-11;
/// The largest error in a moment that is accepted. Each function has a root mean square of at most 1.
const TOLERANCE: f64 = 1e-8;

/// A smaller rule for the products of each factor with the polynomials up to `degree`, and for those polynomials alone.
/// A rule's points are ξ, η and a weight, and `factors` have their values there. `None` if none is found.
pub fn recombined(
    rule: &[[f64; 3]],
    factors: Vec<Vec<f64>>,
    dimensions: usize,
    degree: usize,
) -> Option<Vec<[f64; 3]>> {
    let mut weights: Vec<_> = rule.iter().map(|point| point[2]).collect();
    let (factors, powers) = (orthonormal(factors, &weights), modes(dimensions, degree));
    let (count, centre) =
        (factors.len() * powers.len(), [0, 1].map(|c| rule.iter().map(|at| at[c] * at[2]).sum::<f64>()));
    let moments = |points: &[usize], weights: &[f64]| {
        let (mut sums, mut monomials) = (vec![0.0; count], vec![0.0; powers.len()]);
        let mut along = [(); 2].map(|()| vec![1.0; degree + 1]);
        for &n in points {
            for (c, along) in along.iter_mut().enumerate() {
                (0..degree).for_each(|p| along[p + 1] = along[p] * 1.5 * (rule[n][c] - centre[c]));
            }
            zip(&mut monomials, &powers)
                .for_each(|(value, &[p, q])| *value = weights[n] * along[0][p] * along[1][q]);
            for (sums, factor) in zip(sums.chunks_mut(powers.len()), &factors) {
                zip(sums, &monomials).for_each(|(sum, value)| *sum += factor[n] * value);
            }
        }
        sums
    };
    let mut points = Vec::from_iter(0..rule.len());
    let wanted = moments(&points, &weights);
    while points.len() > count {
        let groups: Vec<_> = points.chunks(points.len().div_ceil(2 * count)).collect();
        let mut columns: Vec<_> = groups.iter().map(|group| moments(group, &weights)).collect();
        // The first moment is the group's weight.
        let before: Vec<_> = columns.iter().map(|column| column[0]).collect();
        zip(&mut columns, &before)
            .for_each(|(column, weight)| column.iter_mut().for_each(|sum| *sum /= weight));
        let after = basic_solution(columns, before.clone());
        for (group, (before, after)) in zip(groups, zip(before, after)) {
            group.iter().for_each(|&n| weights[n] *= after / before);
        }
        let last_count = points.len();
        points.retain(|&n| weights[n] > 0.0);
        if points.len() == last_count {
            break;
        }
    }
    let is_right =
        zip(moments(&points, &weights), wanted).all(|(found, wanted)| (found - wanted).abs() <= TOLERANCE);
    is_right.then(|| points.iter().map(|&n| [rule[n][0], rule[n][1], weights[n]]).collect())
}

/// The constant 1, and then the factors that are independent of it and of each other, by Gram and Schmidt's method.
fn orthonormal(factors: Vec<Vec<f64>>, weights: &[f64]) -> Vec<Vec<f64>> {
    let product =
        |one: &[f64], other: &[f64]| zip(weights, zip(one, other)).map(|(w, (a, b))| w * a * b).sum::<f64>();
    let mut basis = vec![vec![1.0; weights.len()]];
    for mut factor in factors {
        let size = product(&factor, &factor).sqrt();
        for known in &basis {
            let part = product(&factor, known);
            zip(&mut factor, known).for_each(|(value, known)| *value -= part * known);
        }
        let rest = product(&factor, &factor).sqrt();
        basis.extend((rest > TOLERANCE * size).then(|| factor.iter().map(|value| value / rest).collect()));
    }
    basis
}

/// Other weights with the same weighted sum of the columns, of which only an independent set are not zero.
fn basic_solution(mut columns: Vec<Vec<f64>>, mut weights: Vec<f64>) -> Vec<f64> {
    // As in the simplex method, the columns come to be expressed in a basis of them. This is its column for each row.
    let mut basis = vec![None; columns[0].len()];
    let enter = |columns: &mut [Vec<f64>], row: usize, column: usize| {
        let pivot = std::mem::take(&mut columns[column]);
        for other in columns.iter_mut().filter(|other| !other.is_empty()) {
            let factor = other[row] / pivot[row];
            zip(&mut *other, &pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
            other[row] = factor;
        }
    };
    for row in 0..basis.len() {
        let size = |&column: &usize| columns[column].get(row).map_or(0.0, |entry| entry.abs());
        let largest = (0..columns.len()).max_by(|one, other| size(one).total_cmp(&size(other)));
        basis[row] = largest.filter(|column| size(column) > DEPENDENT);
        basis[row].into_iter().for_each(|column| enter(&mut columns, row, column));
    }
    for column in 0..columns.len() {
        // Its weight moves to the basis, until it has none left or a column of the basis has none.
        let rows = || {
            zip(&basis, &columns[column])
                .enumerate()
                .filter_map(|(row, (own, &entry))| Some((row, (*own)?, entry)))
        };
        if columns[column].is_empty() {
            continue;
        }
        let limits =
            rows().filter(|own| own.2 < 0.0).map(|(row, own, entry)| (Some(row), weights[own] / -entry));
        let (leaving, moved) =
            limits.fold((None, weights[column]), |least, own| if own.1 < least.1 { own } else { least });
        rows().for_each(|(_, own, entry)| weights[own] = (weights[own] + moved * entry).max(0.0));
        weights[column] -= moved;
        if let Some(row) = leaving {
            basis[row].replace(column).into_iter().for_each(|own| weights[own] = 0.0);
            enter(&mut columns, row, column);
        }
        columns[column].clear();
    }
    weights
}

#[cfg(test)]
mod tests {
    use eldg_formula::testing::seeded;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn a_few_points_integrate_over_a_part_of_a_cell(radius in 0.05..0.7, shift in -0.4..0.4_f64, degree in 1..8_usize) {
            let place = |n: usize| (n as f64 + 0.5) / 60.0 - 0.5;
            let rule: Vec<_> = (0..3600).map(|n| [place(n % 60), place(n / 60), 1.0 / 3600.0]).collect();
            let inside = |&[x, y, _]: &[f64; 3]| f64::from((x - shift).hypot(y) < radius);
            let small = recombined(&rule, vec![rule.iter().map(inside).collect()], 2, degree).unwrap();
            prop_assert!(small.len() <= (degree + 1) * (degree + 2) && small.iter().all(|point| point[2] > 0.0));
            let integral = |rule: &[[f64; 3]]| {
                rule.iter().map(|at| at[2] * (2.0 + 3.0 * inside(at)) * (at[0] - 0.7 * at[1] + 0.2).powi(degree as i32)).sum::<f64>()
            };
            prop_assert!((integral(&small) - integral(&rule)).abs() < 1e-7);
        }
    }
}
