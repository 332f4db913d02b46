//! A formula as LaTeX. It is written from the tree, so it shows how the text was parsed, and no user's markup gets in.

use Precedence::*;

use crate::characters::greek_letter;
use crate::functions::{Binary, Function, Unary};
use crate::{Formula, Node, Variable};

/// Decides whether a piece needs brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Or,
    And,
    Comparison,
    Sum,
    Signed,
    Product,
    Power,
    Atom,
}

impl Formula {
    pub fn latex(&self) -> String {
        let mut writer = Writer { nodes: &self.nodes, pieces: Vec::new() };
        for node in &self.nodes {
            writer.pieces.push(writer.piece(node));
        }
        writer.pieces.pop().map(|piece| piece.0).unwrap_or_default()
    }
}

struct Writer<'a> {
    nodes: &'a [Node],
    pieces: Vec<(String, Precedence)>,
}

impl Writer<'_> {
    fn bare(&self, node: usize) -> &str {
        &self.pieces[node].0
    }

    fn at_least(&self, level: Precedence, node: usize) -> String {
        let (text, own) = &self.pieces[node];
        if *own < level { bracketed(text) } else { text.clone() }
    }

    fn piece(&self, node: &Node) -> (String, Precedence) {
        match *node {
            Node::Number(value) => number(value),
            Node::Variable(Variable::Slope(..), ref name) => {
                let (field, direction) = name.rsplit_once('_').unwrap_or_default();
                (format!(r"∂_{direction} {}", latex_name(field)), Power)
            }
            Node::Variable(Variable::Velocity(c), _) => (["V_1", "V_2"][c].into(), Atom),
            Node::Named(ref name, _) | Node::Variable(_, ref name) => (latex_name(name), Atom),
            Node::Indicator(ref indicator, ..) => (latex_name(&indicator.name), Atom),
            Node::Table(ref table, arguments) => {
                let arguments: Vec<_> = arguments[..table.rank].iter().map(|&own| self.bare(own)).collect();
                (latex_name(&table.name) + &bracketed(&arguments.join(", ")), Power)
            }
            Node::Unary(function, a) => self.unary(function, a),
            Node::Binary(function, a, b) => self.binary(function, a, b),
            Node::If(condition, a, b) => {
                let (condition, a, b) = (self.bare(condition), self.bare(a), self.bare(b));
                (format!(r"\begin{{cases}}{a} & {condition}\\ {b} & \text{{otherwise}}\end{{cases}}"), Sum)
            }
        }
    }

    fn unary(&self, function: Unary, a: usize) -> (String, Precedence) {
        let inner = self.bare(a);
        let fenced = |open: &str, close: &str| (format!(r"\left{open} {inner}\right{close} "), Atom);
        match function {
            Unary::Negate => (format!("-{}", self.at_least(Product, a)), Signed),
            Unary::Not => (format!(r"\lnot {}", self.at_least(Atom, a)), Comparison),
            Unary::Sqrt => (format!(r"\sqrt{{{inner}}}"), Power),
            Unary::Abs => fenced("|", "|"),
            Unary::Floor => fenced(r"\lfloor", r"\rfloor"),
            Unary::Ceil => fenced(r"\lceil", r"\rceil"),
            _ => (operator_name(Function::One(function)) + &bracketed(inner), Power),
        }
    }

    fn binary(&self, function: Binary, a: usize, b: usize) -> (String, Precedence) {
        let infix = |left: Precedence, sign: &str, right: Precedence, level: Precedence| {
            (format!("{} {sign} {}", self.at_least(left, a), self.at_least(right, b)), level)
        };
        let call = |function| {
            (operator_name(function) + &bracketed(&format!("{}, {}", self.bare(a), self.bare(b))), Power)
        };
        match function {
            Binary::Add => infix(Sum, "+", Product, Sum),
            Binary::Subtract => infix(Sum, "-", Product, Sum),
            Binary::Multiply => {
                let is_digit_next = self.bare(b).starts_with(|c: char| c.is_ascii_digit());
                let needs_dot =
                    self.pieces[b].1 >= Product && (is_digit_next || self.bare(b).starts_with(r"\frac"));
                let level = if self.pieces[a].1 == Signed { Signed } else { Product };
                infix(Signed, if needs_dot { r"\cdot" } else { r"\," }, Product, level)
            }
            Binary::Divide => (format!(r"\frac{{{}}}{{{}}}", self.bare(a), self.bare(b)), Power),
            Binary::Power => (self.power(a, b), Power),
            Binary::Or => infix(Or, r"\lor", And, Or),
            Binary::And => match self.nodes[b] {
                // The two comparisons of `a < b < c` share a node, which must not be written twice.
                Node::Binary(link, shared, last) if link.is_comparison() && shared < a => {
                    let last = self.at_least(Sum, last);
                    (format!("{} {} {last}", self.bare(a), relation(link)), Comparison)
                }
                _ => infix(And, r"\land", Comparison, And),
            },
            Binary::Step => call(Function::One(Unary::Heaviside)),
            Binary::Mod | Binary::Atan2 | Binary::Noise(_) => call(Function::Two(function)),
            Binary::Min | Binary::Max | Binary::Hypot => call(Function::Many(function)),
            _ => infix(Sum, relation(function), Sum, Comparison),
        }
    }

    fn power(&self, base: usize, exponent: usize) -> String {
        use Unary::*;
        let raised = format!("^{{{}}}", self.bare(exponent));
        match (&self.nodes[base], &self.nodes[exponent]) {
            (&Node::Unary(function @ (Sin | Cos | Tan | Sinh | Cosh | Tanh | Sech), a), Node::Number(_)) => {
                operator_name(Function::One(function)) + &raised + &bracketed(self.bare(a))
            }
            _ => self.at_least(Atom, base) + &raised,
        }
    }
}

fn bracketed(text: &str) -> String {
    format!(r"\left({text}\right)")
}

fn operator_name(function: Function) -> String {
    format!(r"\operatorname{{{}}}", function.name())
}

fn relation(comparison: Binary) -> &'static str {
    match comparison {
        Binary::Less => r"\lt",
        Binary::LessOrEqual => r"\le",
        Binary::Greater => r"\gt",
        Binary::GreaterOrEqual => r"\ge",
        Binary::NotEqual => r"\ne",
        _ => "=",
    }
}

/// A number that is not negative.
pub fn latex_number(value: f64) -> String {
    number(value).0
}

fn number(value: f64) -> (String, Precedence) {
    match format!("{value:e}").split_once('e') {
        Some((digits, exponent)) if value != 0.0 && !(1e-4..1e6).contains(&value) => {
            (format!(r"{digits} \times 10^{{{exponent}}}"), Product)
        }
        _ => (value.to_string(), Atom),
    }
}

/// `epsilon` as ε, `x0` and `v_th` with subscripts, and longer words upright.
pub fn latex_name(name: &str) -> String {
    let (stem, subscript) =
        name.split_at(name.find(|c: char| c == '_' || c.is_ascii_digit()).unwrap_or(name.len()));
    let stem = match greek_letter(stem) {
        Some(letter) => letter.to_string(),
        None if stem.chars().count() == 1 => stem.to_owned(),
        None => format!(r"\mathrm{{{stem}}}"),
    };
    match subscript.trim_matches('_') {
        "" => stem,
        subscript => format!(r"{stem}_{{\mathrm{{{}}}}}", subscript.replace('_', ",")),
    }
}
