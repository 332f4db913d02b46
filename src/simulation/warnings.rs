//! What can make a run misleading although it is stable. Each topic is raised once.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::Simulation;
use super::problem::evaluate;
use super::step_size::Search;
use crate::error::significant;
use crate::lanes::WIDEST;
use crate::mesh::{Axis, Mesh};
use crate::poisson::Fourier;
use crate::scenario::{Cfl, Model};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Topic {
    SourceMean,
    CutStep,
    Recurrence,
    MassLoss,
    Growth,
}

impl Simulation {
    fn warn(&mut self, topic: Topic, message: impl FnOnce(&Self) -> String) {
        if !self.progress.warned_of.contains(&topic) {
            let message = message(self);
            self.progress.warnings.push(message);
            self.progress.warned_of.push(topic);
        }
    }

    pub(super) fn warn_of_source_mean(&mut self) {
        let (mesh, baseline) = (&self.problem.mesh, self.progress.baseline);
        let (name, extent, background) = match self.scenario().model {
            Model::Transport => return,
            Model::VlasovPoisson => ("charge density ∫f dv − 1", mesh.x.length(), 1.0),
            Model::GuidingCenter => ("density", mesh.area(), 0.0),
            Model::Euler => ("vorticity", mesh.area(), 0.0),
        };
        let mean = baseline.mass / extent - background;
        // The same integral on other meshes shows how much of it is quadrature error.
        let quadrature_error = |extra: usize| {
            let other =
                Mesh::uniform(&[mesh.x, mesh.y].map(|axis| Axis { cells: axis.cells + extra, ..axis }));
            let masses = other.map_patches(|patch| {
                patch.integral(evaluate(&self.problem.initial, 0.0, &patch.x, &patch.y))
            });
            (masses.iter().sum::<f64>() - baseline.mass).abs() / extent
        };
        if mean.abs() > 1e-5 * baseline.l1 / extent
            && (1..=2).all(|extra| mean.abs() > 4.0 * quadrature_error(extra))
        {
            let mean = significant(mean, 3);
            self.warn(Topic::SourceMean, |_| {
                format!("The {name} has mean {mean}. A periodic field needs mean zero, so the field solve removes it.")
            });
        }
    }

    /// Time error alone can raise the L2 norm a little, so the step must also be suspect.
    fn is_going_unstable(&mut self) -> bool {
        let has_grown = self.excess() > 0.002;
        let Self { problem, dynamics, stepper, progress, .. } = self;
        let search =
            Search { problem, dynamics, time: progress.solution_time(), direction: progress.direction() };
        has_grown
            && problem.scenario.cfl != Cfl::Auto
            && !progress.warned_of.contains(&Topic::Growth)
            && !search.is_predicted_stable(&mut stepper.transport.upstream, progress.step_size)
    }

    pub(super) fn warn_after_step(&mut self) {
        let now = |simulation: &Self| significant(simulation.time(), 4);
        if self.progress.cut_steps > 0 {
            self.warn(Topic::CutStep, |simulation| {
                let (time, cfl) = (now(simulation), significant(simulation.progress.cfl, 3));
                format!(
                    "Upstream cells tangled, so the step to t = {time} was cut to CFL {cfl}. \
                     Later steps grow back, and are cut again where they must be."
                )
            });
        }
        if self.problem.recurrence_time.is_some_and(|time| self.progress.solution_time() > time) {
            self.warn(Topic::Recurrence, |simulation| {
                let time = significant(simulation.problem.recurrence_time.unwrap_or_default(), 3);
                format!(
                    "The run has passed the recurrence time of its velocity mesh, 2π/(k Δv) = {time}. Filaments are \
                     now finer than a cell, and the field may return falsely. More cells in v put that off."
                )
            });
        }
        if self.is_going_unstable() {
            self.warn(Topic::Growth, |simulation| {
                format!(
                    "By t = {}, the L2 norm had grown, which the true solution's cannot. The steps are beyond the \
                     predicted stability limit, so expect growing wiggles.",
                    now(simulation)
                )
            });
        }
        // Leaving may be a transport problem's whole point, but a plasma's velocity range is meant to hold it.
        let (noticeable, advice) = match self.scenario().model {
            Model::VlasovPoisson => (1e-4, " A wider range of v would hold it."),
            _ => (1e-2, ""),
        };
        let baseline = self.progress.baseline;
        if (self.norms.mass - baseline.mass).abs() > noticeable * baseline.l1 {
            self.warn(Topic::MassLoss, |simulation| {
                let (time, percent) = (now(simulation), 100.0 * noticeable);
                format!("By t = {time}, more than {percent}% of the mass had left through the open boundary.{advice}")
            });
        }
    }
}

/// 2π / (k Δv), for the wave number k that holds most of a phase-space density's variation in x.
pub(super) fn recurrence_time(mesh: &Mesh, density: impl Fn(&[f64], &[f64]) -> Vec<f64>) -> Option<f64> {
    // A few velocities spread over the range show the perturbation's shape in x.
    const SPEEDS: usize = 4 * WIDEST;
    let place = |n: usize| {
        let share = ((n % SPEEDS) as f64 + 0.5) / SPEEDS as f64;
        (mesh.x.position((n / SPEEDS) as f64 + 0.5), mesh.y.low + share * mesh.y.length())
    };
    let (x, v): (Vec<_>, Vec<_>) = (0..mesh.x.cells * SPEEDS).map(place).unzip();
    let (fourier, mut real, mut imaginary) =
        (Fourier::new(mesh.x.cells), density(&x, &v), vec![0.0; x.len()]);
    fourier.transform([&mut real, &mut imaginary], &mut vec![0.0; fourier.scratch_length(SPEEDS)]);
    let power = |k: usize| {
        (k * SPEEDS..(k + 1) * SPEEDS).map(|n| real[n].powi(2) + imaginary[n].powi(2)).sum::<f64>()
    };
    let waves = (1..=mesh.x.cells / 2).max_by(|&one, &other| power(one).total_cmp(&power(other)))?;
    let wave_number = TAU * waves as f64 / mesh.x.length();
    (power(waves) > 1e-26 * power(0)).then(|| TAU / (wave_number * mesh.y.spacing()))
}
