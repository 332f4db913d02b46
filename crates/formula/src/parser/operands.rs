//! Operands: numbers, names, brackets, absolute values, roots and fractions.

use super::{Parsed, Parser, parse_onto};
use crate::characters::RAISED;
use crate::functions::{Binary, Unary};
use crate::scope::Meaning;
use crate::tokens::{Gap, Kind};
use crate::{MAX_NESTING, Node, SyntaxError, Variable, refuse};

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed {
        match self.peek() {
            &Kind::Number(value) => {
                self.next += 1;
                Ok(self.push(Node::Number(value)))
            }
            Kind::Name(name) => match self.scope.meaning(name).map_err(|cause| self.refuse_here(cause))? {
                Meaning::Function(function) => self.call(function),
                Meaning::Table(table) => self.table(table),
                Meaning::Definition(name, formula) => self.definition(name, formula),
                Meaning::Indicator(indicator) => {
                    self.next += 1;
                    let [x, y] = [(Variable::X, "x"), (Variable::Y, "y")]
                        .map(|(variable, name)| self.push(Node::Variable(variable, name.into())));
                    Ok(self.push(Node::Indicator(indicator.clone(), x, y)))
                }
                Meaning::Value(node) => {
                    self.check_value_name(name, node)?;
                    self.next += 1;
                    Ok(self.push(node.clone()))
                }
            },
            Kind::Open(_) => self.bracket(),
            Kind::Bar => self.absolute_value(),
            Kind::Root => self.root(),
            Kind::Fraction => self.fraction(),
            _ => Err(self.missing_operand()),
        }
    }

    fn definition(&mut self, name: &str, formula: &str) -> Parsed {
        // Definitions that each use the one before twice would double in size every time.
        const MAX_NODES: usize = 8192;
        if self.depth >= MAX_NESTING || self.nodes.len() > MAX_NODES {
            return Err(self.refuse_here("the formula is too long with its definitions written out"));
        }
        let parsed =
            parse_onto(std::mem::take(&mut self.nodes), formula, &self.scope.inside(name), self.depth + 1);
        self.nodes =
            parsed.map_err(|SyntaxError { message, .. }| match message.starts_with("in the def") {
                // Only the innermost definition is named, so that the message stays short.
                true => self.refuse_here(message),
                false => self.refuse_here(format!("in the definition of `{name}`: {message}")),
            })?;
        self.next += 1;
        Ok(self.nodes.len() - 1)
    }

    fn check_value_name(&self, name: &str, node: &Node) -> Result<(), SyntaxError> {
        let defined = match node {
            Node::Variable(Variable::Time, _) => "t",
            Node::Named(defined, _) if defined != "pi" && defined != "e" => defined,
            _ => name,
        };
        // Letter case is usually ignored. But in `cos(pi*t/T)`, `T` is surely a parameter that was never defined.
        let is_defined_name = |kind: &Kind| matches!(kind, Kind::Name(other) if other == defined);
        if defined != name
            && defined.eq_ignore_ascii_case(name)
            && self.tokens.iter().any(|token| is_defined_name(&token.kind))
        {
            return Err(self.refuse_here(format!(
                "`{name}` is not defined, and the formula also uses `{defined}`; add it to `parameters`, or write `{defined}`"
            )));
        }
        let is_index = matches!(node, Node::Variable(..))
            && matches!(self.token(1).kind, Kind::Open(_))
            && matches!(self.token(2).kind, Kind::Number(index) if index.fract() == 0.0)
            && matches!(self.token(3).kind, Kind::Close(_));
        if is_index {
            return Err(self.refuse_here("coordinates have names, not indices; for a product, write `*`"));
        }
        Ok(())
    }

    pub(super) fn bracket(&mut self) -> Parsed {
        let open = self.next;
        self.next += 1;
        let inner = self.nested(false, Self::conditional)?;
        self.close(open)?;
        Ok(inner)
    }

    /// Consumes the bracket that closes the one at token `open`.
    pub(super) fn close(&mut self, open: usize) -> Result<(), SyntaxError> {
        let partner = match self.tokens[open].kind {
            Kind::Open('(') => Kind::Close(')'),
            Kind::Open('[') => Kind::Close(']'),
            Kind::Open('{') => Kind::Close('}'),
            Kind::Open(_) => Kind::Close(RAISED.1),
            _ => Kind::Bar,
        };
        if self.eat(&partner) {
            return Ok(());
        }
        let (column, bracket) = (self.tokens[open].column, self.source(open, open + 1));
        Err(match self.peek() {
            Kind::End => refuse(column, format!("the open bracket `{bracket}` is never closed")),
            Kind::Close(_) => {
                self.refuse_here(format!("this does not close the bracket `{bracket}` at column {column}"))
            }
            _ => self.unexpected(),
        })
    }

    fn absolute_value(&mut self) -> Parsed {
        let open = self.next;
        self.next += 1;
        let inner = self.nested(true, Self::sum)?;
        self.close(open)?;
        // The second bar of `|2|x| - 1|` opens rather than closes.
        if *self.peek() != Kind::Bar && self.at_factor() && self.siblings(0).any(|kind| *kind == Kind::Bar) {
            let message = "these bars can be paired in two ways; write abs(…)";
            return Err(refuse(self.tokens[open].column, message));
        }
        Ok(self.push(Node::Unary(Unary::Abs, inner)))
    }

    fn root(&mut self) -> Parsed {
        let start = self.next;
        self.next += 1;
        let radicand = match self.peek() {
            Kind::Open('[') if self.source(start, self.next) != "√" => {
                return Err(self.refuse_here("write an n-th root as a power, x^(1/n), or as cbrt(x)"));
            }
            Kind::Open(_) => self.bracket()?,
            _ => {
                let radicand = self.nested(self.in_bars, Self::power)?;
                if self.token(0).gap == Gap::None && self.at_factor() && *self.peek() != Kind::Root {
                    let factor = self.next;
                    self.operand()?;
                    return Err(self.ambiguous(start, start + 1, factor));
                }
                radicand
            }
        };
        Ok(self.push(Node::Unary(Unary::Sqrt, radicand)))
    }

    fn fraction(&mut self) -> Parsed {
        self.next += 1;
        let mut part = || match self.peek() {
            Kind::Open('{') => self.bracket(),
            _ => Err(self.refuse_here("`\\frac` needs both its parts in braces: \\frac{1}{2}")),
        };
        let quotient = Node::Binary(Binary::Divide, part()?, part()?);
        Ok(self.push(quotient))
    }
}
