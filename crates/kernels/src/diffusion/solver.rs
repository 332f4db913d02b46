//! Chooses the solver for a mesh and a diffusivity.

use eldg_formula::Formula;
use eldg_mesh::{Field, Grid, SideAmounts};

use super::chain::Conductance;
use super::conjugate_gradients::Stalled;
use super::face::{Condition, Face};
use super::line::Line;
use super::medium::{Medium, Unusable, edges};
use super::uniform::Uniform;
use super::varying::Varying;

#[derive(Clone)]
pub struct Diffusion {
    solver: Solver,
}

#[derive(Clone)]
enum Solver {
    Line(Box<Line>, Option<Medium>),
    Uniform(Box<Uniform>),
    Varying(Box<Varying>, Medium),
}

impl Diffusion {
    /// `nu` has a formula for each direction, and `largest` is about their largest value.
    pub fn new(mesh: &Grid, degree: usize, nu: &[Formula; 2], largest: f64) -> Self {
        let medium = (!nu.iter().all(Formula::is_constant)).then(|| Medium::new(nu, degree, largest));
        let constant = nu.each_ref().map(|nu| nu.value(0.0, 0.0, 0.0));
        let solver = match (mesh.dimensions, medium) {
            (1, medium) => {
                let widths = (0..mesh.x.cells).map(|i| edges(mesh, 0, i)).map(|[low, high]| high - low);
                let cells = widths.map(|width| Conductance::uniform(degree, width, constant[0]));
                Solver::Line(Line::new(mesh, degree, cells.collect()).into(), medium)
            }
            (_, None) => Solver::Uniform(Uniform::new(mesh, degree, constant).into()),
            (_, Some(medium)) => Solver::Varying(Varying::new(mesh, degree).into(), medium),
        };
        Self { solver }
    }

    /// Sets the time at which later solves evaluate ν.
    pub fn set_time(&mut self, mesh: &Grid, time: f64) -> Result<(), Unusable> {
        match &mut self.solver {
            Solver::Line(line, Some(medium)) => {
                if medium.update(mesh, time)? {
                    line.set_cells(&medium.lines[0][0]);
                }
            }
            Solver::Varying(varying, medium) => {
                if medium.update(mesh, time)? {
                    varying.set_medium(mesh, medium);
                }
            }
            Solver::Line(_, None) | Solver::Uniform(_) => {}
        }
        Ok(())
    }

    /// Makes the next solve independent of the last one, from which it would otherwise take its first guess.
    pub fn forget_guess(&mut self) {
        if let Solver::Varying(varying, _) = &mut self.solver {
            varying.is_warm = false;
        }
    }

    /// Replaces f by u, and gives the mass that came in through the faces. If ν varies in 2D, an error of
    /// `tolerance` times u − f may remain.
    pub fn solve(
        &mut self,
        mesh: &Grid,
        tau: f64,
        tolerance: f64,
        faces: &[Face],
        u: &mut Field,
    ) -> Result<SideAmounts, Stalled> {
        match &mut self.solver {
            Solver::Uniform(uniform) => uniform.solve(mesh, tau, faces, u),
            Solver::Line(line, _) => {
                let mut ends = [(Condition::CLOSED, 0.0); 2];
                for face in faces {
                    ends[usize::from(face.side.is_high)] = (face.condition, face.given[0]);
                }
                Ok(line.solve(mesh, tau, (!mesh.x.is_periodic()).then_some(ends), u))
            }
            Solver::Varying(varying, medium) => varying.solve(mesh, medium, tau, tolerance, faces, u),
        }
    }
}
