//! The mesh and the scheme of a scenario, as the kernels take them.

use std::sync::Arc;

use eldg_formula::text::describe;
use eldg_formula::{Encloser, Formula, Interval, Variable};
use eldg_kernels::textbook::Textbook;
use eldg_kernels::transport::{Method, Path, Step, Velocity};
use eldg_mesh::{Field, Grid, MAX_FIELDS, Mesh, State, TriangleMesh, Triangles};

use super::{FieldSpec, Span};
use crate::Error;
use crate::problem::flow::{Flow, Given, Source, seal_walls};
use crate::problem::scenario::{Cfl, Choice, Integrator, Scenario, Scheme};

#[derive(Clone)]
pub(crate) struct Numerics {
    /// With the main field's boundary conditions.
    pub(crate) mesh: Mesh,
    /// The main one comes first.
    pub(crate) fields: Vec<FieldSpec>,
    pub(crate) degree: usize,
    /// For a textbook scheme, the DG method whose mesh moves in the same way.
    pub(crate) method: Method,
    /// A textbook finite-volume scheme, with its name.
    pub(crate) textbook: Option<(Textbook, &'static str)>,
    /// `None` for a linear model, and for split SLDG.
    pub(crate) integrator: Option<Integrator>,
    pub(crate) cfl: Cfl,
    pub(crate) tolerance: Option<f64>,
    pub(crate) end_time: f64,
    pub(crate) mesh_velocity: Option<Given>,
    /// Some field has diffusion or a source.
    pub(crate) has_implicit_terms: bool,
    /// The velocity is not a constant.
    pub(crate) has_varying_velocity: bool,
    /// The main field induces the velocity and has a source, so the flow may speed up.
    pub(crate) source_drives_flow: bool,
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
        let (mesh, mesh_velocity, narrowest) = match triangles {
            Some(triangles) => {
                let mesh =
                    TriangleMesh::new(triangles, [axes[0], axes[1]]).with_sides(&main.sides, &main.kinds);
                (Mesh::Triangles(mesh), None, 1.0)
            }
            None => {
                let grid = match &scenario.grading {
                    Some(grading) => Grid::graded(axes, graded_edges(grading, axes[0].cells)?),
                    None => Grid::uniform(axes),
                };
                let mesh_velocity = mesh_velocity(scenario, &grid, method)?;
                let narrowest = (0..grid.x.cells).map(|i| grid.width(i)).fold(f64::INFINITY, f64::min);
                (Mesh::Cartesian(grid), mesh_velocity, narrowest)
            }
        };
        // A plasma wave's phase error lasts for the whole run. CF4 then gains more by longer steps than its stages
        // cost.
        let prefers_cf4 =
            scenario.model.is_in_phase_space && scenario.is_default_integrator && scenario.cfl == Cfl::Auto;
        let integrator = (scenario.model.takes("integrator") && scenario.scheme != Scheme::SldgSplit)
            .then_some(if prefers_cf4 { Integrator::Cf4 } else { scenario.integrator });
        let terms = || scenario.fields.iter().map(|field| &field.terms);
        let uses_velocity = |source: &Formula| (0..2).any(|c| source.uses(Variable::Velocity(c)));
        if has_closure && terms().flat_map(|terms| &terms.source).any(uses_velocity) {
            return Err(Error::input("source", "cannot use `vx` or `vy` when the velocity is a closure"));
        }
        let spec = |(n, field)| {
            // A model that takes no boundary value has free-slip walls.
            let is_zero_on_walls = n == 0 && !scenario.model.takes("boundary_value");
            FieldSpec::new(field, &mesh, scenario.end_time, is_zero_on_walls)
                .map_err(|error| scenario.error_in_field(n, error))
        };
        Ok(Self {
            degree: scenario.degree,
            method,
            textbook: scenario.textbook().map(|scheme| (scheme, scenario.scheme.name())),
            integrator,
            cfl: scenario.cfl,
            tolerance: scenario.tolerance,
            fields: scenario.fields.iter().enumerate().map(spec).collect::<Result<_, _>>()?,
            end_time: scenario.end_time,
            mesh_velocity,
            source_drives_flow: scenario.main().terms.has_source_or_flux()
                && !scenario.model.takes("velocity"),
            has_implicit_terms: terms().any(|terms| terms.has_implicit_terms()),
            has_varying_velocity: has_closure
                || main.ideal_flow.is_some()
                || !scenario.model.takes("velocity")
                || !terms().flat_map(|terms| &terms.velocity).all(Formula::is_constant),
            narrowest,
            mesh,
        })
    }

    pub(crate) fn main(&self) -> &FieldSpec {
        &self.fields[0]
    }

    /// Records which fields are never negative. An undershoot of those then counts as zero in a fractional power.
    pub(crate) fn mark_never_negative(&mut self, keeps_sign: &[bool]) {
        let [x, y] = self.mesh.scattered_point([0.41; 3]);
        for (own, &keeps_own_sign) in self.fields.iter_mut().zip(keeps_sign) {
            own.keeps_sign = keeps_own_sign;
            for formula in own.terms.source.iter_mut().chain(own.terms.boundary_flux.formulas_mut()) {
                for n in (0..keeps_sign.len()).filter(|&n| keeps_sign[n]) {
                    *formula = formula.defined_below_zero(Variable::Field(n), [x, y, 0.43 * self.end_time]);
                }
            }
        }
    }

    pub(crate) fn zero_state(&self) -> State {
        State::filled(Field::zero(self.mesh.layout(), self.degree), self.fields.len())
    }

    /// A bound on a formula's magnitude over the domain and the run, for a solution of order one. Zero if it has none.
    pub(crate) fn bound(&self, formula: &Formula) -> f64 {
        let [x, y] = [self.mesh.x, self.mesh.y].map(|axis| Interval::new(axis.low, axis.high));
        let bound = Encloser::new([formula])
            .over(formula, [x, y, Interval::new(0.0, self.end_time)])
            .range
            .magnitude();
        if bound.is_finite() { bound } else { 0.0 }
    }

    /// CFL / Δt
    pub(crate) fn cell_rate(&self, flow: &Flow) -> f64 {
        self.rate(flow.speeds) * flow.cfl_factor.unwrap_or(1.0)
    }

    /// How many cells these speeds cross in unit time.
    pub(crate) fn rate(&self, [a, b]: [f64; 2]) -> f64 {
        a / (self.mesh.x.spacing() * self.narrowest) + b / self.mesh.y.spacing()
    }

    pub(crate) fn linear_step<'a>(
        &'a self,
        velocity: &'a dyn Velocity,
        Span { time, size }: Span,
    ) -> Step<'a> {
        let mesh_velocity = self.mesh_velocity.as_ref().map(|given| given as &dyn Velocity);
        Step { velocity, mesh_velocity, time, size }
    }
}

/// What a step needs to know about its run.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) numerics: &'a Numerics,
    /// For each field, the background of its initial data. It is zero unless a constant solves the advection.
    pub(crate) backgrounds: [f64; MAX_FIELDS],
    /// No background is subtracted at any stage, so that the flux through each side is whole.
    pub(crate) measures_fluxes: bool,
    /// With a source, about the largest that each field has been. What decays far below it is lost in rounding.
    pub(crate) past_sizes: [f64; MAX_FIELDS],
    /// How many cells the characteristics may deviate from the mesh's paths in an automatic step.
    pub(crate) max_deviation: f64,
    /// A step that is split into substeps takes them this many times shorter than it must. A halved step would otherwise
    /// take the same substeps as the whole one, and comparing the two would show no error.
    pub(crate) refinement: f64,
}

impl<'a> Context<'a> {
    /// For a step outside a run.
    pub(crate) fn bare(numerics: &'a Numerics) -> Self {
        Self {
            numerics,
            backgrounds: [0.0; MAX_FIELDS],
            measures_fluxes: false,
            past_sizes: [0.0; MAX_FIELDS],
            max_deviation: f64::INFINITY,
            refinement: 1.0,
        }
    }
}

fn mesh_velocity(scenario: &Scenario, grid: &Grid, method: Method) -> Result<Option<Given>, Error> {
    let (Method::Eldg { .. }, Some(formulas)) = (method, &scenario.mesh_velocity) else { return Ok(None) };
    let mut given = Given::new(grid, Source::formulas(formulas), scenario.end_time);
    let speeds = Flow::on_grid(&mut given, grid, scenario.degree, "mesh_velocity")?.speeds;
    seal_walls(&mut given, grid, speeds, "mesh_velocity", Some("The mesh must run along a wall"))?;
    Ok(Some(given))
}

fn graded_edges(grading: &Formula, cells: usize) -> Result<Vec<f64>, Error> {
    const ROUNDING: f64 = 1e-9;
    let count = cells as f64;
    let mut edges: Vec<_> = (0..=cells).map(|i| count * grading.value(i as f64 / count, 0.0, 0.0)).collect();
    for (i, s) in [(0, 0.0), (cells, 1.0)] {
        let value = edges[i] / count;
        if value.is_nan() || (value - s).abs() > ROUNDING {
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
