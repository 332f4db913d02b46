//! The nodes of a syntax tree, and their values.

use super::functions::{self, Binary, Unary};
use crate::Error;

pub(super) const MAX_NESTING: usize = 100;

/// One operation. A `usize` is the place of an operand in the list of nodes.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Node {
    Number(f64),
    /// A parameter or a constant such as `pi`.
    Named(String, f64),
    /// A variable, and the letter that it goes by.
    Variable(Variable, char),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    /// The condition, the value where it holds, and the value elsewhere.
    If(usize, usize, usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Variable {
    X,
    Y,
    Time,
    /// u
    Solution,
}

/// Writes the value of every node at the point `[x, y, t]`. There, u has no value.
pub(super) fn evaluate_nodes(nodes: &[Node], point: [f64; 3], values: &mut [f64]) {
    for (index, node) in nodes.iter().enumerate() {
        values[index] = match *node {
            Node::Number(value) | Node::Named(_, value) => value,
            Node::Variable(variable, _) => point.get(variable as usize).copied().unwrap_or(f64::NAN),
            Node::Unary(function, a) => function.apply(values[a]),
            Node::Binary(function, a, b) => function.apply(values[a], values[b]),
            Node::If(condition, a, b) => functions::choose(values[condition], values[a], values[b]),
        };
    }
}

pub(super) fn refuse(column: usize, message: impl Into<String>) -> Error {
    Error::Input { key: None, column: Some(column), message: message.into() }
}
