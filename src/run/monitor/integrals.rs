//! Norms and extremes from the sample points, which cost about as much as a step.

use eldg_mesh::{Field, Mesh, Quadrature};

pub(crate) struct Integrals {
    pub(crate) l1: f64,
    pub(crate) square: f64,
    pub(crate) range: [f64; 2],
}

impl Integrals {
    pub(crate) fn of(mesh: &Mesh, field: &Field) -> Self {
        let patches = mesh.map_patches(|patch| {
            let values = patch.values(field);
            let u = || values.iter().copied();
            Self {
                l1: patch.integral(u().map(f64::abs)),
                square: patch.integral(u().map(|u| u * u)),
                range: [u().fold(f64::INFINITY, f64::min), u().fold(f64::NEG_INFINITY, f64::max)],
            }
        });
        let none = Self { l1: 0.0, square: 0.0, range: [f64::INFINITY, f64::NEG_INFINITY] };
        patches.iter().fold(none, |sum, patch| Self {
            l1: sum.l1 + patch.l1,
            square: sum.square + patch.square,
            range: [sum.range[0].min(patch.range[0]), sum.range[1].max(patch.range[1])],
        })
    }
}
