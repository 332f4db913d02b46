//! An ideal fluid's vorticity ω. With ΔΦ = ω, the curl of the velocity (−Φ_y, Φₓ) is ω.

use super::model::typeset_in_plane;
use super::{Model, vortices};

pub(super) const MODEL: Model = vortices::model(
    &["euler"],
    |terms| typeset_in_plane('ω', vortices::VELOCITY, Some("ΔΦ = ω"), terms),
    |start| Ok(vortices::build(start, "vorticity", -1.0)),
);
