//! When ELDG leaves its mesh at rest, and so becomes RKDG. It does so only with automatic steps.

use eldg_kernels::transport::Method;

use super::step_size::{MAX_ROTATION, SAFETY};
use crate::discretisation;
use crate::discretisation::Numerics;
use crate::problem::equation::System;
use crate::problem::flow::Flow;
use crate::problem::scenario::Cfl;

impl Numerics {
    /// A copy with the mesh at rest. `None` if the user has fixed the mesh's velocity or the CFL number.
    pub(super) fn at_rest(&self) -> Option<Self> {
        let is_free = matches!(self.method, Method::Eldg { .. })
            && self.mesh_velocity.is_none()
            && self.cfl == Cfl::Auto;
        is_free.then(|| {
            let mut resting = self.clone();
            resting.method = Method::Rkdg;
            resting
        })
    }

    /// Whether the vorticity keeps a step below RKDG's limit. Moving the mesh would then save no time, and would only
    /// add the remap's errors.
    pub(super) fn is_limited_by_vorticity(&self, flow: &Flow) -> bool {
        MAX_ROTATION < SAFETY * self.eulerian_step(flow) * flow.vorticity
    }
}

/// Keeps the mesh at rest for the whole run if it cannot follow the flow. Returns a warning that says so.
pub(crate) fn rest_in_unfollowable_flow(numerics: &mut Numerics, system: &dyn System) -> Option<String> {
    let cause = discretisation::of(&numerics.mesh)
        .unfollowable_flow(numerics, system)
        .filter(|_| numerics.method != Method::Rkdg)?;
    let Some(resting) = numerics.at_rest() else {
        return Some(format!("{cause}. Long steps can give wrong values there, so set `cfl` to `auto`."));
    };
    *numerics = resting;
    Some(format!("{cause}. Long steps could be wrong there, so the run takes RKDG's short ones."))
}
