//! (1 + τ A) u = f in 2D, for a constant ν.
//!
//! The solve is direct as long as each side holds a value everywhere or nowhere, and no flux depends on u. Call that
//! operator M. Any other face adds a load λ that depends on u, and conjugate gradients find those, with M as the
//! preconditioner. Every iterate solves M u = f + λ exactly, so the mass that came in is known to rounding whenever the
//! iteration stops.

use eldg_mesh::{Field, Grid};

use super::face::{Condition, Face, MAX_ITERATIONS, Pairs, Stalled, TOLERANCE, held_sides};
use super::line::dot;
use super::plane::Plane;

#[derive(Clone)]
pub(super) struct Uniform {
    nu: [f64; 2],
    direct: Plane,
    /// Made when a load first depends on u.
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
    ) -> Result<f64, Stalled> {
        // The transforms scale the mean by the same rounding error at every solve, and that would add up in the mass.
        let mean = field.average(|mean| mean);
        field.add_constant(-mean);
        let (is_held, scales, degree) = (held_sides(mesh, faces), (tau, self.nu), field.degree);
        let (direct, others): (Vec<Face>, Vec<Face>) =
            faces.iter().map(|face| face.less(mean)).partition(|face| {
                is_held[face.side.direction][usize::from(face.side.is_high)]
                    || face.condition == Condition::CLOSED
            });
        for face in &direct {
            face.add_load(mesh, &face.load(mesh, degree, scales, Pairs::default()), field);
        }
        let mut mass = 0.0;
        if !others.is_empty() {
            for (face, load) in others.iter().zip(self.find_loads(mesh, (tau, is_held), &others, field)?) {
                face.add_load(mesh, &load, field);
                mass += face.mass(mesh, &load);
            }
        }
        self.direct.solve(mesh, (1.0, self.nu.map(|nu| tau * nu)), is_held, None, field);
        for face in &direct {
            mass += face.mass(mesh, &face.load(mesh, degree, scales, face.trace(mesh, field)));
        }
        field.add_constant(mean);
        Ok(mass)
    }

    /// λ for each face. The residual and the search direction are loads too, so only traces are kept of any field.
    fn find_loads(
        &mut self,
        mesh: &Grid,
        (tau, is_held): (f64, [[bool; 2]; 2]),
        faces: &[Face],
        right_hand_side: &Field,
    ) -> Result<Vec<Pairs>, Stalled> {
        let (scales, degree, nu) = ((tau, self.nu), right_hand_side.degree, self.nu);
        let mut solve =
            |field: &mut Field| self.direct.solve(mesh, (1.0, nu.map(|nu| tau * nu)), is_held, None, field);
        let field = self.response.get_or_insert_with(|| right_hand_side.clone());
        field.copy_from(right_hand_side);
        solve(field);
        let mut residual: Vec<_> =
            faces.iter().map(|face| face.load(mesh, degree, scales, face.trace(mesh, field))).collect();
        let means = (0..mesh.y.cells).flat_map(|j| &field.row(j).line(0)[..mesh.x.cells]).copied();
        // About the value that each face drives the solution to.
        let driven = faces.iter().map(|face| match face.condition {
            Condition::Dirichlet => face.given[0],
            Condition::Robin { transfer } => {
                face.given[0] / (transfer + (nu[face.side.direction] / tau).sqrt())
            }
        });
        let goal = TOLERANCE.powi(2) * means.chain(driven).map(|value| value * value).sum::<f64>();

        let [mut loads, mut direction, mut its_trace, mut trace] =
            [(); 4].map(|()| vec![Pairs::default(); faces.len()]);
        let mut last_square = f64::INFINITY;
        for _ in 0..MAX_ITERATIONS {
            field.clear();
            faces.iter().zip(&residual).for_each(|(face, load)| face.add_load(mesh, load, field));
            solve(field);
            faces.iter().zip(&mut trace).for_each(|(face, trace)| *trace = face.trace(mesh, field));
            let square = dot(flat(&residual), flat(&trace));
            // What is not finite is passed on, for the caller's checks to name.
            if square <= goal || !square.is_finite() {
                return Ok(loads);
            }
            blend(&mut direction, square / last_square, 1.0, &residual);
            blend(&mut its_trace, square / last_square, 1.0, &trace);
            last_square = square;
            let image = &mut trace;
            for (n, face) in faces.iter().enumerate() {
                image[n] = face.without_data().load(mesh, degree, scales, its_trace[n]);
            }
            blend(image, -1.0, 1.0, &direction);
            let length = square / dot(flat(image), flat(&its_trace));
            blend(&mut loads, 1.0, length, &direction);
            blend(&mut residual, 1.0, -length, image);
        }
        Err(Stalled)
    }
}

fn flat(pairs: &[Pairs]) -> &[f64] {
    pairs.as_flattened().as_flattened()
}

/// `vector = own * vector + share * other`
fn blend(vector: &mut [Pairs], own: f64, share: f64, other: &[Pairs]) {
    for (value, other) in vector.as_flattened_mut().as_flattened_mut().iter_mut().zip(flat(other)) {
        *value = own * *value + share * other;
    }
}
