//! Norms and extremes from the sample points, which cost about as much as a step.

use eldg_mesh::{Field, Mesh, Quadrature};

#[derive(Clone, Copy)]
pub(crate) struct Integrals {
    pub(crate) l1: f64,
    pub(crate) square: f64,
    pub(crate) range: [f64; 2],
}

impl Integrals {
    pub(crate) fn of(mesh: &Mesh, field: &Field) -> Self {
        let none = Self { l1: 0.0, square: 0.0, range: [f64::INFINITY, f64::NEG_INFINITY] };
        let patches = mesh.map_patches(|patch| {
            let add = |Self { l1, square, range: [min, max] }, (u, weight): (f64, &f64)| Self {
                l1: l1 + u.abs() * weight,
                square: square + u * u * weight,
                range: [if u < min { u } else { min }, if u > max { u } else { max }],
            };
            patch.values(field).into_iter().zip(&patch.weight).fold(none, add)
        });
        patches.iter().fold(none, |sum, patch| Self {
            l1: sum.l1 + patch.l1,
            square: sum.square + patch.square,
            range: [sum.range[0].min(patch.range[0]), sum.range[1].max(patch.range[1])],
        })
    }
}
