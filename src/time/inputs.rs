//! What a reaction uses besides its own fields: other fields, derivatives and the velocity.

use eldg_formula::Variable;
use eldg_mesh::{Field, State};

use crate::discretisation::Padding;
use crate::problem::equation::System;

#[derive(Clone)]
pub(super) struct Inputs {
    /// Each with storage, if it is a derivative.
    variables: Vec<(Variable, Option<Field>)>,
    /// A copy of the system, if its velocity is one of them.
    flow: Option<Box<dyn System>>,
}

impl Inputs {
    pub(super) fn new(variables: &[Variable], system: &dyn System, zero: impl Fn() -> Field) -> Self {
        let with_storage =
            |&variable: &Variable| (variable, matches!(variable, Variable::Slope(..)).then(&zero));
        let uses_velocity = variables.iter().any(|variable| matches!(variable, Variable::Velocity(_)));
        Self {
            variables: variables.iter().map(with_storage).collect(),
            flow: uses_velocity.then(|| dyn_clone::clone_box(system)),
        }
    }

    /// The field that each input is computed from.
    pub(super) fn origins(&self) -> impl Iterator<Item = usize> {
        self.variables.iter().map(|input| origin(input.0))
    }

    /// Computes the inputs for a state whose fields have these paddings.
    pub(super) fn of<'a, 'b>(
        &'a mut self,
        state: &'a State,
        padding: impl Fn(usize) -> &'b Padding,
    ) -> Vec<&'a Field> {
        for (variable, storage) in &mut self.variables {
            if let (&mut Variable::Slope(n, direction), Some(slope)) = (variable, storage) {
                let within = padding(n).within_walls()[direction].clone();
                padding(n).mesh.differentiate(&state[n], direction, within, slope);
            }
        }
        self.flow.iter_mut().for_each(|flow| flow.observe(state));
        let velocity = self.flow.as_ref().and_then(|flow| flow.main().velocity_fields());
        let velocity = velocity.map_or(&[][..], |velocity| velocity.components());
        let field = |(variable, slope): &'a (Variable, Option<Field>)| match *variable {
            Variable::Velocity(c) => &velocity[c],
            _ => slope.as_ref().unwrap_or(&state[origin(*variable)]),
        };
        self.variables.iter().map(field).collect()
    }
}

fn origin(variable: Variable) -> usize {
    if let Variable::Field(n) | Variable::Slope(n, _) = variable { n } else { 0 }
}
