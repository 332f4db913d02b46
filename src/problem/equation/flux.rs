//! A flux of the solution alone, which can steepen it into shocks.

use eldg_kernels::conservation::Law;
use eldg_kernels::transport::{Batch, Velocity};

use crate::problem::flow::Flow;

#[derive(Clone)]
pub(crate) struct Flux {
    pub(crate) law: Law,
    /// The wave speeds of the present solution.
    pub(crate) flow: Flow,
}

impl Flux {
    pub(super) fn new(law: Law) -> Self {
        Self { flow: wave_speeds(&law), law }
    }
}

pub(super) fn wave_speeds(law: &Law) -> Flow {
    Flow { speeds: law.largest_speeds(false), relative_speeds: law.relative_speeds(), ..Flow::STILL }
}

/// The mesh's velocity in a short step. The wave velocity itself depends on the solution, and jumps at a shock.
impl Velocity for Flux {
    fn evaluate(&self, _: f64, batch: Batch) {
        let [a, b] = self.law.mesh_speeds();
        batch.a.fill(a);
        batch.b.fill(b);
    }
}
