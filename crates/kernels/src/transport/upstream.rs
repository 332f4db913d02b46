//! The upstream mesh of a line or a rectangle.

use eldg_mesh::Grid;

use super::{Method, Step, Survey, Tangled, line, plane};

/// The feet of a step's vertices.
#[derive(Clone)]
pub enum Upstream {
    Line(line::Upstream),
    Plane(plane::Upstream),
}

impl Upstream {
    pub fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        match mesh.dimensions {
            1 => Self::Line(line::Upstream::new(mesh, degree, method)),
            _ => Self::Plane(plane::Upstream::new(mesh, degree, method)),
        }
    }

    /// Finds the feet, and says whether a step could use them.
    pub fn trace(&mut self, mesh: &Grid, step: &Step) -> Result<(), Tangled> {
        match self {
            Self::Line(upstream) => upstream.trace(mesh, step),
            Self::Plane(upstream) => upstream.trace(mesh, step),
        }
    }

    pub fn survey(&mut self, mesh: &Grid, step: &Step) -> Survey {
        match self {
            Self::Line(upstream) => upstream.survey(mesh, step),
            Self::Plane(upstream) => upstream.survey(mesh, step),
        }
    }

    /// Vertex `(i, j)`'s offset from the grid and its drift, −Δt α, in grid units, when a fraction of the step remains.
    pub fn on_path(&self, [i, j]: [usize; 2], remaining: f64) -> [[f64; 2]; 2] {
        let (method, vertices) = match self {
            Self::Line(upstream) => (upstream.method, &upstream.vertices),
            Self::Plane(upstream) => (upstream.method, &upstream.vertices),
        };
        let [x, y] = [0, 1].map(|c| method.path().at(vertices.row(j), i, c, remaining));
        [[x[0], y[0]], [x[1], y[1]]]
    }

    /// The foot of vertex `(i, j)` minus the vertex, in grid units.
    pub fn displacement(&self, i: usize, j: usize) -> [f64; 2] {
        match self {
            Self::Line(upstream) => [upstream.displacement()[i], 0.0],
            Self::Plane(upstream) => [0, 1].map(|line| upstream.vertices.row(j).line(line)[i]),
        }
    }
}
