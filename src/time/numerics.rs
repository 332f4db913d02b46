//! The mesh and the scheme of a scenario, as the kernels take them.

use super::tableau::exponentials;
use crate::Error;
use crate::error::describe;
use crate::flow::{Drivers, Flow, Given, Source, seal_walls};
use crate::formula::Formula;
use crate::limiter::Layers;
use crate::mesh::Mesh;
use crate::scenario::{Cfl, Integrator, Limiter, Scenario, Scheme};
use crate::space::Space;
use crate::transport::{Method, Path, Step, Upstream, Velocity};

#[derive(Clone)]
pub(crate) struct Numerics {
    pub(crate) mesh: Mesh,
    pub(crate) degree: usize,
    pub(crate) method: Method,
    /// `None` for a linear model, and for sweeps.
    pub(crate) integrator: Option<Integrator>,
    pub(crate) cfl: Cfl,
    pub(super) tolerance: Option<f64>,
    pub(crate) limiter: Limiter,
    pub(crate) end_time: f64,
    pub(super) mesh_velocity: Option<Given>,
    /// Diffusion or a source changes the solution even where nothing moves.
    pub(super) has_right_side: bool,
    /// The velocity is not a constant.
    pub(super) has_bends: bool,
    /// By direction.
    pub(super) diffusion: [f64; 2],
    /// About the most that a changing source or boundary value could make of the solution.
    pub(super) driven_size: f64,
    /// The largest |boundary value| of the run. It is set once the data have been searched.
    pub(crate) boundary_size: f64,
    /// A source drives the solution that makes the velocity.
    pub(super) can_speed_up: bool,
    /// The width of the narrowest column, in grid units.
    narrowest: f64,
}

impl Numerics {
    pub(crate) fn new(scenario: &Scenario, has_closure: bool) -> Result<Self, Error> {
        let mut mesh = Mesh::uniform(&scenario.axes);
        if let Some(grading) = &scenario.grading {
            mesh.edges = graded_edges(grading, mesh.x.cells)?;
        }
        let follow = scenario.follow;
        let method = match scenario.scheme {
            Scheme::Rkdg => Method::Rkdg,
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
            scenario.model.is_in_phase_space && scenario.is_integrator_free && scenario.cfl == Cfl::Auto;
        let integrator = (scenario.model.takes("integrator") && scenario.scheme != Scheme::SldgSplit)
            .then_some(if prefers_cf4 { Integrator::Cf4 } else { scenario.integrator });
        let swing = |formula: &Option<Formula>| {
            Drivers::new(formula.iter(), &mesh, scenario.end_time)
                .map_or(0.0, |drivers| drivers.largest_swing())
        };
        Ok(Self {
            degree: scenario.degree,
            method,
            integrator,
            cfl: scenario.cfl,
            tolerance: scenario.tolerance,
            limiter: scenario.limiter,
            end_time: scenario.end_time,
            mesh_velocity,
            driven_size: (scenario.end_time * swing(&scenario.terms.source))
                .max(swing(&scenario.terms.boundary_value)),
            boundary_size: 0.0,
            can_speed_up: scenario.terms.source.is_some() && !scenario.model.takes("velocity"),
            has_right_side: scenario.terms.has_right_side(),
            has_bends: has_closure
                || !scenario.model.takes("velocity")
                || !scenario.terms.velocity.iter().all(Formula::is_constant),
            diffusion: scenario.terms.diffusion,
            narrowest: (0..mesh.x.cells).map(|i| mesh.width(i)).fold(f64::INFINITY, f64::min),
            mesh,
        })
    }

    pub(crate) fn space(&self) -> &dyn Space {
        &self.mesh
    }

    /// At a side, a speed a and diffusion balance in a layer ν / a thick.
    pub(crate) fn layers(&self, flow: &Flow) -> Layers {
        /// Above this cell Péclet number, a Δx / ν, the layer holds too little of a cell to matter.
        const LARGEST_PECLET: f64 = 20.0;
        let mut layers = Layers::default();
        for (side, _) in self.mesh.sides() {
            let c = side.direction;
            let width = self.mesh.thickness_beside(side) * self.mesh.axis(c).spacing();
            layers[c][usize::from(side.is_high)] =
                flow.speeds[c] * width < LARGEST_PECLET * self.diffusion[c];
        }
        layers
    }

    /// CFL / Δt
    pub(crate) fn cell_rate(&self, flow: &Flow) -> f64 {
        self.rate(flow.speeds)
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
    pub(super) fn longest_substep(&self) -> f64 {
        let shares = |integrator| exponentials(integrator).iter().map(|exponential| exponential.share);
        // With a right side, a given velocity carries the solution in two parts. Straight paths need that margin.
        let is_split = self.has_right_side && self.method.path() == Path::Curved;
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
