//! The derivative of a formula, as another formula, by the chain rule.
//!
//! A function that jumps, such as `floor` or a comparison, counts as having slope 0. At a corner, as of `abs` or
//! `max`, the result lies between the slopes on its two sides.

use crate::functions::{Binary, Unary};
use crate::{Formula, Node, Scope, Variable};

/// The slope of a function of `x`, or `None` where it is 0.
pub(super) fn slope(function: Unary) -> Option<&'static str> {
    use Unary::*;
    Some(match function {
        Negate => "-1",
        Sin => "cos(x)",
        Cos => "-sin(x)",
        Tan => "1/cos(x)^2",
        Cot => "-1/sin(x)^2",
        Sec => "sin(x)/cos(x)^2",
        Csc => "-cos(x)/sin(x)^2",
        Asin => "1/sqrt(1-x^2)",
        Acos => "-1/sqrt(1-x^2)",
        Atan => "1/(1+x^2)",
        Sinh => "cosh(x)",
        Cosh => "sinh(x)",
        Tanh => "sech(x)^2",
        Coth => "-csch(x)^2",
        Sech => "-sech(x)*tanh(x)",
        Csch => "-csch(x)*coth(x)",
        Asinh => "1/sqrt(x^2+1)",
        Acosh => "1/sqrt(x^2-1)",
        Atanh => "1/(1-x^2)",
        Exp => "exp(x)",
        Log => "1/x",
        Log2 => "1/(x*ln(2))",
        Log10 => "1/(x*ln(10))",
        Sqrt => "0.5/sqrt(x)",
        Cbrt => "1/(3*cbrt(x)^2)",
        Erf => "2/sqrt(pi)*exp(-x^2)",
        Erfc => "-2/sqrt(pi)*exp(-x^2)",
        Abs => "sign(x)",
        Not | Sign | Heaviside | Floor | Ceil | Round => return None,
    })
}

/// The slopes in `x` and in `y` of a function of both.
pub(super) fn slopes(function: Binary) -> Option<[&'static str; 2]> {
    use Binary::*;
    Some(match function {
        Add => ["1", "1"],
        Subtract => ["1", "-1"],
        Multiply => ["y", "x"],
        Divide => ["1/y", "-x/y/y"],
        Power => ["y*x^(y-1)", "x^y*ln(x)"],
        Min => ["x<y", "x>=y"],
        Max => ["x>y", "x<=y"],
        Mod => ["1", "-floor(x/y)"],
        Atan2 => ["y/(x^2+y^2)", "-x/(x^2+y^2)"],
        Hypot => ["x/hypot(x,y)", "y/hypot(x,y)"],
        // Central differences, which are right to about 10⁻¹⁰.
        Noise(_) => ["(noise(x+1e-5,y)-noise(x-1e-5,y))/2e-5", "(noise(x,y+1e-5)-noise(x,y-1e-5))/2e-5"],
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | And | Or | Step => return None,
    })
}

impl Formula {
    pub fn derivative(&self, variable: Variable) -> Self {
        let scope = Scope::constants().variable("x", Variable::X).variable("y", Variable::Y);
        let mut tree = Tree { nodes: self.nodes.clone(), scope };
        let [zero, one] = [0.0, 1.0].map(|number| tree.push(Node::Number(number)));
        // The index of each node's derivative, or `None` where it is 0.
        let mut derivatives: Vec<Option<usize>> = Vec::new();
        for node in &self.nodes {
            if let Node::Binary(Binary::Noise(seed), ..) = *node {
                tree.scope.seed = seed;
            }
            derivatives.push(match *node {
                Node::Number(_) | Node::Named(..) | Node::Indicator(..) => None,
                Node::Variable(own, _) => (own == variable).then_some(one),
                Node::Unary(function, a) => {
                    slope(function).and_then(|slope| tree.chain(slope, [a, a], derivatives[a]))
                }
                Node::Binary(function, a, b) => slopes(function).and_then(|[in_a, in_b]| {
                    match (tree.chain(in_a, [a, b], derivatives[a]), tree.chain(in_b, [a, b], derivatives[b]))
                    {
                        (Some(first), Some(second)) => {
                            Some(tree.push(Node::Binary(Binary::Add, first, second)))
                        }
                        (first, second) => first.or(second),
                    }
                }),
                Node::Table(ref table, arguments) => (0..table.rank).fold(None, |sum, c| {
                    let Some(inner) = derivatives[arguments[c]] else { return sum };
                    let Some(slope) = table.derivative(c) else { return sum };
                    let slope = tree.push(Node::Table(slope.into(), arguments));
                    let term = tree.push(Node::Binary(Binary::Multiply, slope, inner));
                    Some(sum.map_or(term, |sum| tree.push(Node::Binary(Binary::Add, sum, term))))
                }),
                Node::If(condition, a, b) => derivatives[a].or(derivatives[b]).map(|_| {
                    let [a, b] = [a, b].map(|branch| derivatives[branch].unwrap_or(zero));
                    tree.push(Node::If(condition, a, b))
                }),
            });
        }
        Self::rooted_at(&tree.nodes, derivatives[self.nodes.len() - 1].unwrap_or(zero))
    }
}

struct Tree {
    nodes: Vec<Node>,
    /// The names that the rules above use.
    scope: Scope,
}

impl Tree {
    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Adds `slope`, with these operands for its `x` and `y`, times the `inner` derivative.
    fn chain(&mut self, slope: &str, operands: [usize; 2], inner: Option<usize>) -> Option<usize> {
        let inner = inner?;
        let mut places: Vec<usize> = Vec::new();
        for node in Formula::parse(slope, &self.scope).expect("the rules are formulas").nodes {
            places.push(match node {
                Node::Variable(variable, _) => operands[usize::from(variable == Variable::Y)],
                _ => self.push(node.reindexed(|operand| places[operand])),
            });
        }
        Some(self.push(Node::Binary(Binary::Multiply, places[places.len() - 1], inner)))
    }
}
