//! Recursive descent from tokens to a flat tree. Notation with two common readings, such as `1/2x`, is refused.
//!
//! From loosest to tightest: conditionals, `or`, `and`, `not`, comparisons, sums, products, signs, powers.
//! Chains are loops; only brackets, calls and conditionals recurse, and those count as nesting.

mod calls;
mod messages;
mod operands;

use crate::characters::RAISED;
use crate::functions::{Binary, Unary};
use crate::tokens::{Gap, Kind, Token, tokenize};
use crate::{MAX_NESTING, Node, Scope, SyntaxError, refuse};

/// The index of the node that was parsed.
type Parsed = Result<usize, SyntaxError>;

pub(super) fn parse(text: &str, scope: &Scope) -> Result<Vec<Node>, SyntaxError> {
    parse_onto(Vec::new(), text, scope, 0)
}

/// Appends the tree of `text` to `nodes`. The text is already nested `depth` levels deep.
fn parse_onto(nodes: Vec<Node>, text: &str, scope: &Scope, depth: usize) -> Result<Vec<Node>, SyntaxError> {
    let tokens = tokenize(text)?;
    let mut parser = Parser { text, scope, tokens: &tokens, next: 0, nodes, depth, in_bars: false };
    parser.conditional()?;
    match parser.peek() {
        Kind::End => Ok(parser.nodes),
        _ => Err(parser.unexpected()),
    }
}

struct Parser<'a> {
    text: &'a str,
    scope: &'a Scope,
    tokens: &'a [Token],
    next: usize,
    nodes: Vec<Node>,
    depth: usize,
    /// Whether the innermost open bracket is the `|` of an absolute value.
    in_bars: bool,
}

impl<'a> Parser<'a> {
    fn token(&self, ahead: usize) -> &'a Token {
        &self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &'a Kind {
        &self.token(0).kind
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek() == kind;
        self.next += usize::from(found);
        found
    }

    fn eat_operator(&mut self, wanted: impl Fn(Binary) -> bool) -> Option<Binary> {
        let &Kind::Operator(operator) = self.peek() else { return None };
        (wanted(operator) && self.eat(self.peek())).then_some(operator)
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Whether a variable appears among the nodes from `first` on.
    fn varies_since(&self, first: usize) -> bool {
        self.nodes[first..].iter().any(|node| matches!(node, Node::Variable(..)))
    }

    /// The tokens from `ahead` to the end of the enclosing bracket, without the contents of inner brackets.
    fn siblings(&self, ahead: usize) -> impl Iterator<Item = &'a Kind> + use<'a> {
        let depths = self.tokens.iter().skip(self.next + ahead).scan(0_usize, |depth, token| {
            match token.kind {
                Kind::Open(_) => *depth += 1,
                Kind::Close(_) => *depth = depth.checked_sub(1)?,
                _ => {}
            }
            Some((*depth, &token.kind))
        });
        depths.filter(|entry| entry.0 == 0).map(|entry| entry.1)
    }

    fn nested(&mut self, in_bars: bool, inner: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_NESTING {
            return Err(self.refuse_here("a formula may have at most 100 levels of nesting"));
        }
        let outer = std::mem::replace(&mut self.in_bars, in_bars);
        self.depth += 1;
        let parsed = inner(self);
        self.depth -= 1;
        self.in_bars = outer;
        parsed
    }

    /// `condition ? a : b`, and Python's `a if condition else b`.
    fn conditional(&mut self) -> Parsed {
        let first = self.disjunction()?;
        let (condition, chosen, separator, missing) = if self.eat(&Kind::Question) {
            (first, self.nested(false, Self::conditional)?, Kind::Colon, "`?` needs a `:` and a second value")
        } else if self.at_infix_if() {
            self.next += 1;
            (self.disjunction()?, first, Kind::Else, "`if` needs an `else`, or the form if(condition, a, b)")
        } else {
            return Ok(first);
        };
        if !self.eat(&separator) {
            return Err(self.refuse_here(missing));
        }
        let otherwise = self.nested(false, Self::conditional)?;
        Ok(self.push(Node::If(condition, chosen, otherwise)))
    }

    fn at_infix_if(&self) -> bool {
        let is_call = || {
            matches!(self.token(1).kind, Kind::Open(_)) && self.siblings(2).any(|kind| *kind == Kind::Comma)
        };
        matches!(self.peek(), Kind::Name(name) if name.eq_ignore_ascii_case("if")) && !is_call()
    }

    fn disjunction(&mut self) -> Parsed {
        let mut left = self.conjunction()?;
        while self.eat(&Kind::Operator(Binary::Or)) || self.eat_bar_as_or() {
            let right = self.conjunction()?;
            left = self.push(Node::Binary(Binary::Or, left, right));
        }
        Ok(left)
    }

    fn eat_bar_as_or(&mut self) -> bool {
        let found = self.at_bar_as_or() && self.eat(&Kind::Bar);
        if found && self.token(0).gap == Gap::None {
            self.eat(&Kind::Bar);
        }
        found
    }

    /// After an operand, a bar is `or` if it is doubled or a comparison follows before the next one.
    fn at_bar_as_or(&self) -> bool {
        let following = self.tokens.iter().skip(self.next + 1).take_while(|token| token.kind != Kind::Bar);
        let mut kinds = following.map(|token| &token.kind);
        *self.peek() == Kind::Bar
            && !self.in_bars
            && (self.token(1).kind == Kind::Bar
                || kinds.any(|kind| matches!(kind, Kind::Operator(operator) if operator.is_comparison())))
    }

    fn conjunction(&mut self) -> Parsed {
        let mut left = self.negation()?;
        while self.eat(&Kind::Operator(Binary::And)) {
            let right = self.negation()?;
            left = self.push(Node::Binary(Binary::And, left, right));
        }
        Ok(left)
    }

    fn negation(&mut self) -> Parsed {
        let mut count = 0;
        while self.eat(&Kind::Not) {
            count += 1;
        }
        // MATLAB's `~(x > 0) .* y` negates the bracket alone, and Python's `not` the whole product.
        let (start, is_bracket) = (self.next, matches!(self.peek(), Kind::Open(_)));
        let after_bracket = || self.siblings(0).nth(1);
        if count > 0
            && is_bracket
            && matches!(after_bracket(), Some(Kind::Operator(o)) if !matches!(o, Binary::And | Binary::Or))
        {
            let column = self.tokens[start - 1].column;
            let message = "it is unclear how far `not` reaches; put it in brackets with its condition";
            return Err(refuse(column, message));
        }
        let operand = self.comparison()?;
        Ok((0..count).fold(operand, |operand, _| self.push(Node::Unary(Unary::Not, operand))))
    }

    /// `a < b < c` means `a < b and b < c`.
    fn comparison(&mut self) -> Parsed {
        let mut left = self.sum()?;
        let mut chain = None;
        while let Some(operator) = self.eat_operator(Binary::is_comparison) {
            let right = self.sum()?;
            let link = self.push(Node::Binary(operator, left, right));
            chain = Some(chain.map_or(link, |before| self.push(Node::Binary(Binary::And, before, link))));
            left = right;
        }
        Ok(chain.unwrap_or(left))
    }

    fn sum(&mut self) -> Parsed {
        let mut left = self.product()?;
        while let Some(operator) = self.eat_operator(is_sign) {
            let right = self.product()?;
            left = self.push(Node::Binary(operator, left, right));
        }
        Ok(left)
    }

    fn product(&mut self) -> Parsed {
        let start = self.next;
        let mut left = self.signed()?;
        let mut divisor = None;
        loop {
            let written = self.eat_operator(|operator| matches!(operator, Binary::Multiply | Binary::Divide));
            if written.is_none() {
                if !self.at_factor() {
                    return Ok(left);
                }
                self.check_juxtaposition()?;
            }
            let factor = self.next;
            let right = self.signed()?;
            if let (None, Some(divisor)) = (written, divisor) {
                return Err(self.ambiguous(start, divisor, factor));
            }
            divisor = (written == Some(Binary::Divide)).then_some(factor);
            left = self.push(Node::Binary(written.unwrap_or(Binary::Multiply), left, right));
        }
    }

    /// Whether the next token, coming after an operand, begins another factor.
    fn at_factor(&self) -> bool {
        match self.peek() {
            Kind::Number(_) | Kind::Open(_) | Kind::Root | Kind::Fraction => true,
            Kind::Name(_) => !self.at_infix_if(),
            Kind::Bar => !self.in_bars && !self.at_bar_as_or(),
            _ => false,
        }
    }

    /// `x 2` may be a lost superscript, `1 000` one number, and two lines a fraction that lost its bar.
    fn check_juxtaposition(&self) -> Result<(), SyntaxError> {
        let follows_bracket = matches!(self.tokens[self.next - 1].kind, Kind::Close(_));
        let is_raised = self.token(1).kind == Kind::Operator(Binary::Power);
        match self.peek() {
            Kind::Number(_) if !(follows_bracket && is_raised) => {
                Err(self.refuse_here("an operator is missing before this number; write `*` or `^`"))
            }
            _ if self.token(0).gap == Gap::Line => {
                Err(self.refuse_here("an operator is missing between the lines"))
            }
            _ => Ok(()),
        }
    }

    fn signed(&mut self) -> Parsed {
        let is_negative = self.signs();
        let operand = self.power()?;
        Ok(self.negated(operand, is_negative))
    }

    /// Consumes any signs, and returns whether their product is negative.
    fn signs(&mut self) -> bool {
        std::iter::from_fn(|| self.eat_operator(is_sign))
            .fold(false, |odd, sign| odd ^ (sign == Binary::Subtract))
    }

    fn negated(&mut self, operand: usize, is_negative: bool) -> usize {
        if is_negative { self.push(Node::Unary(Unary::Negate, operand)) } else { operand }
    }

    /// `a^-b^c` is `a^(-(b^c))`.
    fn power(&mut self) -> Parsed {
        let (start, first_node) = (self.next, self.nodes.len());
        let mut top = self.operand()?;
        let base_varies = self.varies_since(first_node);
        let (mut tower, mut exponent) = (Vec::new(), start);
        while self.tokens[exponent].kind != Kind::Open(RAISED.0) && self.eat(&Kind::Operator(Binary::Power)) {
            exponent = self.next;
            tower.push((top, self.signs()));
            top = self.operand()?;
        }
        // `x^2y` is a monomial, but `e^2x` is as often meant for `e^(2x)`.
        let is_bare = !tower.is_empty() && !matches!(self.tokens[self.next - 1].kind, Kind::Close(_));
        if is_bare && !base_varies && self.token(0).gap == Gap::None && self.at_factor() {
            let factor = self.next;
            self.operand()?;
            return Err(self.ambiguous(start, exponent, factor));
        }
        Ok(tower.into_iter().rev().fold(top, |exponent, (base, is_negative)| {
            let exponent = self.negated(exponent, is_negative);
            self.push(Node::Binary(Binary::Power, base, exponent))
        }))
    }
}

fn is_sign(operator: Binary) -> bool {
    matches!(operator, Binary::Add | Binary::Subtract)
}
