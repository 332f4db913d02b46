//! A system of conservation laws, whose waves run at several speeds.

use eldg_kernels::systems::Problem;
use eldg_kernels::transport::{Batch, Velocity};
use eldg_mesh::{Grid, State};

use crate::problem::flow::Flow;

/// The mesh moves only if that shortens the fastest wave's relative speed by this factor, since it costs a projection.
const MIN_GAIN: f64 = 1.25;

#[derive(Clone)]
pub(crate) struct Hyperbolic {
    pub(crate) problem: Problem,
    /// For a gas or water, the density below which the velocity is not the momentum over the density.
    pub(crate) film: Option<f64>,
    /// The wave speeds of the present solution.
    pub(crate) flow: Flow,
    /// ELDG's mesh moves at the middle of the range of speeds, along a periodic direction.
    pub(crate) mesh_speeds: [f64; 2],
}

impl Hyperbolic {
    /// # Errors
    /// The centre of a cell whose mean is not admissible.
    pub(super) fn new(problem: Problem, film: Option<f64>, state: &State) -> Result<Self, [f64; 2]> {
        let mut own = Self { problem, film, flow: Flow::STILL, mesh_speeds: [0.0; 2] };
        own.set_speeds(own.speeds(state)?);
        Ok(own)
    }

    /// The slowest and the fastest wave in each direction, or else the centre of a cell whose mean is not admissible.
    pub(crate) fn speeds(&self, state: &State) -> Result<[[f64; 2]; 2], [f64; 2]> {
        self.problem.speeds(state).map_err(|cell| centre(&self.problem.grid, cell))
    }

    pub(super) fn set_speeds(&mut self, ranges: [[f64; 2]; 2]) {
        for (axis, [slowest, fastest]) in ranges.into_iter().enumerate() {
            let (speed, middle) = (fastest.max(-slowest), slowest.midpoint(fastest));
            let can_move = self.problem.grid.axis(axis).is_periodic() && self.problem.bed.is_none();
            self.mesh_speeds[axis] =
                if can_move && speed > MIN_GAIN * (fastest - middle) { middle } else { 0.0 };
            self.flow.speeds[axis] = speed;
            self.flow.relative_speeds[axis] = (speed - self.mesh_speeds[axis].abs()).max(0.0);
        }
    }
}

pub(super) fn centre(grid: &Grid, cell: [usize; 2]) -> [f64; 2] {
    grid.position(cell.map(|index| index as f64 + 0.5))
}

/// The mesh's velocity.
impl Velocity for Hyperbolic {
    fn evaluate(&self, _: f64, batch: Batch) {
        batch.a.fill(self.mesh_speeds[0]);
        batch.b.fill(self.mesh_speeds[1]);
    }
}
