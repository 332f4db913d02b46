//! What is known of an equation before there is a solution: what a scenario may say, and how it is written.

use dyn_clone::DynClone;
use eldg_kernels::systems::RiemannSolver;
use eldg_kernels::transport::FieldVelocity;
use eldg_mesh::{Axis, Boundary, Field, Grid, Mesh};

use super::{Dynamics, Prescribed, Terms};
use crate::Error;
use crate::problem::flow::{Closure, Flow, Given};

pub(crate) struct Model {
    /// The value of the `model` key, then other spellings of it.
    pub(crate) names: &'static [&'static str],
    /// The model-specific keys that it accepts.
    pub(crate) keys: &'static [&'static str],
    /// Keys that must be given, each with what it should hold.
    pub(crate) required: &'static [(&'static str, &'static str)],
    pub(crate) needs_two_directions: bool,
    /// The letter of the second coordinate. Formulas may always call it `y` too.
    pub(crate) second_coordinate: char,
    /// The usual letter of the main field. Formulas may use it for a main field with no name.
    pub(crate) symbol: &'static str,
    pub(crate) default_boundaries: [Boundary; 2],
    /// If the boundaries of these axes are not allowed, says what they must be.
    pub(crate) boundary_fault: fn(&[Axis]) -> Option<&'static str>,
    /// Whether its velocity is (v, E(x)), which `sldg-split` needs.
    pub(crate) is_in_phase_space: bool,
    /// Whether a run may be reversed in time.
    pub(crate) is_reversible: bool,
    /// Whether characteristics run into each other. Such a model is limited by default, and cannot take SLDG.
    pub(crate) makes_shocks: bool,
    /// The fields that follow from the solution, each with its name.
    pub(crate) derived: &'static [(&'static str, Derived)],
    /// The fields' equations in LaTeX, then what defines them, in falling order of importance. It is given the
    /// letter for a main field with no name.
    pub(crate) typeset: fn(&[&Terms], &str) -> Vec<String>,
    /// Builds the dynamics from each field's [`Start`], the main one first.
    pub(crate) build: fn(&[Start]) -> Result<Dynamics, Error>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Derived {
    /// One component of the main field's velocity. In phase space the second is E.
    Velocity(usize),
    /// ψ, with vx = ψ_y and vy = −ψₓ.
    StreamFunction,
    /// ∫ f dv
    Density,
    Pressure,
    /// The height of the water's surface, which on dry land is the bed's.
    Surface,
    Bed,
}

/// All that one field's equation is built from.
pub(crate) struct Start<'a> {
    pub(crate) terms: &'a Terms,
    /// A velocity given as a Rust closure, which overrides the formulas.
    pub(crate) closure: Option<&'a Closure>,
    pub(crate) mesh: &'a Mesh,
    pub(crate) solvers: &'a dyn FlowSolvers,
    pub(crate) end_time: f64,
    pub(crate) riemann_solver: Option<RiemannSolver>,
    /// Computes the range of the data. It is lazy, because that takes a search.
    pub(crate) data_range: Box<dyn Fn() -> [f64; 2] + 'a>,
    /// Adds this field's name to an error.
    pub(crate) attribute: Box<dyn Fn(Error) -> Error + 'a>,
    /// The range of the boundary value over the run.
    pub(crate) boundary_range: [f64; 2],
    pub(crate) solution: &'a Field,
}

impl Start<'_> {
    /// For a model that does not take a `shape` or a `mesh`.
    pub(super) fn grid(&self) -> Result<&Grid, Error> {
        match self.mesh {
            Mesh::Cartesian(grid) => Ok(grid),
            Mesh::Triangles(_) => {
                Err(Error::input("model", "needs a line or a rectangle, and cannot run on triangles"))
            }
        }
    }
}

/// The part of a discretisation that finds velocities.
pub(crate) trait FlowSolvers {
    /// Measures a given velocity, and checks it against the boundary conditions.
    fn prescribe(&self, start: &Start, given: Given) -> Result<Prescribed, Error>;

    /// The solver for a solution of this degree, and storage for its velocity.
    fn stream_function(&self, degree: usize) -> Result<(Box<dyn StreamSolver>, FieldVelocity), Error>;
}

pub(crate) trait StreamSolver: DynClone + Send + Sync {
    /// Solves −ΔΦ = `sign` · `source`, and writes the two components of (−Φ_y, Φₓ).
    fn solve(&mut self, sign: f64, source: &Field, velocity: &mut [Field]);

    /// Writes the p of −Δp = `source`, without the modes that `potential` lacks.
    fn potential(&mut self, source: &Field, potential: &mut Field);

    /// Sets [`Flow::cfl_factor`] for such a velocity, if the mesh needs one.
    fn with_cfl_factor(&self, flow: Flow, _velocity: &[Field]) -> Flow {
        flow
    }
}
dyn_clone::clone_trait_object!(StreamSolver);

impl Model {
    pub(crate) fn name(&self) -> &'static str {
        self.names[0]
    }

    pub(crate) fn takes(&self, key: &str) -> bool {
        self.keys.contains(&key)
    }

    /// Whether it is a gas or shallow water, whose fields are fixed.
    pub(crate) fn is_fluid(&self) -> bool {
        self.makes_shocks && !self.takes("flux")
    }

    pub(crate) fn coordinates(&self) -> [char; 2] {
        ['x', self.second_coordinate]
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}
