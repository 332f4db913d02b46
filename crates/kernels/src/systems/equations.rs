//! What a solver needs to know of a system.

use super::batch::Batch;
use super::characteristic::Eigenvectors;

/// One direction of a mesh that moves along it at a constant speed.
#[derive(Clone, Copy)]
pub struct Direction {
    pub(super) axis: usize,
    pub(super) mesh_speed: f64,
}

/// Each method works through a batch of states.
pub trait Equations: Send + Sync {
    /// The number of conserved quantities.
    fn count(&self) -> usize;

    /// Writes the flux relative to the mesh, f(U) − w U.
    fn flux(&self, direction: Direction, states: &Batch, fluxes: &mut Batch);

    /// Writes the slowest and the fastest wave's speed, to the two lines after those of a flux. They are NaN for a state
    /// that is not admissible, such as one of negative pressure.
    fn speeds(&self, axis: usize, states: &Batch, speeds: &mut Batch);

    /// Returns `false` if they are not known.
    fn eigenvectors(&self, _axis: usize, _states: &Batch, _vectors: &mut Eigenvectors) -> bool {
        false
    }

    /// Writes each cell's largest θ ≤ 1 for which mean + θ (point − mean) is safely admissible at all its points. Each
    /// batch of `points` has one point of every cell.
    fn limit_fractions(&self, _means: &Batch, _points: &[Batch], fractions: &mut [f64]) {
        fractions.fill(1.0);
    }

    /// Writes the HLLC flux. Returns `false` if the system has no such solver.
    fn hllc(&self, _direction: Direction, _states: &[Batch; 2], _fluxes: &mut Batch) -> bool {
        false
    }
}

/// The lines of a fluid's momentum across a face and along it. In 1D the latter is a batch's line of zeros.
pub(super) fn momentum_lines(dimensions: usize, count: usize, axis: usize) -> [usize; 2] {
    [1 + axis, if dimensions == 2 { 2 - axis } else { count + 2 }]
}
