//! From syntax trees to a graph of few operations.
//!
//! Each node becomes a term, `scale × factors`, so that a product gathers its constants and its functions of time into
//! one scalar. Such rearranging changes the rounding. That matters only at a jump or at the edge of a function's
//! domain: `sqrt(1 - (0.1*x)^2)` must not become NaN at x = 10. So the operands of those functions are computed exactly
//! as written.

use std::f64::consts::E;

use super::graph::{Graph, Kind, MAX_FACTORS, Scalar, index_in};
use crate::functions::{Binary, Unary};
use crate::{Formula, Node, Variable};

/// A scalar times zero or more vectors.
#[derive(Clone)]
struct Term {
    scale: usize,
    factors: Vec<usize>,
}

/// A constant times a vector, of which a sine or cosine is taken.
type Angle = (f64, usize);

/// The graph, and the operation that gives each formula.
pub(super) fn lower(formulas: &[Formula], time_varies: bool) -> (Graph, Vec<usize>) {
    let mut lowering = Lowering { time_varies, ..Lowering::default() };
    // A first pass finds the angles, so that the second can get `sin(2u)` from `sin u` and `cos u`.
    let mut results = Vec::new();
    for _ in 0..2 {
        lowering.known_angles = std::mem::take(&mut lowering.angles);
        results = formulas.iter().map(|formula| lowering.formula(&formula.nodes)).collect();
    }
    (lowering.graph, results)
}

#[derive(Default)]
struct Lowering {
    /// Each point has its own time.
    time_varies: bool,
    graph: Graph,
    angles: Vec<Angle>,
    known_angles: Vec<Angle>,
}

impl Lowering {
    fn formula(&mut self, nodes: &[Node]) -> usize {
        let mut terms: Vec<Term> = Vec::new();
        for (node, as_written) in nodes.iter().zip(nodes_to_keep_as_written(nodes)) {
            let mut term = match *node {
                Node::Number(value) | Node::Named(_, value) => self.scalar(Scalar::Constant(value.to_bits())),
                Node::Variable(Variable::Time, _) if !self.time_varies => self.scalar(Scalar::Time),
                Node::Variable(variable, _) => self.vector(Kind::Input(variable), &[], &[]),
                Node::Unary(function, a) => self.unary(function, &terms[a], as_written),
                Node::Binary(function, a, b) => self.binary(function, &terms[a], &terms[b]),
                Node::Indicator(ref indicator, x, y) => {
                    let kind = Kind::Indicator(index_in(&mut self.graph.supplied.indicators, indicator));
                    self.apply(kind, &[&terms[x], &terms[y]])
                }
                Node::Table(ref table, arguments) => {
                    let index = index_in(&mut self.graph.supplied.tables, table);
                    match arguments.map(|own| &terms[own]) {
                        operands if operands.iter().any(|term| term.varies()) => {
                            self.apply(Kind::Table(index), &operands[..table.rank])
                        }
                        operands => self.scalar(Scalar::Table(index, operands.map(|term| term.scale))),
                    }
                }
                Node::If(condition, a, b) => match [condition, a, b].map(|operand| &terms[operand]) {
                    operands if operands.iter().any(|term| term.varies()) => {
                        self.apply(Kind::Choose, &operands)
                    }
                    [condition, a, b] => self.scalar(Scalar::If(condition.scale, a.scale, b.scale)),
                },
            };
            if as_written && term.varies() {
                term = self.materialised(&term);
            }
            terms.push(term);
        }
        self.compute(&terms[nodes.len() - 1])
    }

    fn scalar(&mut self, scalar: Scalar) -> Term {
        Term { scale: self.graph.scalar(scalar), factors: Vec::new() }
    }

    fn vector(&mut self, kind: Kind, vectors: &[usize], scalars: &[usize]) -> Term {
        Term { scale: self.graph.constant(1.0), factors: vec![self.graph.vector(kind, vectors, scalars)] }
    }

    fn apply(&mut self, kind: Kind, operands: &[&Term]) -> Term {
        let vectors: Vec<_> = operands.iter().map(|operand| self.compute(operand)).collect();
        self.vector(kind, &vectors, &[])
    }

    /// The operation that gives the whole term.
    fn compute(&mut self, term: &Term) -> usize {
        match term.factors[..] {
            [] => self.graph.vector(Kind::Fill, &[], &[term.scale]),
            [only] if self.graph.as_constant(term.scale) == Some(1.0) => only,
            _ => self.graph.vector(Kind::Product, &term.factors, &[term.scale]),
        }
    }

    /// The term as one factor with a scale of 1.
    fn materialised(&mut self, term: &Term) -> Term {
        Term { scale: self.graph.constant(1.0), factors: vec![self.compute(term)] }
    }

    /// The operation that gives the term without its scale.
    fn body(&mut self, term: &Term) -> usize {
        let scale = self.graph.constant(1.0);
        self.compute(&Term { scale, factors: term.factors.clone() })
    }

    fn as_constant(&self, term: &Term) -> Option<f64> {
        self.graph.as_constant(term.scale).filter(|_| !term.varies())
    }

    fn scaled(&mut self, term: &Term, factor: f64) -> Term {
        let factor = self.scalar(Scalar::Constant(factor.to_bits()));
        self.product(term, &factor)
    }

    fn unary(&mut self, function: Unary, a: &Term, as_written: bool) -> Term {
        match function {
            _ if !a.varies() => self.scalar(Scalar::Unary(function, a.scale)),
            Unary::Negate => self.scaled(a, -1.0),
            Unary::Sin => self.trigonometric(Kind::Sine, a, as_written),
            Unary::Cos => self.trigonometric(Kind::Cosine, a, as_written),
            _ => self.apply(Kind::Unary(function), &[a]),
        }
    }

    fn trigonometric(&mut self, kind: Kind, angle: &Term, as_written: bool) -> Term {
        let body = self.body(angle);
        let rate = self.graph.as_constant(angle.scale);
        self.angles.extend(rate.map(|rate| (rate, body)));
        // The double-angle formulas double the error, so they are never applied twice in a row.
        let is_known = |rate| self.known_angles.contains(&(rate, body));
        let Some(rate) = rate.filter(|rate| !as_written && is_known(rate / 2.0) && !is_known(rate / 4.0))
        else {
            return self.vector(kind, &[body], &[angle.scale]);
        };
        let half = self.graph.constant(rate / 2.0);
        let sine = self.vector(Kind::Sine, &[body], &[half]);
        let other =
            if kind == Kind::Sine { self.vector(Kind::Cosine, &[body], &[half]) } else { sine.clone() };
        let product = self.product(&sine, &other);
        if kind == Kind::Sine {
            return self.scaled(&product, 2.0);
        }
        let (one, rest) = (self.scalar(Scalar::Constant(1_f64.to_bits())), self.scaled(&product, -2.0));
        self.sum(&rest, &one)
    }

    fn binary(&mut self, function: Binary, a: &Term, b: &Term) -> Term {
        match (function, self.as_constant(b)) {
            _ if !a.varies() && !b.varies() => self.scalar(Scalar::Binary(function, a.scale, b.scale)),
            (Binary::Add, _) => self.sum(a, b),
            (Binary::Subtract, _) => {
                let negated = self.scaled(b, -1.0);
                self.sum(a, &negated)
            }
            (Binary::Multiply, _) => self.product(a, b),
            (Binary::Divide, Some(divisor)) if is_power_of_two(divisor) => self.scaled(a, divisor.recip()),
            (Binary::Power, Some(exponent)) if is_small_whole(exponent) => self.power(a, exponent as i32),
            (Binary::Power, Some(0.5)) => self.apply(Kind::Unary(Unary::Sqrt), &[a]),
            (Binary::Power, _) if self.as_constant(a) == Some(E) => self.apply(Kind::Unary(Unary::Exp), &[b]),
            _ => self.apply(Kind::Binary(function), &[a, b]),
        }
    }

    fn sum(&mut self, a: &Term, b: &Term) -> Term {
        // Only the first operand has its scale applied for free.
        let is_plain = |term: &Term| self.graph.as_constant(term.scale) == Some(1.0);
        let (a, b) = if !a.varies() || (b.varies() && is_plain(a)) { (b, a) } else { (a, b) };
        let body = self.body(a);
        if !b.varies() {
            return self.vector(Kind::Affine, &[body], &[a.scale, b.scale]);
        }
        let addend = self.compute(b);
        self.vector(Kind::Sum, &[body, addend], &[a.scale])
    }

    fn product(&mut self, a: &Term, b: &Term) -> Term {
        let (mut left, mut right) = (a.factors.clone(), b.factors.clone());
        if left.len() + right.len() > MAX_FACTORS {
            left = vec![self.body(a)];
        }
        if left.len() + right.len() > MAX_FACTORS {
            right = vec![self.body(b)];
        }
        Term {
            scale: self.graph.scalar(Scalar::Binary(Binary::Multiply, a.scale, b.scale)),
            factors: [left, right].concat(),
        }
    }

    /// By repeated squaring. The scale stays inside, since its power alone might overflow.
    fn power(&mut self, base: &Term, exponent: i32) -> Term {
        let base = self.materialised(base);
        if exponent < 0 {
            let (one, power) = (self.scalar(Scalar::Constant(1_f64.to_bits())), self.power(&base, -exponent));
            return self.apply(Kind::Binary(Binary::Divide), &[&one, &power]);
        }
        if exponent as usize <= MAX_FACTORS {
            return Term { factors: base.factors.repeat(exponent as usize), ..base };
        }
        let square = self.product(&base, &base);
        let even = self.power(&square, exponent / 2);
        if exponent % 2 == 0 { even } else { self.product(&even, &base) }
    }
}

impl Term {
    fn varies(&self) -> bool {
        !self.factors.is_empty()
    }
}

fn is_small_whole(exponent: f64) -> bool {
    exponent.fract() == 0.0 && (1.0..=16.0).contains(&exponent.abs())
}

/// Then the reciprocal is exact.
fn is_power_of_two(value: f64) -> bool {
    value.is_normal() && value.to_bits() << 12 == 0
}

/// Which nodes feed, however indirectly, a function that jumps or has an edge to its domain.
fn nodes_to_keep_as_written(nodes: &[Node]) -> Vec<bool> {
    use Binary::*;
    use Unary::*;
    let mut as_written = vec![false; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        let is_smooth = match *node {
            Node::Unary(function, _) => matches!(
                function,
                Negate | Sin | Cos | Atan | Sinh | Cosh | Tanh | Sech | Asinh | Exp | Erf | Erfc | Abs
            ),
            Node::Binary(Power, _, exponent) => {
                matches!(nodes[exponent], Node::Number(n) if is_small_whole(n))
            }
            Node::Binary(function, ..) => {
                matches!(function, Add | Subtract | Multiply | Divide | Min | Max | Hypot)
            }
            _ => true,
        };
        let inherited = as_written[index] || !is_smooth;
        node.operands().into_iter().for_each(|operand| as_written[operand] |= inherited);
        if let Node::If(condition, ..) = *node {
            as_written[condition] = true;
        }
    }
    as_written
}
