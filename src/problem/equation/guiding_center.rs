//! A magnetised plasma's charge density ρ, which drifts at (−Φ_y, Φₓ) across its own field, −ΔΦ = ρ.

use super::{Model, vortices};

pub(super) const MODEL: Model = vortices::model(
    &["guiding-center", "guiding-centre"],
    "ρ",
    |fields, symbol| vortices::typeset(fields, symbol, "-ΔΦ"),
    |starts| vortices::build(starts, "density", 1.0),
);
