//! The mesh and the scheme of a scenario, as the kernels take them.

use std::sync::Arc;

use eldg_formula::text::describe;
use eldg_formula::{Formula, Variable};
use eldg_kernels::textbook::Textbook;
use eldg_kernels::transport::{Method, Path, Step, Upstream, Velocity};
use eldg_mesh::State;
use eldg_mesh::{Field, Mesh, Space, Triangles};

use super::Unknown;
use crate::Error;
use crate::problem::equation::System;
use crate::problem::flow::{Flow, Given, Source, seal_walls};
use crate::problem::scenario::{Cfl, Choice, Integrator, Scenario, Scheme};
use crate::time::tableau::exponentials;

#[derive(Clone)]
pub(crate) struct Numerics {
    /// With the main field's kinds of side.
    pub(crate) mesh: Mesh,
    /// The main one comes first.
    pub(crate) fields: Vec<Unknown>,
    pub(crate) degree: usize,
    /// For a textbook scheme, the DG method whose mesh moves in the same way.
    pub(crate) method: Method,
    /// With its name.
    pub(crate) textbook: Option<(Textbook, &'static str)>,
    /// `None` for a linear model, and for sweeps.
    pub(crate) integrator: Option<Integrator>,
    pub(crate) cfl: Cfl,
    pub(crate) tolerance: Option<f64>,
    pub(crate) end_time: f64,
    pub(crate) mesh_velocity: Option<Given>,
    /// Diffusion or a source changes the solution even where nothing moves.
    pub(crate) has_implicit_terms: bool,
    /// The velocity is not a constant.
    pub(crate) has_bends: bool,
    /// A source drives the solution that makes the velocity.
    pub(crate) can_speed_up: bool,
    /// The width of the narrowest column, in grid units.
    narrowest: f64,
}

impl Numerics {
    pub(crate) fn new(
        scenario: &Scenario,
        triangles: Option<Arc<Triangles>>,
        has_closure: bool,
    ) -> Result<Self, Error> {
        let (axes, main) = (&scenario.axes, &scenario.main().terms);
        let mut mesh = match triangles {
            Some(triangles) => {
                Mesh::of_triangles(triangles, [axes[0], axes[1]]).with_sides(&main.sides, &main.kinds)
            }
            None => Mesh::uniform(axes),
        };
        if let Some(grading) = &scenario.grading {
            mesh.edges = graded_edges(grading, mesh.x.cells)?;
        }
        let follow = scenario.follow;
        let method = match scenario.scheme {
            Scheme::Textbook(Textbook::SemiLagrangian) => Method::Sldg { curved: false },
            Scheme::Rkdg | Scheme::Textbook(_) => Method::Rkdg,
            Scheme::EldgSt1 | Scheme::EldgSt2 | Scheme::EldgCurved if follow == 0.0 => Method::Rkdg,
            Scheme::EldgSt1 => Method::Eldg { path: Path::Tangent, follow },
            Scheme::EldgCurved if scenario.model.makes_shocks => Method::Eldg { path: Path::Tangent, follow },
            Scheme::EldgSt2 => Method::Eldg { path: Path::Chord, follow },
            Scheme::EldgCurved => Method::Eldg { path: Path::Curved, follow },
            Scheme::Sldg | Scheme::SldgSplit => Method::Sldg { curved: false },
            Scheme::SldgQc => Method::Sldg { curved: true },
        };
        let mesh_velocity = match method {
            Method::Eldg { .. } => scenario.mesh_velocity.as_deref(),
            Method::Rkdg | Method::Sldg { .. } => None,
        };
        let mut mesh_velocity = mesh_velocity.map(|formulas| Given::new(&mesh, Source::formulas(formulas)));
        if let Some(given) = &mut mesh_velocity {
            let speeds =
                Flow::measure(given, &mesh, scenario.degree, scenario.end_time, "mesh_velocity")?.speeds;
            let advice = Some("The mesh must run along a wall");
            seal_walls(given, &mesh, (scenario.end_time, speeds), "mesh_velocity", advice)?;
        }
        // A plasma wave keeps its error of phase for the whole run, so the longer steps of CF4 pay for its stages.
        let prefers_cf4 =
            scenario.model.is_in_phase_space && scenario.is_default_integrator && scenario.cfl == Cfl::Auto;
        let integrator = (scenario.model.takes("integrator") && scenario.scheme != Scheme::SldgSplit)
            .then_some(if prefers_cf4 { Integrator::Cf4 } else { scenario.integrator });
        let terms = || scenario.fields.iter().map(|field| &field.terms);
        let uses_velocity = |source: &Formula| (0..2).any(|c| source.uses(Variable::Velocity(c)));
        if has_closure && terms().flat_map(|terms| &terms.source).any(uses_velocity) {
            return Err(Error::input("source", "cannot use `vx` or `vy` when the velocity is a closure"));
        }
        let unknown = |(n, field)| {
            Unknown::new(field, &mesh, scenario.end_time).map_err(|error| scenario.error_in_field(n, error))
        };
        Ok(Self {
            degree: scenario.degree,
            method,
            textbook: scenario.textbook().map(|scheme| (scheme, scenario.scheme.name())),
            integrator,
            cfl: scenario.cfl,
            tolerance: scenario.tolerance,
            fields: scenario.fields.iter().enumerate().map(unknown).collect::<Result<_, _>>()?,
            end_time: scenario.end_time,
            mesh_velocity,
            can_speed_up: scenario.main().terms.is_supplied() && !scenario.model.takes("velocity"),
            has_implicit_terms: terms().any(|terms| terms.has_implicit_terms()),
            has_bends: has_closure
                || main.ideal_flow.is_some()
                || !scenario.model.takes("velocity")
                || !terms().flat_map(|terms| &terms.velocity).all(Formula::is_constant),
            narrowest: (0..mesh.x.cells).map(|i| mesh.width(i)).fold(f64::INFINITY, f64::min),
            mesh,
        })
    }

    /// A moving triangle's quadrature cannot follow a velocity that jumps, and would heap up what it carries there.
    /// So with automatic steps the mesh rests, which is also faster in such a flow. Gives the warning that says so.
    pub(crate) fn rest_in_rough_flow(&mut self, system: &System) -> Option<String> {
        let triangles = self.mesh.triangles.as_ref().filter(|_| self.method != Method::Rkdg)?;
        let cause = if system.main().velocity().is_piecewise() {
            format!(
                "The flow turns a corner of the boundary at {}",
                describe(&['x', 'y'], &triangles.obtuse_corner()?)
            )
        } else if self.fields.iter().flat_map(|own| &own.terms.velocity).any(Formula::switches_in_space) {
            "The velocity's formula has a jump or a corner".into()
        } else {
            return None;
        };
        if self.cfl != Cfl::Auto {
            return Some(format!("{cause}. Long steps can give wrong values there, so set `cfl` to `auto`."));
        }
        self.method = Method::Rkdg;
        Some(format!("{cause}. Long steps could be wrong there, so the run takes RKDG's short ones."))
    }

    pub(crate) fn space(&self) -> &dyn Space {
        self.mesh.space()
    }

    pub(crate) fn main(&self) -> &Unknown {
        &self.fields[0]
    }

    pub(crate) fn zero_state(&self) -> State {
        State::filled(Field::zero(&self.mesh, self.degree), self.fields.len())
    }

    /// CFL / Δt
    pub(crate) fn cell_rate(&self, flow: &Flow) -> f64 {
        self.rate(flow.speeds) * if self.mesh.triangles.is_some() { flow.crowding } else { 1.0 }
    }

    /// How many cells these speeds cross in unit time.
    pub(crate) fn rate(&self, [a, b]: [f64; 2]) -> f64 {
        a / (self.mesh.x.spacing() * self.narrowest) + b / self.mesh.y.spacing()
    }

    pub(crate) fn linear_step<'a>(&'a self, velocity: &'a dyn Velocity, time: f64, size: f64) -> Step<'a> {
        let mesh_velocity = self.mesh_velocity.as_ref().map(|given| given as &dyn Velocity);
        Step { velocity, mesh_velocity, time, size }
    }

    pub(crate) fn new_upstream(&self) -> Upstream {
        Upstream::new(&self.mesh, self.degree, self.method)
    }

    /// The longest linear step, as a share of the whole step.
    pub(crate) fn longest_substep(&self) -> f64 {
        let shares = |integrator| exponentials(integrator).iter().map(|exponential| exponential.share);
        // With a right side, a given velocity carries the solution in two parts. Straight paths need that margin.
        let is_split = self.has_implicit_terms && self.method.path() == Path::Curved;
        self.integrator.map_or(if is_split { 2.0 / 3.0 } else { 1.0 }, |integrator| {
            shares(integrator).fold(0.0, f64::max)
        })
    }
}

fn graded_edges(grading: &Formula, cells: usize) -> Result<Vec<f64>, Error> {
    let count = cells as f64;
    let mut edges: Vec<_> = (0..=cells).map(|i| count * grading.value(i as f64 / count, 0.0, 0.0)).collect();
    for (i, s) in [(0, 0.0), (cells, 1.0)] {
        let value = edges[i] / count;
        if value.is_nan() || (value - s).abs() > 1e-9 {
            return Err(Error::input("grading", format!("must be {s} at s = {s}, but is {value:.6}")));
        }
        edges[i] = s * count;
    }
    match edges.windows(2).position(|ends| !(ends[1] - ends[0]).is_finite() || ends[1] <= ends[0]) {
        Some(i) => Err(Error::input(
            "grading",
            format!("must increase, but does not after {}", describe(&['s'], &[i as f64 / count])),
        )),
        None => Ok(edges),
    }
}
