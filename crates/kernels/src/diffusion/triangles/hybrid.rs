//! The hybridised interior penalty form of −∇·(ν ∇u), with projected jumps (Lehrenfeld and Schöberl, 2016).
//!
//! Each interior edge has its own polynomial λ, of one degree less than u. A cell meets only the λ of its edges:
//!
//! ```text
//! ∫ ν ∇u·∇v + ∮ α (Πu − λ)(Πv − μ) − ν ∂ₙu (Πv − μ) − ν ∂ₙv (Πu − λ)
//! ```
//!
//! Π projects on the polynomials of λ. So u can be eliminated cell by cell, which leaves a sparse system for λ alone.
//! At degree 2 its factor is a fifth of the size of that for u.

use std::iter::zip;

use eldg_formula::Program;
use eldg_mesh::element::triangle::Modal;
use eldg_mesh::element::{gauss, legendre, mode_count};
use eldg_mesh::{CellEdge, EdgePoint, Triangles, parallel};

use super::forms::{BoundaryForm, CellForm, Rule};
use crate::diffusion::Unusable;

/// The number of modes of λ on an edge, for a solution of degree `N` − 1.
pub(super) const fn edge_modes(n: usize) -> usize {
    if n > 1 { n - 1 } else { 1 }
}

/// The form at one time. Each list has the cells in turn.
pub(super) struct HybridForm {
    /// The terms in u and v, by rows. Those of the boundary are left to `boundary_forms`.
    pub(super) interior: Vec<f64>,
    /// For each edge and each mode of its λ, the terms in that mode and each mode of v.
    pub(super) coupling: Vec<f64>,
    /// For each edge, the term in λ and μ, which is the same for each mode.
    pub(super) penalties: Vec<[f64; 3]>,
    pub(super) boundary_forms: Vec<BoundaryForm>,
}

impl HybridForm {
    pub(super) fn new(
        triangles: &Triangles,
        degree: usize,
        diffusivity: &Program,
        time: f64,
    ) -> Result<Self, Unusable> {
        /// The cells of one thread's task.
        const BATCH: usize = 256;
        let (rule, cells) = (Rule::new(degree, degree + 2), Vec::from_iter(0..triangles.count()));
        let of_batch = |cells: &&[usize]| {
            let point =
                |cell: usize, &[xi, eta, _]: &[f64; 3]| triangles.frames[cell].point([xi, eta]).into();
            let (x, y): (Vec<_>, Vec<_>) =
                cells.iter().flat_map(|&cell| rule.points.iter().map(move |at| point(cell, at))).unzip();
            let [mut in_x, mut in_y] = [x.clone(), x.clone()];
            diffusivity.evaluate(time, &x, &y, &mut [&mut in_x, &mut in_y]);
            if let Some(n) = (0..x.len()).find(|&n| !(in_x[n] + in_y[n]).is_finite()) {
                return Err(Unusable([x[n], y[n], time]));
            }
            // A cell may reach a little beyond the shape, where ν need not be positive.
            let nu: Vec<_> = zip(in_x, in_y).map(|(in_x, in_y)| [in_x.max(0.0), in_y.max(0.0)]).collect();
            let (mut part, mut on_boundary) = (Self::empty(), Vec::new());
            for (&cell, nu) in zip(*cells, nu.chunks(rule.points.len())) {
                let (form, stiffness) = CellForm::new(triangles, cell, &rule, nu);
                part.add_cell(triangles, degree, cell, &form, stiffness);
                on_boundary.extend(
                    triangles.boundary_edges_of(cell).map(|edge| (edge, form.on_boundary(triangles, edge))),
                );
            }
            Ok((part, on_boundary))
        };
        let (mut whole, mut boundary_forms) =
            (Self::empty(), Vec::from_iter(triangles.boundary_edges.iter().map(|_| None)));
        for result in parallel::map(&cells.chunks(BATCH).collect::<Vec<_>>(), of_batch) {
            let (part, on_boundary) = result?;
            whole.interior.extend(part.interior);
            whole.coupling.extend(part.coupling);
            whole.penalties.extend(part.penalties);
            on_boundary.into_iter().for_each(|(edge, form)| boundary_forms[edge] = Some(form));
        }
        Ok(Self { boundary_forms: boundary_forms.into_iter().flatten().collect(), ..whole })
    }

    fn empty() -> Self {
        Self { interior: Vec::new(), coupling: Vec::new(), penalties: Vec::new(), boundary_forms: Vec::new() }
    }

    fn add_cell(
        &mut self,
        triangles: &Triangles,
        degree: usize,
        cell: usize,
        form: &CellForm,
        mut block: Vec<Modal>,
    ) {
        let (modes, count, mut penalties) = (mode_count(degree + 1), edge_modes(degree + 1), [0.0; 3]);
        for (edge, edge_penalty) in penalties.iter_mut().enumerate() {
            let own = CellEdge { cell, edge };
            let Some(other) = triangles.opposite(own) else {
                self.coupling.resize(self.coupling.len() + count * modes, 0.0);
                continue;
            };
            // Two penalties in series make half of one.
            let penalty = 2.0 * form.diffusivity * form.penalty(triangles, &[own, other]);
            // For each mode of λ, that mode of the value and of the flux of each of the cell's modes.
            let (mut moments, mut length) = ([[Modal::default(); 2]; 3], 0.0);
            for (at @ EdgePoint { weight: part, .. }, &(node, weight)) in
                zip(triangles.edge_rule(own, degree + 1), gauss(degree + 1))
            {
                // The two cells run along their edge in opposite directions.
                let (trace, node) = (form.trace(at), if cell < other.cell { node } else { -node });
                for (l, [values, fluxes]) in moments[..count].iter_mut().enumerate() {
                    let factor = weight * legendre(l, node);
                    zip(values, trace.values).for_each(|(sum, value)| *sum += factor * value);
                    zip(fluxes, trace.fluxes).for_each(|(sum, flux)| *sum += factor * flux);
                }
                length += part;
            }
            for [values, fluxes] in &moments[..count] {
                let coupling: Modal = std::array::from_fn(|m| length * (fluxes[m] - penalty * values[m]));
                for (m, row) in block.iter_mut().enumerate() {
                    (0..modes)
                        .for_each(|n| row[n] -= coupling[m] * values[n] + length * values[m] * fluxes[n]);
                }
                self.coupling.extend(&coupling[..modes]);
            }
            *edge_penalty = length * penalty;
        }
        block.iter().for_each(|row| self.interior.extend(&row[..modes]));
        self.penalties.push(penalties);
    }
}
