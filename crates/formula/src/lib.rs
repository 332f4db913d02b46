//! Formulas: text is parsed into a syntax tree, and compiled into a program that evaluates batches of points.

// The unit tests run natively.
#![cfg(not(all(test, target_arch = "wasm32")))]

mod absent;
mod characters;
mod compose;
mod derivative;
mod enclosure;
mod functions;
mod interval;
mod latex;
mod noise;
mod parser;
mod program;
mod scope;
mod subdomain;
mod table;
mod table_calls;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod text;
mod tokens;
mod tree;

pub use enclosure::{Encloser, Enclosure, Extent, TIMES};
pub use interval::Interval;
pub use latex::{latex_name, latex_number};
pub use program::Program;
pub use scope::{Scope, check_parameter_name, spelling};
pub use subdomain::Subdomain;
pub use table::{Spline, Table, digest};
use tree::{MAX_NESTING, Node, evaluate_nodes, refuse};
pub use tree::{SyntaxError, Variable};

const MAX_CHARACTERS: usize = 4096;

/// A function of `x`, `y`, `t` and the solution.
///
/// The tree is stored flat, operands first and the root last, so that nothing recurses on a long sum.
#[derive(Debug, Clone, PartialEq)]
pub struct Formula {
    nodes: Vec<Node>,
}

impl Formula {
    /// Reads `text`, which may use the names in `scope`.
    pub fn parse(text: &str, scope: &Scope) -> Result<Self, SyntaxError> {
        if text.chars().nth(MAX_CHARACTERS).is_some() {
            return Err(refuse(MAX_CHARACTERS + 1, "a formula may have at most 4,096 characters"));
        }
        parser::parse(text, scope).map(|nodes| Self { nodes })
    }

    /// The value at one point. Use a [`Program`] for many.
    pub fn value(&self, x: f64, y: f64, t: f64) -> f64 {
        // Every time step evaluates formulas that are one number, such as a zero diffusion. That must not allocate.
        let count = self.nodes.len();
        let values: &mut [f64] = if count == 1 { &mut [0.0] } else { &mut vec![0.0; count] };
        evaluate_nodes(&self.nodes, [x, y, t], values);
        values[count - 1]
    }

    /// Each variable, as often as it is used.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Variable(variable, _) => Some(*variable),
            _ => None,
        })
    }

    pub fn uses(&self, variable: Variable) -> bool {
        self.variables().any(|used| used == variable)
    }

    pub fn uses_time(&self) -> bool {
        self.uses(Variable::Time)
    }

    pub fn uses_space(&self) -> bool {
        self.uses(Variable::X) || self.uses(Variable::Y)
    }

    pub fn uses_solution(&self) -> bool {
        self.variables().any(|variable| variable.coordinate().is_none())
    }

    /// Whether it uses any of the solution besides this field's value.
    pub fn uses_more_than(&self, field: usize) -> bool {
        self.variables().any(|variable| variable.coordinate().is_none() && variable != Variable::Field(field))
    }

    pub fn uses_noise(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Binary(functions::Binary::Noise(_), ..)))
    }

    pub fn uses_subdomain(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Indicator(..)))
    }

    /// The formula with a number in place of a variable.
    pub fn with_value(&self, variable: Variable, value: f64) -> Self {
        self.with_node(variable, &Node::Number(value))
    }

    /// Replaces the solution by arbitrary numbers, so that the formula can be inspected before a run. They are unlikely
    /// to be roots, which would hide a term.
    pub fn with_generic_solution(&self) -> Self {
        let with_one =
            |formula: Self, (index, variable)| formula.with_value(variable, 0.37 + 0.13 * index as f64);
        Self::solution_variables([self]).into_iter().enumerate().fold(self.clone(), with_one)
    }

    /// The solution's variables that these formulas use, each once.
    pub fn solution_variables<'a>(formulas: impl IntoIterator<Item = &'a Self>) -> Vec<Variable> {
        let mut found = Vec::new();
        for variable in formulas.into_iter().flat_map(Self::variables) {
            if variable.coordinate().is_none() && !found.contains(&variable) {
                found.push(variable);
            }
        }
        found
    }

    pub fn with_time_as_x(&self) -> Self {
        self.with_node(Variable::Time, &Node::Variable(Variable::X, "x".into()))
    }

    fn with_node(&self, variable: Variable, replacement: &Node) -> Self {
        let is_it = |node: &Node| matches!(node, Node::Variable(found, _) if *found == variable);
        let nodes = self.nodes.iter().map(|node| if is_it(node) { replacement } else { node }.clone());
        Self { nodes: nodes.collect() }
    }

    pub fn is_constant(&self) -> bool {
        self.variables().next().is_none()
    }

    /// The parameters and constants that the formula uses, as they were defined.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Named(name, _) => Some(name.as_str()),
            _ => None,
        })
    }
}
