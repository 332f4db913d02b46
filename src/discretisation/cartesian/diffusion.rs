//! The implicit solve for diffusion on a grid.

use std::iter::zip;

use eldg_kernels::diffusion::{Condition, Diffusion, Face, Stalled, Unusable};
use eldg_mesh::element::{gauss, legendre};
use eldg_mesh::{Boundary, Field, Grid, Measures, NO_RANGE, Side, joined};

use crate::discretisation::diffusion::{BoundaryData, DiffusionSolver};
use crate::discretisation::{Enters, Exchange, Numerics, Padding};

/// It is enough where only the size of the result matters.
const ROUGH_TOLERANCE: f64 = 1e-5;

#[derive(Clone)]
pub(super) struct GridDiffusion {
    grid: Grid,
    padding: Padding,
    solver: Diffusion,
    /// The errors of iterative solves add up to this fraction of all that diffusion changes. It is below the run's own.
    tolerance: f64,
    /// The part of a padded field that is in the domain.
    inside: Option<Field>,
}

impl GridDiffusion {
    pub(super) fn new(grid: &Grid, numerics: &Numerics, field: usize, padding: &Padding) -> Self {
        let (spec, degree) = (&numerics.fields[field], numerics.degree);
        let [in_x, in_y] = spec.max_diffusivity;
        Self {
            grid: grid.clone(),
            padding: padding.clone(),
            solver: Diffusion::new(grid, degree, &spec.terms.diffusion, in_x.max(in_y)),
            tolerance: grid.min_error(degree).min(numerics.tolerance.unwrap_or(1.0)).min(ROUGH_TOLERANCE),
            inside: (!padding.is_empty()).then(|| Field::zero(grid.layout(), degree)),
        }
    }

    /// The faces that are Dirichlet or have a given flux, with the Legendre modes of g on each.
    fn faces(&self, boundary: &BoundaryData) -> Vec<Face> {
        let rule = gauss(boundary.points_per_face);
        let basis: Vec<_> = rule
            .iter()
            .map(|&(node, weight)| {
                [0, 1, 2, 3].map(|p| if p < rule.len() { weight * legendre(p, node) } else { 0.0 })
            })
            .collect();
        let faces = zip(self.grid.faces(), zip(&boundary.conditions, boundary.given.chunks(rule.len())));
        let faces = zip(faces, &boundary.has_flux)
            .filter(|&((_, (&condition, _)), &has_flux)| has_flux || condition == Condition::Dirichlet);
        let face = |(((side, along), (&condition, values)), _): ((_, (_, &[f64])), _)| {
            // Subtracting the first value makes the projection of a constant exact.
            let mut given =
                [0, 1, 2, 3].map(|p| zip(&basis, values).map(|(phi, g)| phi[p] * (g - values[0])).sum());
            given[0] += values[0];
            Face { side, along, condition, given }
        };
        faces.map(face).collect()
    }
}

impl DiffusionSolver for GridDiffusion {
    fn set_time(&mut self, time: f64, enters: &Enters) -> Result<Vec<bool>, Unusable> {
        let grid = &self.grid;
        self.solver.set_time(grid, time)?;
        let of_side = |(side, kind)| {
            if kind == Boundary::Open { enters(grid, side) } else { vec![false; grid.cells_along(side)] }
        };
        Ok(grid.sides().flat_map(of_side).collect())
    }

    fn solve(
        &mut self,
        tau: f64,
        boundary: &BoundaryData,
        from: &Field,
        to: &mut Field,
    ) -> Result<Exchange, Stalled> {
        let (faces, Self { grid, padding, solver, tolerance, inside }) = (self.faces(boundary), self);
        to.copy_from(from);
        inside.iter_mut().for_each(|inside| padding.extract(from, inside));
        let solution = inside.as_mut().unwrap_or(to);
        let crossed = solver.solve(grid, tau, *tolerance, &faces, solution)?;
        // By the maximum principle, the values on the boundary bound what a given flux can add.
        let value = |&Face { side, along, condition, given }: &Face| {
            let ([i, j], [xi, eta]) = (grid.cell_beside(side, along), side.orient(side.outward() / 2.0, 0.0));
            if condition == Condition::Dirichlet { given[0] } else { solution.value((i, xi), (j, eta)) }
        };
        let boundary_range = faces.iter().map(value).fold(NO_RANGE, |range, value| joined(range, [value; 2]));
        inside.iter().for_each(|inside| padding.embed(inside, to));
        Ok(Exchange { boundary_range, ..Exchange::crossing(crossed) })
    }

    fn forget_guess(&mut self) {
        self.solver.forget_guess();
    }

    fn diffuse_error(
        &mut self,
        enters: &Enters,
        duration: f64,
        boundary: &BoundaryData,
        error: &mut Field,
    ) -> Option<()> {
        let absorbs = |&(side, kind): &(Side, Boundary)| {
            kind != Boundary::Open && !enters(&self.grid, side).contains(&true)
        };
        let sides: Vec<_> = self.grid.sides().filter(absorbs).map(|(side, _)| side).collect();
        let faces = self
            .faces(boundary)
            .into_iter()
            .filter(|face| face.condition != Condition::CLOSED && sides.contains(&face.side));
        let faces: Vec<_> = faces.map(Face::without_data).collect();
        self.forget_guess();
        self.solver.solve(&self.grid, duration, ROUGH_TOLERANCE, &faces, error).ok().map(drop)
    }
}
