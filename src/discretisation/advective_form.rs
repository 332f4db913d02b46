//! The advective form, u_t + a·∇u = 0. If a fluid of density ρ carries u, both ρ and ρu obey the conservative form.
//! With S the conservative step, and ρ = 1 at its start,
//!
//! ```text
//! uⁿ⁺¹ = S uⁿ / S 1
//! ```
//!
//! at the Gauss points. That preserves constants exactly, and needs no derivative of the velocity.

use eldg_kernels::transport::Tangled;
use eldg_mesh::lanes::Buffer;
use eldg_mesh::{Field, Mesh, Nodes};

use super::Padding;

/// Dividing by a smaller density would amplify errors too much, so the step is retried shorter.
const MIN_DENSITY: f64 = 0.05;

#[derive(Clone)]
pub(crate) struct Fluid {
    pub(crate) uniform: Field,
    /// S 1
    pub(crate) density: Field,
    nodes: Nodes,
    values: [Buffer; 2],
}

impl Fluid {
    pub(crate) fn new(mesh: &Mesh, degree: usize) -> Self {
        let density = Field::zero(mesh.layout(), degree);
        let mut uniform = density.clone();
        uniform.add_constant(1.0);
        let nodes = Nodes::new(&**mesh, degree, degree + 1);
        Self { uniform, density, values: [nodes.storage(), nodes.storage()], nodes }
    }

    /// Divides an advected field by the density. Returns the change of mass, ∫ u (1 − S 1), which is ∫∫ u ∇·a dt.
    pub(crate) fn divide(&mut self, padding: &Padding, field: &mut Field) -> Result<f64, Tangled> {
        let (Self { density, nodes, values: [values, densities], .. }, layout) = (self, field.layout);
        let mass_before = padding.mass(field);
        for j in 0..layout.rows {
            nodes.evaluate(field.row(j), values);
            nodes.evaluate(density.row(j), densities);
            let lines = values.chunks_exact_mut(nodes.stride).zip(densities.chunks_exact(nodes.stride));
            for (values, densities) in lines {
                // The density may vanish in the outermost ghost cells, which nothing reads.
                values
                    .iter_mut()
                    .zip(densities)
                    .for_each(|(value, density)| *value /= density.max(MIN_DENSITY));

                if !densities[padding.inside_row(j)].iter().all(|&density| density >= MIN_DENSITY) {
                    return Err(Tangled);
                }
            }
            let mut row = field.row_mut(j);
            nodes.project(values, &mut row);
            layout.close(&mut row);
        }
        Ok(padding.mass(field) - mass_before)
    }
}
