//! Many small linear systems with the matrix 1 − τ J, solved side by side. Each list holds one entry of every system.

use std::iter::zip;

/// The sources grow too fast for the stage's length.
pub struct Growth;

/// The largest τ ∂s/∂u. At 1 the stage has no solution; here a step's growth is still right to 0.2%.
const MAX_GROWTH: f64 = 0.25;

/// Gaussian elimination, which turns `right` into the solution. The matrix is by rows. Each pivot is 1 − τ times a
/// growth rate, so a small one inside the domain is an error.
#[inline(always)]
pub(super) fn eliminate(
    matrix: &mut [Vec<f64>],
    right: &mut [Vec<f64>],
    scratch: &mut [f64],
    inside: &[f64],
) -> Result<(), Growth> {
    let count = right.len();
    for r in 0..count {
        if range_inside(&matrix[r * count + r], inside)[0] < 1.0 - MAX_GROWTH {
            return Err(Growth);
        }
        for pivot in &mut matrix[r * count + r] {
            *pivot = 1.0 / pivot.max(1.0 - 2.0 * MAX_GROWTH);
        }
        for below in r + 1..count {
            for (factor, (entry, inverse)) in
                zip(&mut *scratch, zip(&matrix[below * count + r], &matrix[r * count + r]))
            {
                *factor = entry * inverse;
            }
            for c in r + 1..count {
                subtract_product(matrix, [below * count + c, r * count + c], scratch);
            }
            subtract_product(right, [below, r], scratch);
        }
    }
    for r in (0..count).rev() {
        for c in r + 1..count {
            subtract_product(right, [r, c], &matrix[r * count + c]);
        }
        zip(&mut right[r], &matrix[r * count + r]).for_each(|(value, inverse)| *value *= inverse);
    }
    Ok(())
}

/// `lists[to] -= lists[from] * factors`
#[inline(always)]
fn subtract_product(lists: &mut [Vec<f64>], [to, from]: [usize; 2], factors: &[f64]) {
    let [to, from] = lists.get_disjoint_mut([to, from]).expect("they are different rows");
    for (to, (from, factor)) in zip(to, zip(&*from, factors)) {
        *to -= from * factor;
    }
}

/// The smallest and the largest value in the domain.
#[inline(always)]
pub(super) fn range_inside(values: &[f64], inside: &[f64]) -> [f64; 2] {
    const LANES: usize = eldg_mesh::lanes::WIDEST;
    let (mut min, mut max) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    for (values, inside) in zip(values.as_chunks::<LANES>().0, inside.as_chunks::<LANES>().0) {
        for n in 0..LANES {
            min[n] = if (inside[n] > 0.0) & (values[n] < min[n]) { values[n] } else { min[n] };
            max[n] = if (inside[n] > 0.0) & (values[n] > max[n]) { values[n] } else { max[n] };
        }
    }
    [min.into_iter().fold(f64::INFINITY, f64::min), max.into_iter().fold(f64::NEG_INFINITY, f64::max)]
}
