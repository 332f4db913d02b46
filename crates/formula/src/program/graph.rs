//! The operations of a program, with common subexpressions shared.

use std::collections::HashMap;
use std::sync::Arc;

use crate::functions::{Binary, Unary, choose};
use crate::subdomain::Indicator;
use crate::{Node, Table, Variable};

/// What an operation computes from its vectors `a`, `b`, … and its scalars `s`, `c`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Input(Variable),
    /// `s`
    Fill,
    /// `s a + c`
    Affine,
    /// `s a + b`
    Sum,
    /// `s a b …`, with up to [`MAX_FACTORS`] vectors.
    Product,
    /// `sin(s a)`
    Sine,
    /// `cos(s a)`
    Cosine,
    Unary(Unary),
    Binary(Binary),
    /// `if(a, b, c)`, all vectors.
    Choose,
    /// The indicator with this index in the graph, at the point `(a, b)`.
    Indicator(usize),
    /// The table with this index in the graph, of its vectors.
    Table(usize),
}

pub(super) const MAX_FACTORS: usize = 4;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Operation {
    pub(super) kind: Kind,
    pub(super) vectors: Vec<usize>,
    pub(super) scalars: Vec<usize>,
}

/// A scalar in a form that can be hashed: a constant by its bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scalar {
    Constant(u64),
    Time,
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    If(usize, usize, usize),
    /// The table with this index in the graph, and its arguments.
    Table(usize, [usize; 3]),
}

/// The functions that a scenario supplies.
#[derive(Debug, Clone, Default)]
pub(super) struct Supplied {
    pub(super) indicators: Vec<Indicator>,
    pub(super) tables: Vec<Arc<Table>>,
}

/// The index of an entry in a list, to which it is added if it is new.
pub(super) fn index_in<T: PartialEq + Clone>(list: &mut Vec<T>, entry: &T) -> usize {
    list.iter().position(|known| known == entry).unwrap_or_else(|| {
        list.push(entry.clone());
        list.len() - 1
    })
}

/// Scalars and vector operations. Each comes after its operands, and is referred to by its index.
#[derive(Default)]
pub(super) struct Graph {
    pub(super) scalars: Vec<Node>,
    pub(super) operations: Vec<Operation>,
    pub(super) supplied: Supplied,
    scalar_places: HashMap<Scalar, usize>,
    operation_places: HashMap<Operation, usize>,
}

impl Graph {
    pub(super) fn vector(&mut self, kind: Kind, vectors: &[usize], scalars: &[usize]) -> usize {
        let operation = Operation { kind, vectors: vectors.into(), scalars: scalars.into() };
        *self.operation_places.entry(operation).or_insert_with_key(|operation| {
            self.operations.push(operation.clone());
            self.operations.len() - 1
        })
    }

    /// The cosine that goes with a sine, or the reverse.
    pub(super) fn partner(&self, operation: &Operation) -> Option<usize> {
        let kind = match operation.kind {
            Kind::Sine => Kind::Cosine,
            Kind::Cosine => Kind::Sine,
            _ => return None,
        };
        self.operation_places.get(&Operation { kind, ..operation.clone() }).copied()
    }

    pub(super) fn constant(&mut self, value: f64) -> usize {
        self.scalar(Scalar::Constant(value.to_bits()))
    }

    pub(super) fn as_constant(&self, scalar: usize) -> Option<f64> {
        if let Node::Number(value) = self.scalars[scalar] { Some(value) } else { None }
    }

    /// Adds a scalar, as a constant if its operands are.
    pub(super) fn scalar(&mut self, scalar: Scalar) -> usize {
        let known = |scalar| self.as_constant(scalar);
        let (node, folded) = match scalar {
            Scalar::Binary(Binary::Multiply, a, b) if known(a) == Some(1.0) => return b,
            Scalar::Binary(Binary::Multiply, a, b) if known(b) == Some(1.0) => return a,
            Scalar::Constant(bits) => (Node::Number(f64::from_bits(bits)), None),
            Scalar::Time => (Node::Variable(Variable::Time, "t".into()), None),
            Scalar::Unary(function, a) => (Node::Unary(function, a), known(a).map(|a| function.apply(a))),
            Scalar::Binary(function, a, b) => {
                (Node::Binary(function, a, b), known(a).zip(known(b)).map(|(a, b)| function.apply(a, b)))
            }
            Scalar::Table(index, arguments) => {
                (Node::Table(self.supplied.tables[index].clone(), arguments), None)
            }
            Scalar::If(condition, a, b) => {
                let operands = known(condition).zip(known(a)).zip(known(b));
                (Node::If(condition, a, b), operands.map(|((condition, a), b)| choose(condition, a, b)))
            }
        };
        if let Some(value) = folded {
            return self.constant(value);
        }
        *self.scalar_places.entry(scalar).or_insert_with(|| {
            self.scalars.push(node);
            self.scalars.len() - 1
        })
    }
}
