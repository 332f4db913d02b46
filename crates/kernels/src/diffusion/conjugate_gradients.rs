//! Preconditioned conjugate gradients for A x = b, with A and the preconditioner M symmetric positive definite.

use eldg_mesh::lanes::{Buffer, WIDEST};

const MAX_ITERATIONS: usize = 2000;

/// The iteration did not converge. It would for a smaller τ.
#[derive(Debug)]
pub struct Stalled;

pub(super) trait Vector {
    fn dot(&self, other: &Self) -> f64;
    /// `self = own * self + factor * other`
    fn blend(&mut self, own: f64, factor: f64, other: &Self);
}

/// Improves `solution`, whose `residual` b − A x is given. The other two vectors are work space.
///
/// `precondition` writes z = M⁻¹ r, and `apply` writes A p. The iteration stops once r·z is at most the `threshold`,
/// which is chosen from the first x and z. Gives the last z.
pub(super) fn conjugate_gradients<'a, V: Vector>(
    solution: &mut V,
    [residual, direction, work]: [&'a mut V; 3],
    mut precondition: impl FnMut(&V, &mut V),
    mut apply: impl FnMut(&V, &mut V),
    threshold: impl FnOnce(&V, &V) -> f64,
) -> Result<&'a V, Stalled> {
    precondition(residual, direction);
    let mut square = residual.dot(direction);
    let threshold = threshold(solution, direction);
    // A value that is not finite is passed on, so that the caller's checks can name its cause.
    let is_done = |square: f64| square <= threshold || !square.is_finite();
    if is_done(square) {
        return Ok(direction);
    }
    for _ in 0..MAX_ITERATIONS {
        apply(direction, work);
        let length = square / work.dot(direction);
        solution.blend(1.0, length, direction);
        residual.blend(1.0, -length, work);
        precondition(residual, work);
        let last_square = std::mem::replace(&mut square, residual.dot(work));
        if is_done(square) {
            return Ok(work);
        }
        direction.blend(square / last_square, 1.0, work);
    }
    Err(Stalled)
}

impl Vector for Buffer {
    /// A separate sum for each lane lets it vectorise.
    fn dot(&self, other: &Self) -> f64 {
        let mut sums = [0.0; WIDEST];
        for (one, other) in self.as_chunks::<WIDEST>().0.iter().zip(other.as_chunks::<WIDEST>().0) {
            sums = std::array::from_fn(|lane| sums[lane] + one[lane] * other[lane]);
        }
        sums.iter().sum()
    }

    fn blend(&mut self, own: f64, factor: f64, other: &Self) {
        blend(self, own, factor, other);
    }
}

pub(super) fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

pub(super) fn blend(vector: &mut [f64], own: f64, factor: f64, other: &[f64]) {
    vector.iter_mut().zip(other).for_each(|(value, other)| *value = own * *value + factor * other);
}
