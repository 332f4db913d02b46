//! (1 + τ A) u = f in 2D, for a constant ν.
//!
//! The solve is direct as long as each side is Dirichlet everywhere or nowhere, and no flux depends on u. Call that
//! operator M. Any other face adds a load λ that depends on u, and conjugate gradients find those, with M as the
//! preconditioner. Every iterate solves M u = f + λ exactly, so the mass that came in is known to rounding whenever the
//! iteration stops.

use eldg_mesh::{Field, Grid, SideAmounts};

use super::conjugate_gradients::{Stalled, Vector, blend, conjugate_gradients, dot};
use super::face::{Condition, Face, Pairs, dirichlet_sides};
use super::plane::{Operator, Plane};

/// The error that the iteration for the faces leaves, as a fraction of the solution.
const TOLERANCE: f64 = 1e-8;

#[derive(Clone)]
pub(super) struct Uniform {
    nu: [f64; 2],
    direct: Plane,
    /// Work space, allocated when a load first depends on u.
    response: Option<Field>,
}

impl Uniform {
    pub(super) fn new(mesh: &Grid, degree: usize, nu: [f64; 2]) -> Self {
        Self { nu, direct: Plane::new(mesh, degree), response: None }
    }

    /// Replaces f by u, and gives the mass that came in through the faces.
    pub(super) fn solve(
        &mut self,
        mesh: &Grid,
        tau: f64,
        faces: &[Face],
        field: &mut Field,
    ) -> Result<SideAmounts, Stalled> {
        // The transforms scale the mean by the same rounding error at every solve, and that would add up in the mass.
        let mean = field.average(|mean| mean);
        field.add_constant(-mean);
        let (is_dirichlet, nu, degree) = (dirichlet_sides(mesh, faces), self.nu, field.degree);
        let (direct, others): (Vec<Face>, Vec<Face>) =
            faces.iter().map(|face| face.minus(mean)).partition(|face| {
                is_dirichlet[face.side.direction][usize::from(face.side.is_high)]
                    || face.condition == Condition::CLOSED
            });
        for face in &direct {
            face.add_load(mesh, &face.load(mesh, degree, tau, nu, Pairs::default()), field);
        }
        let (operator, mut mass) =
            (Operator { shift: 1.0, tau: nu.map(|nu| tau * nu), is_dirichlet }, SideAmounts::ZERO);
        if !others.is_empty() {
            for (face, load) in others.iter().zip(self.find_loads(mesh, tau, operator, &others, field)?) {
                face.add_load(mesh, &load, field);
                mass[face.side.index()] += face.mass(mesh, &load);
            }
        }
        self.direct.solve(operator, field);
        for face in &direct {
            mass[face.side.index()] +=
                face.mass(mesh, &face.load(mesh, degree, tau, nu, face.trace(mesh, field)));
        }
        field.add_constant(mean);
        Ok(mass)
    }

    /// λ for each face.
    fn find_loads(
        &mut self,
        mesh: &Grid,
        tau: f64,
        operator: Operator,
        faces: &[Face],
        right_hand_side: &Field,
    ) -> Result<Vec<Pairs>, Stalled> {
        let (degree, nu) = (right_hand_side.degree, self.nu);
        let mut solve = |field: &mut Field| self.direct.solve(operator, field);
        let field = self.response.get_or_insert_with(|| right_hand_side.clone());
        field.copy_from(right_hand_side);
        solve(field);
        let loads =
            faces.iter().map(|face| face.load(mesh, degree, tau, nu, face.trace(mesh, field))).collect();
        let means = (0..mesh.y.cells).flat_map(|j| &field.row(j).line(0)[..mesh.x.cells]).copied();
        // About the value that each face drives the solution to.
        let driven = faces.iter().map(|face| match face.condition {
            Condition::Dirichlet => face.given[0],
            Condition::Robin { transfer } => {
                face.given[0] / (transfer + (nu[face.side.direction] / tau).sqrt())
            }
        });
        let size = means.chain(driven).map(|value| value * value).sum::<f64>();
        let threshold = |_: &OnFaces, _: &OnFaces| TOLERANCE.powi(2) * size;

        let zero = vec![Pairs::default(); faces.len()];
        let zero = OnFaces { loads: zero.clone(), traces: zero };
        let [mut solution, mut direction, mut work] = [(); 3].map(|()| zero.clone());
        let precondition = |residual: &OnFaces, result: &mut OnFaces| {
            field.clear();
            faces.iter().zip(&residual.loads).for_each(|(face, load)| face.add_load(mesh, load, field));
            solve(field);
            faces.iter().zip(&mut result.traces).for_each(|(face, trace)| *trace = face.trace(mesh, field));
            result.loads.copy_from_slice(&residual.loads);
        };
        let apply = |direction: &OnFaces, image: &mut OnFaces| {
            for (n, face) in faces.iter().enumerate() {
                image.loads[n] = face.without_data().load(mesh, degree, tau, nu, direction.traces[n]);
            }
            blend(flat_mut(&mut image.loads), -1.0, 1.0, flat(&direction.loads));
        };
        let vectors = [&mut OnFaces { loads, ..zero }, &mut direction, &mut work];
        conjugate_gradients(&mut solution, vectors, precondition, apply, threshold)?;
        Ok(solution.loads)
    }
}

/// A field v for which M v is a load on the faces, kept as that load and the traces of v. A residual has only a load.
#[derive(Clone)]
struct OnFaces {
    loads: Vec<Pairs>,
    traces: Vec<Pairs>,
}

impl Vector for OnFaces {
    /// This load, tested with the other field.
    fn dot(&self, other: &Self) -> f64 {
        dot(flat(&self.loads), flat(&other.traces))
    }

    fn blend(&mut self, own: f64, factor: f64, other: &Self) {
        blend(flat_mut(&mut self.loads), own, factor, flat(&other.loads));
        blend(flat_mut(&mut self.traces), own, factor, flat(&other.traces));
    }
}

fn flat(pairs: &[Pairs]) -> &[f64] {
    pairs.as_flattened().as_flattened()
}

fn flat_mut(pairs: &mut [Pairs]) -> &mut [f64] {
    pairs.as_flattened_mut().as_flattened_mut()
}
