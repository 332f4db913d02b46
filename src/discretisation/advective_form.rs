//! The advective form, u_t + a·∇u = 0. If a fluid of density ρ carries u, both ρ and ρu obey the conservative form.
//! With S the conservative step, and ρ = 1 at its start,
//!
//! ```text
//! uⁿ⁺¹ = S uⁿ / S 1
//! ```
//!
//! at the Gauss points. That preserves constants exactly, and needs no derivative of the velocity.
//!
//! A field that drives an incompressible flow, as a temperature T does, is advected in this way too. The computed
//! velocity has a small divergence at the scale of a cell, where the conservative form adds −T ∇·a to T. The buoyancy of
//! that error drives more such flow, and the two grow at a rate of about √(|T| / Δx), even in a stable stratification.

use eldg_formula::{Formula, Variable};
use eldg_kernels::transport::Tangled;
use eldg_mesh::lanes::Buffer;
use eldg_mesh::{Field, Mesh, Nodes};

use super::{Numerics, Padding};
use crate::problem::equation::Form;

/// Dividing by a smaller density would amplify errors too much, so the step is retried shorter.
const MIN_DENSITY: f64 = 0.05;

#[derive(Clone)]
pub(crate) struct Fluid {
    pub(crate) uniform: Field,
    /// S 1
    pub(crate) density: Field,
    /// The flow is incompressible. Its main field is left alone, and the others keep their mass.
    pub(crate) is_incompressible: bool,
    nodes: Nodes,
    values: [Buffer; 2],
}

impl Fluid {
    /// `None` if no field needs one.
    pub(crate) fn new(numerics: &Numerics, mesh: &Mesh, is_induced: bool) -> Option<Self> {
        let (main, degree) = (&numerics.main().terms, numerics.degree);
        let is_further = |variable| matches!(variable, Variable::Field(1..) | Variable::Slope(1.., _));
        let is_incompressible = is_induced && main.source.iter().flat_map(Formula::variables).any(is_further);
        if main.form != Form::Advective && !is_incompressible {
            return None;
        }
        let density = Field::zero(mesh.layout(), degree);
        let mut uniform = density.clone();
        uniform.add_constant(1.0);
        let nodes = Nodes::new(&**mesh, degree, degree + 1);
        Some(Self { uniform, density, is_incompressible, values: [nodes.storage(), nodes.storage()], nodes })
    }

    /// Divides an advected field by the density. Returns the change of mass, ∫ u (1 − S 1), which is ∫∫ u ∇·a dt.
    pub(crate) fn divide(&mut self, padding: &Padding, field: &mut Field) -> Result<f64, Tangled> {
        let (Self { density, nodes, values: [values, densities], .. }, layout) = (&mut *self, field.layout);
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
        let produced = padding.mass(field) - mass_before;
        if !self.is_incompressible {
            return Ok(produced);
        }
        restore_mass(padding, field, produced);
        Ok(0.0)
    }
}

/// Takes an `excess` of mass from the cells in proportion to |mean|, so that those that are zero stay so.
fn restore_mass(padding: &Padding, field: &mut Field, excess: f64) {
    let (layout, amount) = (field.layout, padding.integral(field, 0..1, f64::abs));
    for j in (0..layout.rows).filter(|_| amount > 0.0) {
        let mut row = field.row_mut(j);
        row.line(0)[..layout.cells_in_row(j)]
            .iter_mut()
            .for_each(|mean| *mean -= excess / amount * mean.abs());
        layout.close(&mut row);
    }
}
