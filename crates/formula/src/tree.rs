//! The nodes of a syntax tree, and their values.

use std::sync::Arc;

use super::subdomain::Indicator;
use crate::functions::{Binary, Unary};
use crate::{Table, functions};

/// The parser recurses, and must not overflow the stack.
pub(super) const MAX_NESTING: usize = 100;

/// One operation. A `usize` is the index of an operand in the list of nodes.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Node {
    Number(f64),
    /// A parameter or a constant such as `pi`.
    Named(String, f64),
    Variable(Variable, String),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    /// The condition, the value where it holds, and the value elsewhere.
    If(usize, usize, usize),
    /// At the point whose x and y are the operands.
    Indicator(Indicator, usize, usize),
    /// With its arguments. The first stands in for those that it does not take.
    Table(Arc<Table>, [usize; 3]),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Variable {
    X,
    Y,
    Time,
    /// The value of the field with this index.
    Field(usize),
    /// A derivative, by the field's index and the direction.
    Slope(usize, usize),
    /// One component of the velocity that carries the fields.
    Velocity(usize),
}

impl Variable {
    /// Its index in `[x, y, t]`, or `None` for a variable of the solution.
    pub fn coordinate(self) -> Option<usize> {
        [Self::X, Self::Y, Self::Time].iter().position(|&coordinate| coordinate == self)
    }
}

impl Node {
    /// The same operation, with each operand's index mapped.
    pub(super) fn reindexed(&self, place: impl Fn(usize) -> usize) -> Self {
        match *self {
            Self::Number(_) | Self::Named(..) | Self::Variable(..) => self.clone(),
            Self::Unary(function, a) => Self::Unary(function, place(a)),
            Self::Binary(function, a, b) => Self::Binary(function, place(a), place(b)),
            Self::Indicator(ref indicator, x, y) => Self::Indicator(indicator.clone(), place(x), place(y)),
            Self::Table(ref table, arguments) => Self::Table(table.clone(), arguments.map(place)),
            Self::If(condition, a, b) => Self::If(place(condition), place(a), place(b)),
        }
    }

    pub(super) fn operands(&self) -> Vec<usize> {
        match *self {
            Self::Number(_) | Self::Named(..) | Self::Variable(..) => Vec::new(),
            Self::Unary(_, a) => vec![a],
            Self::Binary(_, a, b) | Self::Indicator(_, a, b) => vec![a, b],
            Self::Table(ref table, arguments) => arguments[..table.rank].to_vec(),
            Self::If(condition, a, b) => vec![condition, a, b],
        }
    }
}

/// Writes the value of every node at the point `[x, y, t]`. The solution's variables are NaN.
pub(super) fn evaluate_nodes(nodes: &[Node], point: [f64; 3], values: &mut [f64]) {
    for (index, node) in nodes.iter().enumerate() {
        values[index] = match *node {
            Node::Number(value) | Node::Named(_, value) => value,
            Node::Variable(variable, _) => variable.coordinate().map_or(f64::NAN, |c| point[c]),
            Node::Unary(function, a) => function.apply(values[a]),
            Node::Binary(function, a, b) => function.apply(values[a], values[b]),
            Node::Indicator(ref indicator, x, y) => indicator.value(values[x], values[y]),
            Node::Table(ref table, arguments) => table.value(arguments.map(|own| values[own])),
            Node::If(condition, a, b) => functions::choose(values[condition], values[a], values[b]),
        };
    }
}

/// Why a text is not a formula.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("column {column}: {message}")]
pub struct SyntaxError {
    /// The character at fault, counted from 1.
    pub column: usize,
    pub message: String,
}

pub(super) fn refuse(column: usize, message: impl Into<String>) -> SyntaxError {
    SyntaxError { column, message: message.into() }
}
