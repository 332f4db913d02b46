//! What is known of an equation before there is a solution: what a scenario may say, and how it is written.

use eldg_mesh::{Axis, Boundary, Field, Mesh};

use super::{Equation, Terms};
use crate::Error;
use crate::problem::flow::Closure;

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
    /// The fields' equations in LaTeX, then what defines them, in falling order of importance.
    pub(crate) typeset: fn(&[&Terms]) -> Vec<String>,
    pub(crate) build: fn(&Start) -> Result<Box<dyn Equation>, Error>,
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
