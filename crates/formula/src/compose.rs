//! Combining formulas, and testing their structure.

use super::derivative::{slope, slopes};
use crate::functions::{Binary, Unary};
use crate::{Formula, Node, Scope, Variable};

impl Formula {
    pub fn number(value: f64) -> Self {
        Self { nodes: vec![Node::Number(value)] }
    }

    pub fn variable(variable: Variable) -> Self {
        Self { nodes: vec![Node::Variable(variable, String::new())] }
    }

    /// A `template` such as `a*b`, with a formula in place of each of its names.
    ///
    /// # Panics
    /// If the template is not a formula of those names.
    pub fn compose(template: &str, operands: &[(&str, &Self)]) -> Self {
        // No field has such an index, so an operand's own variables are left alone.
        let slots =
            || operands.iter().enumerate().map(|(n, operand)| (Variable::Field(usize::MAX - n), operand));
        let scope = slots().fold(Scope::constants(), |scope, (slot, (name, _))| scope.variable(name, slot));
        let parsed = Self::parse(template, &scope).expect("a template is a formula");
        slots().fold(parsed, |whole, (slot, (_, operand))| whole.with_formula(slot, operand))
    }

    pub fn plus(mut self, other: &Self) -> Self {
        let own = self.nodes.len() - 1;
        self.nodes.extend(other.nodes.iter().map(|node| node.reindexed(|place| place + own + 1)));
        self.nodes.push(Node::Binary(Binary::Add, own, self.nodes.len() - 1));
        self
    }

    pub fn times(mut self, factor: f64) -> Self {
        let own = self.nodes.len() - 1;
        self.nodes.extend([Node::Number(factor), Node::Binary(Binary::Multiply, own, own + 1)]);
        self
    }

    /// The sum of those terms of the outermost sum that pass a test. `None` if none does.
    pub fn terms_where(&self, passes: impl Fn(&Self) -> bool) -> Option<Self> {
        let (mut waiting, mut sum) = (vec![(self.nodes.len() - 1, 1.0)], None::<Self>);
        while let Some((root, sign)) = waiting.pop() {
            match self.nodes[root] {
                Node::Binary(Binary::Add, a, b) => waiting.extend([(b, sign), (a, sign)]),
                Node::Binary(Binary::Subtract, a, b) => waiting.extend([(b, -sign), (a, sign)]),
                Node::Unary(Unary::Negate, a) => waiting.push((a, -sign)),
                _ => {
                    let Some(term) = Some(Self::rooted_at(&self.nodes, root)).filter(&passes) else {
                        continue;
                    };
                    let term = if sign < 0.0 { term.times(sign) } else { term };
                    sum = Some(match sum {
                        Some(sum) => sum.plus(&term),
                        None => term,
                    });
                }
            }
        }
        sum
    }

    /// Whether its shape in space may change with time. It does not if the place and the time meet only in sums and
    /// products, or where the time alone chooses a branch.
    pub fn may_move(&self) -> bool {
        // For each node, whether it uses the place, and the time.
        let mut uses: Vec<[bool; 2]> = Vec::new();
        for node in &self.nodes {
            let joined =
                node.operands().iter().fold([false; 2], |all, &own| [0, 1].map(|c| all[c] || uses[own][c]));
            let is_mixed = match *node {
                Node::Unary(Unary::Negate, _)
                | Node::Binary(Binary::Add | Binary::Subtract | Binary::Multiply, ..) => false,
                Node::Binary(Binary::Divide, _, own) | Node::If(own, ..) => uses[own] == [true; 2],
                _ => joined == [true; 2],
            };
            if is_mixed {
                return true;
            }
            uses.push(match *node {
                Node::Variable(variable, _) => {
                    [matches!(variable, Variable::X | Variable::Y), variable == Variable::Time]
                }
                _ => joined,
            });
        }
        false
    }

    pub fn with_formula(&self, variable: Variable, inner: &Self) -> Self {
        let (mut nodes, mut places) = (inner.nodes.clone(), Vec::new());
        for node in &self.nodes {
            if matches!(node, Node::Variable(found, _) if *found == variable) {
                places.push(inner.nodes.len() - 1);
            } else {
                nodes.push(node.reindexed(|operand| places[operand]));
                places.push(nodes.len() - 1);
            }
        }
        Self::rooted_at(&nodes, places[places.len() - 1])
    }

    /// With max(variable, 0) in place of a variable of the solution, if at this place the formula has no value
    /// when that is negative.
    pub fn defined_below_zero(&self, variable: Variable, [x, y, t]: [f64; 3]) -> Self {
        let at = |value: f64| self.with_value(variable, value).with_generic_solution().value(x, y, t);
        let own =
            self.nodes.iter().find(|node| matches!(node, Node::Variable(found, _) if *found == variable));
        let Some(own) = own.filter(|_| at(-0.01).is_nan() && !at(0.01).is_nan()) else { return self.clone() };
        let nodes = vec![own.clone(), Node::Number(0.0), Node::Binary(Binary::Max, 0, 1)];
        self.with_formula(variable, &Self { nodes })
    }

    /// The subtree under `root`, without the nodes that it does not use.
    pub(super) fn rooted_at(nodes: &[Node], root: usize) -> Self {
        let mut is_needed = vec![false; root + 1];
        is_needed[root] = true;
        for index in (0..=root).rev() {
            if is_needed[index] {
                nodes[index].operands().into_iter().for_each(|operand| is_needed[operand] = true);
            }
        }
        let (mut kept, mut places) = (Vec::new(), vec![0; root + 1]);
        for index in (0..=root).filter(|&index| is_needed[index]) {
            places[index] = kept.len();
            kept.push(nodes[index].reindexed(|operand| places[operand]));
        }
        Self { nodes: kept }
    }

    /// The name of a variable of the solution that is the argument of a function with jumps, if there is one.
    pub fn jumping_variable(&self) -> Option<&str> {
        // For each node, a variable of the solution that it depends on.
        let mut names: Vec<Option<&str>> = Vec::new();
        for node in &self.nodes {
            let name = match node {
                Node::Variable(variable, name) => variable.coordinate().is_none().then_some(name.as_str()),
                _ => node.operands().into_iter().find_map(|operand| names[operand]),
            };
            let jumps = match *node {
                Node::Unary(function, _) => slope(function).is_none(),
                Node::Binary(function, ..) => slopes(function).is_none() || function == Binary::Mod,
                _ => false,
            };
            if jumps && name.is_some() {
                return name;
            }
            names.push(name);
        }
        None
    }

    /// Whether it is affine in the chosen variables as written. No cancellation is looked for.
    pub fn is_affine_in(&self, is_chosen: impl Fn(Variable) -> bool) -> bool {
        const NONLINEAR: u8 = 2;
        let mut degrees: Vec<u8> = Vec::new();
        for node in &self.nodes {
            degrees.push(match *node {
                Node::Variable(variable, _) => is_chosen(variable).into(),
                Node::Unary(Unary::Negate, a) => degrees[a],
                Node::Binary(Binary::Add | Binary::Subtract, a, b) => degrees[a].max(degrees[b]),
                Node::Binary(Binary::Multiply, a, b) => (degrees[a] + degrees[b]).min(NONLINEAR),
                Node::Binary(Binary::Divide, a, b) if degrees[b] == 0 => degrees[a],
                Node::If(condition, a, b) if degrees[condition] == 0 => degrees[a].max(degrees[b]),
                _ if node.operands().iter().all(|&operand| degrees[operand] == 0) => 0,
                _ => NONLINEAR,
            });
        }
        degrees[degrees.len() - 1] < NONLINEAR
    }
}
