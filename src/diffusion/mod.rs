//! The implicit solve for diffusion: (shift + τ A) u = f, where A is −Δ (see `stencil`) and τ is ν times a time.
//!
//! Some faces on the boundary hold a value (see `held`), and the others have no flux. The solve is direct as long as
//! each side is held everywhere or nowhere. Call that operator M. The faces of a side that is only partly held add
//! loads λ that depend on u, and conjugate gradients find them, with M as the preconditioner. Every iterate solves
//! M u = f + λ exactly, so the mass that came in is known to rounding whenever the iteration stops.

mod held;
mod line;
mod plane;
mod stencil;
#[cfg(test)]
mod tests;
mod walled_poisson;
mod waves;

pub(crate) use held::Face;
pub(crate) use walled_poisson::WalledPoisson;

use crate::mesh::{Field, Mesh};
use held::Pairs;
use line::{Line, dot};
use plane::Plane;

/// The error left on a partly held side, as a share of the solution. Each digit costs about two solves.
const TOLERANCE: f64 = 1e-8;
const MOST_ITERATIONS: usize = 2000;

#[derive(Clone)]
pub(crate) struct Diffusion {
    direct: Direct,
    /// Made when a side is first only partly held.
    response: Option<Field>,
}

#[derive(Clone)]
enum Direct {
    Line(Line),
    Plane(Plane),
}

/// The iteration did not converge, as it would for a smaller τ.
#[derive(Debug)]
pub(crate) struct Stalled;

struct System<'a> {
    mesh: &'a Mesh,
    shift: f64,
    tau: f64,
    /// The sides that are held everywhere, as `[direction][low or high]`.
    is_held: [[bool; 2]; 2],
}

impl Diffusion {
    pub(crate) fn new(mesh: &Mesh, degree: usize) -> Self {
        let direct = match mesh.dimensions {
            1 => Direct::Line(Line::new(mesh, degree)),
            _ => Direct::Plane(Plane::new(mesh, degree)),
        };
        Self { direct, response: None }
    }

    /// Replaces f by u, and gives the mass that came in through the `held` faces.
    pub(crate) fn solve(
        &mut self,
        mesh: &Mesh,
        [shift, tau]: [f64; 2],
        held: &[Face],
        field: &mut Field,
    ) -> Result<f64, Stalled> {
        let mut system = System { mesh, shift, tau, is_held: [[false; 2]; 2] };
        for (side, _) in mesh.sides() {
            let count = held.iter().filter(|face| face.side == side).count();
            system.is_held[side.direction][usize::from(side.is_high)] = count == mesh.cells_along(side);
        }
        let is_whole = |face: &&Face| system.is_held[face.side.direction][usize::from(face.side.is_high)];
        let (degree, mut mass) = (field.degree, 0.0);
        for face in held.iter().filter(is_whole) {
            face.add_load(mesh, &face.load(mesh, degree, tau, Pairs::default()), field);
        }
        let others: Vec<_> = held.iter().filter(|face| !is_whole(face)).copied().collect();
        if !others.is_empty() {
            for (face, load) in others.iter().zip(self.find_loads(&system, &others, field)?) {
                face.add_load(mesh, &load, field);
                mass += face.mass(mesh, &load);
            }
        }
        self.direct.solve(&system, field);
        for face in held.iter().filter(is_whole) {
            mass += face.mass(mesh, &face.load(mesh, degree, tau, face.trace(mesh, field)));
        }
        Ok(mass)
    }

    /// Like [`Self::solve`] with a shift of 1, for a right side that is kept.
    pub(crate) fn solve_into(
        &mut self,
        mesh: &Mesh,
        tau: f64,
        held: &[Face],
        from: &Field,
        to: &mut Field,
    ) -> Result<f64, Stalled> {
        match &mut self.direct {
            Direct::Plane(plane) if held.is_empty() => {
                plane.solve(mesh, [1.0, tau], [[false; 2]; 2], Some(from), to);
                Ok(0.0)
            }
            Direct::Plane(_) | Direct::Line(_) => {
                to.copy_from(from);
                self.solve(mesh, [1.0, tau], held, to)
            }
        }
    }

    /// λ for each face. The residual and the search direction are loads too, so only traces are kept of any field.
    fn find_loads(
        &mut self,
        system: &System,
        faces: &[Face],
        right_side: &Field,
    ) -> Result<Vec<Pairs>, Stalled> {
        let (&System { mesh, tau, .. }, degree) = (system, right_side.degree);
        let field = self.response.get_or_insert_with(|| right_side.clone());
        field.copy_from(right_side);
        self.direct.solve(system, field);
        let mut residual: Vec<_> =
            faces.iter().map(|face| face.load(mesh, degree, tau, face.trace(mesh, field))).collect();
        let means = (0..mesh.y.cells).flat_map(|j| &field.row(j).line(0)[..mesh.x.cells]);
        let held_values = faces.iter().map(|face| &face.value[0]);
        let goal = TOLERANCE.powi(2) * means.chain(held_values).map(|value| value * value).sum::<f64>();

        let [mut loads, mut direction, mut its_trace, mut trace] =
            [(); 4].map(|()| vec![Pairs::default(); faces.len()]);
        let mut last_square = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            field.clear();
            faces.iter().zip(&residual).for_each(|(face, load)| face.add_load(mesh, load, field));
            self.direct.solve(system, field);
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
                image[n] = Face { value: [0.0; 4], ..*face }.load(mesh, degree, tau, its_trace[n]);
            }
            blend(image, -1.0, 1.0, &direction);
            let length = square / dot(flat(image), flat(&its_trace));
            blend(&mut loads, 1.0, length, &direction);
            blend(&mut residual, 1.0, -length, image);
        }
        Err(Stalled)
    }
}

impl Direct {
    fn solve(&mut self, &System { mesh, shift, tau, is_held }: &System, field: &mut Field) {
        match self {
            Self::Line(line) => line.solve(mesh, [shift, tau], is_held[0], field),
            Self::Plane(plane) => plane.solve(mesh, [shift, tau], is_held, None, field),
        }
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
