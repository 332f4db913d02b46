//! The equations of all the fields of a run.

use eldg_mesh::State;

use super::{Equation, Terms};
use crate::problem::flow::Flow;

/// A given velocity makes one equation for each field. A flow that the solution makes has one for all.
#[derive(Clone)]
pub(crate) struct System {
    equations: Vec<Box<dyn Equation>>,
    /// The fields that share each velocity.
    groups: Vec<Vec<usize>>,
}

impl System {
    pub(crate) fn new(fields: &[&Terms], equations: Vec<Box<dyn Equation>>) -> Self {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (n, terms) in fields.iter().enumerate() {
            match groups.iter_mut().find(|group| fields[group[0]].velocity == terms.velocity) {
                Some(group) => group.push(n),
                None => groups.push(vec![n]),
            }
        }
        Self { equations, groups }
    }

    pub(crate) fn main(&self) -> &dyn Equation {
        &*self.equations[0]
    }

    pub(crate) fn main_mut(&mut self) -> &mut dyn Equation {
        &mut *self.equations[0]
    }

    /// The equation whose flow carries a field.
    pub(crate) fn of(&self, field: usize) -> &dyn Equation {
        self.equations.get(field).map_or(self.main(), |equation| &**equation)
    }

    pub(crate) fn groups(&self) -> &[Vec<usize>] {
        &self.groups
    }

    /// One equation for each velocity.
    pub(crate) fn carriers(&self) -> impl Iterator<Item = &dyn Equation> {
        self.groups.iter().map(|group| self.of(group[0]))
    }

    /// The largest scales of any of the velocities.
    pub(crate) fn flow(&self) -> Flow {
        self.carriers().map(|equation| *equation.flow()).fold(Flow::STILL, Flow::joined)
    }

    /// Takes `state` as the present solution.
    pub(crate) fn observe(&mut self, state: &State) {
        self.equations[0].observe(state.main());
    }

    /// See [`Equation::confine`].
    pub(crate) fn confine(&mut self, window: [f64; 2]) {
        self.equations.iter_mut().for_each(|equation| equation.confine(window));
    }
}
