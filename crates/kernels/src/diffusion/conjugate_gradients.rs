//! Preconditioned conjugate gradients for A x = b, with A and the preconditioner M symmetric positive definite.

use eldg_mesh::Field;

/// The error that an iteration on a grid leaves, as a fraction of the solution.
pub(super) const TOLERANCE: f64 = 1e-8;
pub(super) const MAX_ITERATIONS: usize = 2000;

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
/// which is chosen from the first x, z and r·z.
pub(super) fn conjugate_gradients<V: Vector>(
    solution: &mut V,
    [residual, direction, work]: [&mut V; 3],
    mut precondition: impl FnMut(&V, &mut V),
    mut apply: impl FnMut(&V, &mut V),
    threshold: impl FnOnce(&V, &V, f64) -> f64,
    max_iterations: usize,
) -> Result<(), Stalled> {
    precondition(residual, direction);
    let mut square = residual.dot(direction);
    let threshold = threshold(solution, direction, square);
    // A value that is not finite is passed on, so that the caller's checks can name its cause.
    let is_done = |square: f64| square <= threshold || !square.is_finite();
    for _ in 0..max_iterations {
        if is_done(square) {
            break;
        }
        apply(direction, work);
        let length = square / work.dot(direction);
        solution.blend(1.0, length, direction);
        residual.blend(1.0, -length, work);
        precondition(residual, work);
        let last_square = std::mem::replace(&mut square, residual.dot(work));
        if !is_done(square) {
            direction.blend(square / last_square, 1.0, work);
        }
    }
    if is_done(square) { Ok(()) } else { Err(Stalled) }
}

impl Vector for Field {
    fn dot(&self, other: &Self) -> f64 {
        Field::dot(self, other)
    }

    fn blend(&mut self, own: f64, factor: f64, other: &Self) {
        Field::blend(self, own, factor, other);
    }
}

impl Vector for Vec<f64> {
    fn dot(&self, other: &Self) -> f64 {
        dot(self, other)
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
