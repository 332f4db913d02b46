//! Formulas made out of others.

use super::functions::{Binary, Unary};
use super::{Formula, Node, Variable};

impl Formula {
    pub(crate) fn plus(mut self, other: &Self) -> Self {
        let [own, other] = [self.nodes.len() - 1, self.append(other, None)];
        self.push(Node::Binary(Binary::Add, own, other));
        self
    }

    /// This function s of u for u ≥ 0, and its point reflection 2 s(0) − s(−u) below. The two meet with one slope.
    pub(crate) fn reflected_below_zero(&self) -> Self {
        let mut new = Self { nodes: Vec::new() };
        let [u, zero] =
            [Node::Variable(Variable::Solution, 'u'), Node::Number(0.0)].map(|node| new.push(node));
        let [is_below, opposite] =
            [Node::Binary(Binary::Less, u, zero), Node::Unary(Unary::Negate, u)].map(|node| new.push(node));
        let size = new.push(Node::If(is_below, opposite, u));
        let [at_size, at_zero] = [size, zero].map(|u| new.append(self, Some(u)));
        let twice = new.push(Node::Binary(Binary::Add, at_zero, at_zero));
        let reflected = new.push(Node::Binary(Binary::Subtract, twice, at_size));
        new.push(Node::If(is_below, reflected, at_size));
        new
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Adds the nodes of another formula, with one of this formula's for its u, and gives the place of its root.
    fn append(&mut self, other: &Self, solution: Option<usize>) -> usize {
        let mut places: Vec<usize> = Vec::new();
        for node in &other.nodes {
            places.push(match (node, solution) {
                (Node::Variable(Variable::Solution, _), Some(place)) => place,
                (Node::Number(_) | Node::Named(..) | Node::Variable(..), _) => self.push(node.clone()),
                (&Node::Unary(function, a), _) => self.push(Node::Unary(function, places[a])),
                (&Node::Binary(function, a, b), _) => self.push(Node::Binary(function, places[a], places[b])),
                (&Node::If(condition, a, b), _) => {
                    self.push(Node::If(places[condition], places[a], places[b]))
                }
            });
        }
        places[places.len() - 1]
    }
}
