//! A magnetised plasma's charge density ρ, which drifts at (−Φ_y, Φₓ) across its own field, −ΔΦ = ρ.

use super::model::typeset_in_plane;
use super::{Model, vortices};

pub(super) const MODEL: Model = vortices::model(
    &["guiding-center", "guiding-centre"],
    |terms| typeset_in_plane('ρ', vortices::VELOCITY, Some("-ΔΦ = ρ"), terms),
    |start| Ok(vortices::build(start, "density", 1.0)),
);
