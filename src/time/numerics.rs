//! The mesh and the scheme of a scenario, as the kernels take them.

use std::f64::consts::FRAC_PI_2;

use super::Exchange;
use super::layer::LayerSteps;
use super::tableau::exponentials;
use crate::Error;
use crate::error::describe;
use crate::flow::{Drivers, Flow, Given, Source, seal_walls};
use crate::formula::Formula;
use crate::mesh::Mesh;
use crate::scenario::{Cfl, Integrator, Limiter, Scenario, Scheme};
use crate::transport::{Method, Step, Upstream, Velocity};

#[derive(Clone)]
pub(crate) struct Numerics {
    pub(crate) mesh: Mesh,
    pub(crate) degree: usize,
    pub(crate) method: Method,
    /// A step is made of sweeps along x and v. `method` then only tells where the cells come from.
    pub(super) has_sweeps: bool,
    /// `None` for a linear model, and for sweeps.
    pub(crate) integrator: Option<Integrator>,
    default_integrator: Option<Integrator>,
    pub(super) may_choose_integrator: bool,
    pub(crate) cfl: Cfl,
    pub(crate) limiter: Limiter,
    pub(crate) end_time: f64,
    pub(super) mesh_velocity: Option<Given>,
    /// Diffusion or a source changes the solution even where nothing moves.
    pub(super) has_right_side: bool,
    pub(crate) has_source: bool,
    /// Within the run, diffusion carries even the broadest error out through a side.
    diffuses_away: bool,
    /// About the most that a changing source or boundary value could make of the solution.
    pub(super) driven_size: f64,
    /// With a source, about the largest that the solution has been. What decays far below it is lost in rounding.
    pub(super) past_size: f64,
    /// What boundary layers allow an automatic step.
    pub(crate) layer_steps: LayerSteps,
    /// A source drives the solution that makes the velocity.
    pub(super) can_speed_up: bool,
    /// The width of the narrowest column, in grid units.
    narrowest: f64,
}

impl Numerics {
    pub(crate) fn new(scenario: &Scenario) -> Result<Self, Error> {
        let mut mesh = Mesh::uniform(&scenario.axes);
        if let Some(grading) = &scenario.grading {
            mesh.edges = graded_edges(grading, mesh.x.cells)?;
        }
        let follow = scenario.follow;
        let method = match scenario.scheme {
            Scheme::Rkdg => Method::Rkdg,
            Scheme::EldgSt1 | Scheme::EldgSt2 if follow == 0.0 => Method::Rkdg,
            Scheme::EldgSt1 => Method::Eldg { traced: false, follow },
            Scheme::EldgSt2 => Method::Eldg { traced: true, follow },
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
        let has_sweeps = scenario.scheme == Scheme::SldgSplit;
        let integrator = (scenario.model.takes("integrator") && !has_sweeps).then_some(scenario.integrator);
        let swing = |formula: &Option<Formula>| {
            Drivers::new(formula.iter(), &mesh, scenario.end_time)
                .map_or(0.0, |drivers| drivers.largest_swing())
        };
        let extent = mesh.axes().map(|axis| axis.length()).fold(0.0, f64::max);
        let slowest_decay = scenario.terms.diffusion * (FRAC_PI_2 / extent).powi(2);
        Ok(Self {
            degree: scenario.degree,
            method,
            has_sweeps,
            integrator,
            default_integrator: integrator,
            may_choose_integrator: integrator.is_some()
                && scenario.is_integrator_free
                && scenario.cfl == Cfl::Auto,
            cfl: scenario.cfl,
            limiter: scenario.limiter,
            end_time: scenario.end_time,
            mesh_velocity,
            driven_size: (scenario.end_time * swing(&scenario.terms.source))
                .max(swing(&scenario.terms.boundary_value)),
            diffuses_away: slowest_decay * scenario.end_time > 1.0
                && mesh.sides().any(|(_, boundary)| boundary.takes_boundary_value()),
            past_size: 0.0,
            layer_steps: LayerSteps::NONE,
            can_speed_up: scenario.terms.source.is_some() && !scenario.model.takes("velocity"),
            has_right_side: scenario.terms.has_right_side(),
            has_source: scenario.terms.source.is_some(),
            narrowest: (0..mesh.x.cells).map(|i| mesh.width(i)).fold(f64::INFINITY, f64::min),
            mesh,
        })
    }

    /// Takes up the integrator that error control has chosen.
    pub(crate) fn follow(&mut self, uses_cf4: bool) {
        if self.may_choose_integrator {
            self.integrator = if uses_cf4 { Some(Integrator::Cf4) } else { self.default_integrator };
        }
    }

    /// Takes note of the range of the data, and of what has been added to them since.
    pub(crate) fn remember(&mut self, [low, high]: [f64; 2], added: &Exchange) {
        self.past_size = if self.has_source { high.max(-low).max(added.raised) } else { 0.0 };
    }

    /// Whether a step is so long a share of the run that a source may act quite differently in the next one.
    pub(crate) fn may_hide_change(&self, size: f64) -> bool {
        self.has_source && size > self.end_time / 32.0
    }

    /// Whether the error that diffusion or a source makes in a step of this size may still show at the end.
    pub(super) fn keeps_error_of(&self, size: f64) -> bool {
        (self.has_source && !self.diffuses_away) || (self.has_right_side && size > self.end_time / 8.0)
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
        self.integrator.map_or(1.0, |integrator| shares(integrator).fold(0.0, f64::max))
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
