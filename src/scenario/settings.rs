//! A scenario once it has been read.

use super::{Document, Integrator, Limiter, Parameter, Scheme};
use crate::equation::{Model, Terms};
use crate::formula::Formula;
use crate::mesh::Axis;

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
    pub(crate) axes: Vec<Axis>,
    pub(crate) terms: Terms,
    pub(crate) exact: Option<Formula>,
    /// `exact` holds only at multiples of this time.
    pub(crate) exact_every: Option<f64>,
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) degree: usize,
    pub(crate) scheme: Scheme,
    pub(crate) integrator: Integrator,
    /// The integrator is the default one, so `auto` may take another.
    pub(crate) is_integrator_free: bool,
    pub(crate) cfl: Cfl,
    /// The time error that `auto` allows a run, as a fraction of the solution's standard deviation.
    pub(crate) tolerance: Option<f64>,
    pub(crate) end_time: f64,
    pub(crate) follow: f64,
    pub(crate) mesh_velocity: Option<Vec<Formula>>,
    pub(crate) grading: Option<Formula>,
    pub(crate) reverse: bool,
    pub(crate) limiter: Limiter,
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) title: Option<String>,
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) note: Option<String>,
    /// A doubt about how its file was read.
    pub(crate) warning: Option<String>,
    /// The preset that this started from, however much has changed since.
    pub(crate) preset: Option<&'static str>,
    /// What was given, in one spelling, with its formulas as typed.
    pub(super) document: Document,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cfl {
    Auto,
    Fixed(f64),
}

impl Scenario {
    pub(crate) fn exact_holds_at(&self, time: f64) -> bool {
        let is_multiple = |period: f64| (time / period - (time / period).round()).abs() < 1e-10;
        self.exact.is_some() && self.exact_every.is_none_or(is_multiple)
    }

    pub(super) fn each_axis<T>(&self, part: impl Fn(&Axis) -> T) -> Vec<T> {
        self.axes.iter().map(part).collect()
    }
}
