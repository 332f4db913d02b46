//! A scenario once it has been read.

use eldg_formula::Formula;
use eldg_kernels::systems::RiemannSolver;
use eldg_mesh::Axis;

use super::tables::TableSettings;
use super::{Document, Integrator, Limiter, MeshSource, Parameter, Probe, Scheme, Store};
use crate::Error;
use crate::problem::equation::{Derived, Fluid, Model, Terms};

/// A validated description of a run: the equation, its data, the mesh and the scheme.
///
/// ```
/// let scenario = eldg::Scenario::preset("swirl")?.with("degree", "3")?;
/// assert_eq!(scenario.to_link(), "eldg=1&preset=swirl&degree=3&done");
/// # Ok::<(), eldg::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(crate) model: &'static Model,
    /// For a mesh from a file, these are its bounding box, with one cell.
    pub(crate) axes: Vec<Axis>,
    /// `None` unless the cells are triangles.
    pub(crate) mesh_source: Option<MeshSource>,
    /// The main one comes first.
    pub(crate) fields: Vec<FieldSettings>,
    pub(crate) tables: Vec<TableSettings>,
    pub(crate) probes: Vec<Probe>,
    /// Each with its name.
    pub(crate) integrals: Vec<(String, Formula)>,
    /// `exact` holds only at multiples of this time.
    pub(crate) exact_every: Option<f64>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) degree: usize,
    pub(crate) scheme: Scheme,
    /// `None` for the sharpest that applies.
    pub(crate) riemann_solver: Option<RiemannSolver>,
    pub(crate) integrator: Integrator,
    /// No `integrator` was given, so automatic steps may choose another.
    pub(crate) is_default_integrator: bool,
    pub(crate) cfl: Cfl,
    /// The time error that `auto` allows a run, as a fraction of the solution's standard deviation.
    pub(crate) tolerance: Option<f64>,
    pub(crate) end_time: f64,
    pub(crate) follow: f64,
    pub(crate) mesh_velocity: Option<Vec<Formula>>,
    pub(crate) grading: Option<Formula>,
    pub(crate) reverse: bool,
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) title: Option<String>,
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) note: Option<String>,
    /// Set if the file's encoding had to be guessed.
    pub(super) warning: Option<String>,
    pub(super) removals: Vec<Removal>,
    /// The preset that this started from, however much has changed since.
    pub(crate) preset: Option<&'static str>,
    /// The keys in their canonical spelling, with formulas as typed.
    pub(super) document: Document,
}

#[derive(Debug, Clone)]
pub(crate) struct FieldSettings {
    pub(crate) terms: Terms,
    pub(crate) exact: Option<Formula>,
    pub(crate) limiter: Limiter,
}

/// A key that an override removed.
#[derive(Debug, Clone)]
pub(super) struct Removal {
    /// The names that lead to it, as `["fields", "T", "exact"]`.
    pub(super) path: Vec<String>,
    pub(super) reason: &'static str,
    /// The user never gave it, since it came with a preset.
    pub(super) is_from_preset: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cfl {
    Auto,
    Fixed(f64),
}

impl Scenario {
    pub(crate) fn main(&self) -> &FieldSettings {
        &self.fields[0]
    }

    /// For a gas or shallow water.
    pub(crate) fn fluid(&self) -> Option<&Fluid> {
        self.main().terms.fluid.as_deref()
    }

    /// The fields that follow from the solution, each with its name. A field of the scenario's own hides one of its name.
    pub(crate) fn derived(&self) -> impl Iterator<Item = (&'static str, Derived)> {
        let exists = |&(name, derived): &(&str, Derived)| {
            derived != Derived::Velocity(self.axes.len())
                && self.fields.iter().all(|field| field.terms.name != name)
        };
        self.model.derived.iter().copied().filter(exists)
    }

    /// A store with the files that it has read.
    pub(crate) fn store(&self) -> Store {
        let mesh = self.mesh_source.as_ref().and_then(MeshSource::file).cloned();
        Store {
            mesh,
            tables: self.tables.iter().map(|table| table.source.clone()).collect(),
            ..Store::default()
        }
    }

    pub(crate) fn is_time_of_exact(&self, time: f64) -> bool {
        self.exact_every.is_none_or(|period| (time / period - (time / period).round()).abs() < 1e-10)
    }

    /// Prefixes an error's key with the path of its field.
    pub(crate) fn error_in_field(&self, field: usize, error: Error) -> Error {
        if field == 0 || self.model.is_fluid() {
            error
        } else {
            error.under(&format!("fields.{}", self.fields[field].terms.name))
        }
    }

    /// For a message: " of T", or nothing where there is only one field.
    pub(crate) fn of_field_name(&self, field: usize) -> String {
        if self.fields.len() > 1 && !self.model.is_fluid() {
            format!(" of {}", self.fields[field].terms.name)
        } else {
            String::new()
        }
    }

    pub(super) fn each_field<'a, T>(&'a self, part: impl Fn(&'a FieldSettings) -> T) -> Vec<T> {
        self.fields.iter().map(part).collect()
    }

    pub(super) fn each_axis<T>(&self, part: impl Fn(&Axis) -> T) -> Vec<T> {
        self.axes.iter().map(part).collect()
    }
}
