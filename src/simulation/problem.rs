//! A scenario turned into what the solver needs, with the checks that take evaluating its formulas.

use std::slice::from_ref;

use crate::formula::{Formula, Program};
use crate::mesh::{Field, Mesh};
use crate::model::search::{Cloud, Peak, Region, describe};
use crate::model::{Coupled, Coupling, Dynamics, Flow, Given, Source};
use crate::scenario::{Limiter, Model, Scheme};
use crate::transport::{self, Method};
use crate::{Error, Scenario};

/// Norms square the solution, which must not overflow.
const LARGEST_VALUE: f64 = 1e100;

#[derive(Clone)]
pub(super) struct Problem {
    pub(super) scenario: Scenario,
    pub(super) mesh: Mesh,
    /// The width of the narrowest column, in grid units.
    pub(super) narrowest: f64,
    pub(super) method: Method,
    pub(super) mesh_velocity: Option<Given>,
    pub(super) initial: Program,
    pub(super) exact: Option<Program>,
    /// The range that the limiter holds the solution in.
    pub(super) bounds: Option<[f64; 2]>,
    pub(super) recurrence_time: Option<f64>,
}

impl Problem {
    pub(super) fn new(scenario: &Scenario) -> Result<Self, Error> {
        let mut mesh = Mesh::uniform(&scenario.axes);
        if let Some(grading) = &scenario.grading {
            mesh.edges = graded_edges(grading, mesh.x.cells)?;
        }
        let method = match scenario.scheme {
            Scheme::Sldg | Scheme::SldgQc => Method::Sldg { curved: scenario.scheme == Scheme::SldgQc },
            _ if scenario.scheme == Scheme::Rkdg || scenario.follow == 0.0 => Method::Rkdg,
            _ => Method::Eldg { traced: scenario.scheme == Scheme::EldgSt2, follow: scenario.follow },
        };
        let mesh_velocity =
            scenario.mesh_velocity.as_deref().filter(|_| matches!(method, Method::Eldg { .. }));
        let mut problem = Self {
            scenario: scenario.clone(),
            narrowest: (0..mesh.x.cells).map(|i| mesh.width(i)).fold(f64::INFINITY, f64::min),
            method,
            mesh_velocity: mesh_velocity.map(|formulas| Given::new(&mesh, source(formulas))),
            initial: Program::compile(from_ref(&scenario.initial)),
            exact: scenario.exact.as_ref().map(|exact| Program::compile(from_ref(exact))),
            bounds: None,
            recurrence_time: None,
            mesh,
        };
        if let Some(given) = &problem.mesh_velocity {
            Flow::measure(given, &problem.mesh, scenario.end_time, "mesh_velocity")?;
        }
        if scenario.model == Model::VlasovPoisson {
            let density = |x: &[f64], v: &[f64]| evaluate(&problem.initial, 0.0, x, v);
            problem.recurrence_time = super::warnings::recurrence_time(&problem.mesh, density);
        }
        problem.check_exact()?;
        problem.bounds = problem.find_bounds()?;
        Ok(problem)
    }

    pub(super) fn initial_solution(&self) -> Result<Field, Error> {
        let values =
            |patch: &crate::mesh::Patch| self.checked(&self.initial, "initial", 0.0, &patch.x, &patch.y);
        let mut solution = self.mesh.project(self.scenario.degree, values)?;
        if let Some(bounds) = self.bounds {
            transport::limit(&self.mesh, &mut solution, bounds);
        }
        Ok(solution)
    }

    pub(super) fn dynamics(&self, closure: Option<Source>, solution: &Field) -> Result<Dynamics, Error> {
        let coupling = match self.scenario.model {
            Model::Transport => {
                return self.given_dynamics(closure.unwrap_or_else(|| source(&self.scenario.velocity)));
            }
            _ if closure.is_some() => {
                return Err(Error::input("model", "only \"transport\" takes a given velocity"));
            }
            Model::VlasovPoisson => Coupling::VlasovPoisson,
            Model::GuidingCenter => Coupling::GuidingCenter,
            Model::Euler => Coupling::Euler,
        };
        Ok(Dynamics::Coupled(Box::new(Coupled::new(coupling, &self.mesh, solution))))
    }

    fn given_dynamics(&self, source: Source) -> Result<Dynamics, Error> {
        let given = Given::new(&self.mesh, source);
        let flow = Flow::measure(&given, &self.mesh, self.scenario.end_time, "velocity")?;
        if self.scenario.limiter == Limiter::Bounds && flow.divergence > 0.0 {
            let message = format!(
                "\"bounds\" needs a divergence-free velocity, but this one's divergence reaches {:.3e}, so the true \
                 solution can leave its initial range. \"positive\" works for any flow",
                flow.divergence
            );
            return Err(Error::input("limiter", message));
        }
        Ok(Dynamics::Given(Box::new(given), flow))
    }

    /// A formula's values, or a refusal that names a point where it has none.
    fn checked(
        &self,
        program: &Program,
        key: &str,
        time: f64,
        x: &[f64],
        y: &[f64],
    ) -> Result<Vec<f64>, Error> {
        let values = evaluate(program, time, x, y);
        let Some(n) = values.iter().position(|value| value.is_nan() || value.abs() > LARGEST_VALUE) else {
            return Ok(values);
        };
        let names = if self.scenario.model == Model::VlasovPoisson { ["x", "v"] } else { ["x", "y"] };
        let place = describe(&names[..self.mesh.dimensions], &[x[n], y[n]]);
        let fault = if values[n].is_finite() { "exceeds 1e100" } else { "is not finite" };
        let when = if time == 0.0 { String::new() } else { format!(", {}", describe(&["t"], &[time])) };
        Err(Error::input(key, format!("{fault} at {place}{when}")))
    }

    fn check_exact(&self) -> Result<(), Error> {
        let Some(exact) = &self.exact else { return Ok(()) };
        for Cloud { time, x, y } in Region::new(&self.mesh, self.scenario.end_time).clouds() {
            if time > 0.0 && self.scenario.exact_holds_at(time) {
                // The corners are left out: on the boundary, a form such as 0/0 does no harm.
                self.checked(exact, "exact", time, &x[..x.len() - 4], &y[..y.len() - 4])?;
            }
        }
        Ok(())
    }

    fn find_bounds(&self) -> Result<Option<[f64; 2]>, Error> {
        if self.scenario.limiter == Limiter::None {
            return Ok(None);
        }
        // The formula's own extremes: those of its samples are too tight by O(h²), which would cost an order.
        let region = Region::new(&self.mesh, 0.0);
        let [low, high] = [-1.0, 1.0].map(|sign| {
            let signed = |at: &Cloud| {
                let values = evaluate(&self.initial, 0.0, &at.x, &at.y).into_iter();
                values
                    .map(|value| if value.is_finite() { sign * value } else { f64::NAN })
                    .collect::<Vec<_>>()
            };
            let best_of = |cloud: Cloud| {
                let mut peak = Peak::NONE;
                peak.consider(&cloud, &signed(&cloud));
                peak
            };
            let mut peaks = self
                .mesh
                .map_patches(|patch| best_of(Cloud { time: 0.0, x: patch.x.clone(), y: patch.y.clone() }));
            peaks.sort_by(|one, other| other.value.total_cmp(&one.value));
            sign * peaks
                .iter()
                .take(8)
                .map(|&peak| region.climb(peak, signed).value)
                .fold(f64::NEG_INFINITY, f64::max)
        });
        if self.scenario.limiter == Limiter::Bounds {
            let outside = self.mesh.axes().any(|axis| !axis.is_periodic()).then_some(0.0);
            return Ok(Some([low.min(outside.unwrap_or(low)), high.max(outside.unwrap_or(high))]));
        }
        if low < -1e-12 * high.abs() {
            let message = format!(
                "\"positive\" needs initial data that are not negative, but they reach {low:.3e}. Try \"bounds\""
            );
            return Err(Error::input("limiter", message));
        }
        Ok(Some([0.0, f64::INFINITY]))
    }
}

/// The values of a program of one formula.
pub(super) fn evaluate(program: &Program, time: f64, x: &[f64], y: &[f64]) -> Vec<f64> {
    let mut values = vec![0.0; x.len()];
    program.evaluate(time, x, y, &mut [&mut values]);
    values
}

fn source(formulas: &[Formula]) -> Source {
    Source::Formulas {
        program: Program::compile(formulas),
        is_steady: !formulas.iter().any(Formula::uses_time),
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
            format!("must increase, but does not after {}", describe(&["s"], &[i as f64 / count])),
        )),
        None => Ok(edges),
    }
}
