//! What is known of an equation before there is a solution: what a scenario may say, and how it is written.

use super::Equation;
use crate::Error;
use crate::error::significant;
use crate::flow::Closure;
use crate::formula::{Formula, latex_number};
use crate::mesh::{Axis, Boundary, Field, Mesh};

pub(crate) struct Model {
    /// The value of the `model` key, then other spellings of it.
    pub(crate) names: &'static [&'static str],
    /// Those it takes of the keys that only some models take.
    pub(crate) keys: &'static [&'static str],
    /// Keys that must be given, each with what it should hold.
    pub(crate) required: &'static [(&'static str, &'static str)],
    pub(crate) needs_two_directions: bool,
    /// The letter of the second coordinate. Formulas may always call it `y` too.
    pub(crate) second_coordinate: char,
    pub(crate) default_boundaries: [Boundary; 2],
    /// What the boundaries must be, if those of these axes will not do.
    pub(crate) boundary_fault: fn(&[Axis]) -> Option<&'static str>,
    /// Whether its velocity is (v, E(x)), which `sldg-split` needs.
    pub(crate) is_in_phase_space: bool,
    /// Whether a run may be turned round, to unwind to its start.
    pub(crate) is_reversible: bool,
    /// Whether characteristics run into each other. Such a model is limited by default, and cannot take SLDG.
    pub(crate) makes_shocks: bool,
    /// The equation in LaTeX, then what defines it, in falling order of importance.
    pub(crate) typeset: fn(&Terms) -> Vec<String>,
    pub(crate) build: fn(&Start) -> Result<Box<dyn Equation>, Error>,
}

/// The formulas of a scenario that make up its equation and data.
#[derive(Debug, Clone)]
pub(crate) struct Terms {
    pub(crate) initial: Formula,
    /// One formula a direction, if the model takes a velocity.
    pub(crate) velocity: Vec<Formula>,
    /// One formula a direction, with u as its first variable, if the model takes a flux.
    pub(crate) flux: Vec<Formula>,
    pub(crate) form: Form,
    /// ν in x and in y. In 1D both are the same.
    pub(crate) diffusion: [f64; 2],
    pub(crate) source: Option<Formula>,
    pub(crate) boundary_value: Option<Formula>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// u_t + ∇·(a u)
    Conservative,
    /// u_t + a·∇u
    Advective,
}

impl Terms {
    pub(crate) fn diffuses(&self) -> bool {
        self.diffusion != [0.0; 2]
    }

    /// Whether diffusion can carry back what the flow brings to each wall of a mesh.
    pub(crate) fn diffuses_from_walls(&self, mesh: &Mesh) -> bool {
        self.diffuses()
            && mesh.sides().all(|(side, kind)| kind != Boundary::Wall || self.diffusion[side.direction] > 0.0)
    }

    pub(crate) fn has_right_side(&self) -> bool {
        self.diffuses() || self.source.is_some()
    }

    /// Whether the equation is more than conservative transport, with nothing flowing in.
    pub(crate) fn is_forced(&self) -> bool {
        self.has_right_side() || self.boundary_value.is_some() || self.form == Form::Advective
    }

    /// An equation with this left side, then its `others`, what defines its right side, and its data.
    /// `laplacian` is that of the unknown.
    pub(super) fn typeset(
        &self,
        unknown: char,
        left: &str,
        laplacian: &str,
        others: Vec<String>,
    ) -> Vec<String> {
        let [in_x, in_y] = self.diffusion.map(|nu| latex_number(significant(nu, 6)));
        let diffusion = self.diffuses().then(|| match in_x == in_y {
            true => (format!(r"ν\,{laplacian}"), format!("ν = {in_x}")),
            false => (
                format!(r"ν_x\,{unknown}_{{xx}} + ν_y\,{unknown}_{{yy}}"),
                format!(r"ν = \left({in_x},\,{in_y}\right)"),
            ),
        });
        let source = self.source.as_ref().map(|source| ("s".to_owned(), format!("s = {}", source.latex())));
        let (terms, definitions): (Vec<_>, Vec<_>) = diffusion.into_iter().chain(source).unzip();
        let right = if terms.is_empty() { "0".into() } else { terms.join(" + ") };
        let mut parts = [vec![format!("{left} = {right}")], others, definitions].concat();
        parts.push(format!("{unknown}_0 = {}", self.initial.latex()));
        parts.extend(self.boundary_value.iter().map(|value| format!("{unknown}_b = {}", value.latex())));
        parts
    }
}

/// All that an equation is built from.
pub(crate) struct Start<'a> {
    pub(crate) terms: &'a Terms,
    /// A velocity from Rust, in place of that of the terms.
    pub(crate) closure: Option<&'a Closure>,
    pub(crate) mesh: &'a Mesh,
    pub(crate) end_time: f64,
    /// Finds the least and the largest value of the data, which takes a search.
    pub(crate) data_range: &'a dyn Fn() -> [f64; 2],
    /// The least and the largest boundary value of the run.
    pub(crate) boundary_range: [f64; 2],
    pub(crate) solution: &'a Field,
}

impl Model {
    pub(crate) fn name(&self) -> &'static str {
        self.names[0]
    }

    pub(crate) fn takes(&self, key: &str) -> bool {
        self.keys.contains(&key)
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

/// A quantity carried in the plane, typeset with its velocity, the velocity's own equation if any, and its data.
pub(super) fn typeset_in_plane(
    unknown: char,
    velocity: &str,
    field: Option<&str>,
    terms: &Terms,
) -> Vec<String> {
    let left = match terms.form {
        Form::Conservative => format!(r"{unknown}_t + ∇ \cdot \left(𝐕{unknown}\right)"),
        Form::Advective => format!(r"{unknown}_t + 𝐕 \cdot ∇{unknown}"),
    };
    let others = [format!(r"𝐕 = \left({velocity}\right)")].into_iter().chain(field.map(String::from));
    terms.typeset(unknown, &left, &format!("Δ{unknown}"), others.collect())
}
