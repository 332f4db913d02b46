//! (1 + τ A) u = f in 2D, for a ν that varies, by conjugate gradients. A is the sum of the operators of `chain` along
//! the lines of Gauss points in both directions.
//!
//! The preconditioner is the direct solve with the largest ν. Where ν is smaller, that damps short waves too much, so
//! Jacobi's method adds what is lacking. The number of iterations then stays bounded however small ν becomes.

use eldg_mesh::element::{Modes, basis, gauss};
use eldg_mesh::{Field, GaussLine, Geometry, Grid, Sweeper};

use super::chain::{Chain, End};
use super::conjugate_gradients::{MAX_ITERATIONS, Stalled, TOLERANCE, conjugate_gradients};
use super::face::{Condition, Face, dirichlet_sides};
use super::medium::Medium;
use super::plane::{Operator, Plane};
use super::stencil::diagonal;

#[derive(Clone)]
pub(super) struct Varying {
    direct: Plane,
    sweeper: Sweeper<Vec<Modes>>,
    /// The residual, the search direction, its image, the factors of Jacobi's part, and the term in y of an image.
    vectors: [Field; 5],
    /// The last solution, and whether the next solve is to start from it.
    last: Field,
    pub(super) is_warm: bool,
}

/// For each direction and line, its two ends.
type Ends = [Vec<[End; 2]>; 2];

impl Varying {
    pub(super) fn new(mesh: &Grid, degree: usize) -> Self {
        let [last, vectors @ ..] = [(); 6].map(|()| Field::zero(mesh.layout(), degree));
        let (direct, sweeper) = (Plane::new(mesh, degree), Sweeper::new(mesh, degree));
        Self { direct, sweeper, vectors, last, is_warm: false }
    }

    /// Replaces f by u, and gives the mass that came in through the faces.
    pub(super) fn solve(
        &mut self,
        mesh: &Grid,
        medium: &Medium,
        tau: f64,
        faces: &[Face],
        u: &mut Field,
    ) -> Result<f64, Stalled> {
        let Self { direct, sweeper, vectors: [residual, direction, image, jacobi, in_y], last, is_warm } =
            self;
        let (degree, is_dirichlet) = (u.degree, dirichlet_sides(mesh, faces));
        let largest = [0, 1].map(|c| tau * medium.means[c].iter().flatten().copied().fold(0.0, f64::max));
        set_jacobi(mesh, medium, tau, largest, jacobi);
        // Writes τ A u, and gives the mass that comes in.
        let mut apply = |ends: &Ends, u: &Field, result: &mut Field| {
            let mut along = |c: usize, result: &mut Field| {
                let (spacing, is_periodic) = (mesh.axis(c).spacing(), mesh.axis(c).is_periodic());
                result.copy_from(u);
                sweeper.sweep(mesh, c, result, &|u, _, GaussLine { index, .. }, cells| {
                    u.clear();
                    u.extend_from_slice(cells);
                    let ends = (!is_periodic).then(|| ends[c][index]);
                    let inflow = Chain { cells: &medium.lines[c][index], degree, ends }.apply(u, cells);
                    cells.as_flattened_mut().iter_mut().for_each(|mode| *mode *= tau / spacing);
                    tau / spacing * inflow
                })
            };
            let entered = along(0, result) + along(1, in_y);
            result.blend(1.0, 1.0, in_y);
            entered
        };
        let with_data = ends(mesh, degree, faces.iter().copied());
        let without_data = ends(mesh, degree, faces.iter().map(|face| face.without_data()));
        let mean_before = u.average(|mean| mean);

        residual.copy_from(u);
        if std::mem::take(is_warm) {
            u.copy_from(last);
        }
        apply(&with_data, u, image);
        residual.blend(1.0, -1.0, u);
        residual.blend(1.0, -1.0, image);
        let precondition = |residual: &Field, result: &mut Field| {
            direct.solve(Operator { shift: 1.0, tau: largest, is_dirichlet }, Some(residual), result);
            result.add_product(jacobi, residual);
        };
        let operator = |direction: &Field, image: &mut Field| {
            apply(&without_data, direction, image);
            image.blend(1.0, 1.0, direction);
        };
        let threshold = |u: &Field, change: &Field, _| TOLERANCE.powi(2) * (u.dot(u) + change.dot(change));
        let vectors = [residual, direction, image];
        conjugate_gradients(u, vectors, precondition, operator, threshold, MAX_ITERATIONS)?;
        // The iteration leaves the mass a little wrong. Adding a constant corrects it.
        let entered = apply(&with_data, u, image);
        let missing = mean_before + entered / mesh.area() - u.average(|mean| mean);
        #[cfg(test)]
        super::tests::RESTORED.set(missing);
        direction.clear();
        direction.add_constant(1.0);
        let per_unit = apply(&without_data, direction, image);
        let constant = missing / (1.0 - per_unit / mesh.area());
        u.add_constant(constant);
        last.copy_from(u);
        *is_warm = true;
        Ok(entered + constant * per_unit)
    }
}

fn ends(mesh: &Grid, degree: usize, faces: impl Iterator<Item = Face>) -> Ends {
    let mut ends = [0, 1].map(|c| vec![[(Condition::CLOSED, 0.0); 2]; mesh.axis(1 - c).cells * (degree + 1)]);
    for Face { side, along, condition, given } in faces {
        for (node, &(place, _)) in gauss(degree + 1).iter().enumerate() {
            let g = (0..=degree).map(|p| given[p] * basis(place)[p]).sum();
            ends[side.direction][along * (degree + 1) + node][usize::from(side.is_high)] = (condition, g);
        }
    }
    ends
}

/// 1 / D for each cell's own ν, minus 1 / D for the largest. D approximates the diagonal of 1 + τ A.
fn set_jacobi(mesh: &Grid, medium: &Medium, tau: f64, largest: [f64; 2], jacobi: &mut Field) {
    let (degree, modes) = (jacobi.degree, jacobi.modes.clone());
    let scales = [mesh.x, mesh.y].map(|axis| axis.spacing().powi(-2));
    for j in 0..mesh.y.cells {
        let mut row = jacobi.row_mut(j);
        for i in 0..mesh.x.cells {
            let own = [(0, j, i), (1, i, j)].map(|(c, across, along)| {
                let lines = &medium.means[c][across * (degree + 1)..][..=degree];
                tau * lines.iter().map(|line| line[along]).fold(0.0, f64::max)
            });
            for (m, degrees) in modes.iter().enumerate() {
                let inverse = |nu: [f64; 2]| {
                    (1.0 + (0..2).map(|c| nu[c] * scales[c] * diagonal(degree, degrees[c])).sum::<f64>())
                        .recip()
                };
                row.line(m)[i] = inverse(own) - inverse(largest);
            }
        }
        mesh.x.close(&mut row);
    }
}
