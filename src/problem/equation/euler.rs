//! An ideal fluid's vorticity ω. With ΔΦ = ω, the curl of the velocity (−Φ_y, Φₓ) is ω.

use super::{Model, vortices};

pub(super) const MODEL: Model = vortices::model(
    &["euler"],
    "ω",
    |fields, symbol| vortices::typeset(fields, symbol, "ΔΦ"),
    |starts| vortices::build(starts, "vorticity", -1.0),
);
