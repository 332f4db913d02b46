//! Formulas: text, read into a syntax tree, compiled into a program for batches of points.

mod absent;
mod characters;
mod compose;
mod derivative;
mod enclosure;
mod functions;
mod interval;
mod latex;
mod parser;
mod program;
mod scope;
#[cfg(test)]
pub(crate) mod tests;
mod tokens;
mod tree;

use crate::Error;
pub(crate) use enclosure::{Encloser, Enclosure, Extent, TIMES};
pub(crate) use interval::Interval;
pub(crate) use latex::latex_number;
pub(crate) use program::Program;
pub(crate) use scope::{Scope, check_parameter_name};
pub(crate) use tree::Variable;
use tree::{MAX_NESTING, Node, evaluate_nodes, refuse};

const MAX_CHARACTERS: usize = 4096;

/// A function of `x`, `y`, `t` and the solution `u`.
///
/// The tree is stored flat, operands first and the root last, so that nothing recurses on a long sum.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Formula {
    nodes: Vec<Node>,
}

impl Formula {
    /// Reads `text`, which may use the names in `scope`. An error has a column but no key.
    pub(crate) fn parse(text: &str, scope: &Scope) -> Result<Self, Error> {
        if text.chars().nth(MAX_CHARACTERS).is_some() {
            return Err(refuse(MAX_CHARACTERS + 1, "a formula may have at most 4,096 characters"));
        }
        parser::parse(text, scope).map(|nodes| Self { nodes })
    }

    /// The value at one point. Use a [`Program`] for many.
    pub(crate) fn value(&self, x: f64, y: f64, t: f64) -> f64 {
        let mut values = vec![0.0; self.nodes.len()];
        evaluate_nodes(&self.nodes, [x, y, t], &mut values);
        values[self.nodes.len() - 1]
    }

    pub(crate) fn uses_time(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Variable(Variable::Time, _)))
    }

    pub(crate) fn uses_solution(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Variable(Variable::Solution, _)))
    }

    /// The formula with a number in place of a variable.
    pub(crate) fn with_value(&self, variable: Variable, value: f64) -> Self {
        self.with_node(variable, &Node::Number(value))
    }

    pub(crate) fn with_time_as_x(&self) -> Self {
        self.with_node(Variable::Time, &Node::Variable(Variable::X, 'x'))
    }

    fn with_node(&self, variable: Variable, replacement: &Node) -> Self {
        let is_it = |node: &Node| matches!(node, Node::Variable(found, _) if *found == variable);
        Self {
            nodes: self
                .nodes
                .iter()
                .map(|node| if is_it(node) { replacement } else { node }.clone())
                .collect(),
        }
    }

    pub(crate) fn is_constant(&self) -> bool {
        !self.nodes.iter().any(|node| matches!(node, Node::Variable(..)))
    }

    /// The parameters and constants that the formula uses, as they were defined.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Named(name, _) => Some(name.as_str()),
            _ => None,
        })
    }
}
