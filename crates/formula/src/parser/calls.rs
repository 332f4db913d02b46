//! Function calls: `sin(x)`, `Sin[x]`, `sin^2(x)`, `sin 2x` and `max(a, b, c)`.

use std::sync::Arc;

use super::{Parsed, Parser};
use crate::functions::{Binary, Function, Unary};
use crate::tokens::Kind;
use crate::{Node, SyntaxError, Table, refuse};

impl Parser<'_> {
    pub(super) fn call(&mut self, function: Function) -> Parsed {
        let name = self.next;
        self.next += 1;
        let exponent =
            if self.eat(&Kind::Operator(Binary::Power)) { Some(self.power_of_name(name)?) } else { None };
        let arguments = match (self.peek(), function) {
            (Kind::Open(_), _) => self.arguments(function.arity())?,
            (_, Function::One(_)) => vec![self.nested(self.in_bars, Self::bare_argument)?],
            _ => Vec::new(),
        };
        let value = match (function, arguments.as_slice()) {
            (Function::One(function), &[a]) => self.push(Node::Unary(function, a)),
            (Function::One(Unary::Heaviside), &[a, b]) => self.push(Node::Binary(Binary::Step, a, b)),
            (Function::Two(noise @ Binary::Noise(_)), &[a]) => {
                let zero = self.push(Node::Number(0.0));
                self.push(Node::Binary(noise, a, zero))
            }
            (Function::Two(function), &[a, b]) => self.push(Node::Binary(function, a, b)),
            (Function::Many(function), &[first, ref rest @ ..]) if !rest.is_empty() => {
                rest.iter().fold(first, |a, &b| self.push(Node::Binary(function, a, b)))
            }
            (Function::If, &[condition, a, b]) => self.push(Node::If(condition, a, b)),
            (Function::Clamp, &[a, low, high]) => {
                let raised = self.push(Node::Binary(Binary::Max, a, low));
                self.push(Node::Binary(Binary::Min, raised, high))
            }
            _ => return Err(self.wrong_count(name, function, arguments.len())),
        };
        Ok(exponent.map_or(value, |exponent| self.push(Node::Binary(Binary::Power, value, exponent))))
    }

    pub(super) fn table(&mut self, table: &Arc<Table>) -> Parsed {
        let column = self.token(0).column;
        self.next += 1;
        let arguments =
            if matches!(self.peek(), Kind::Open(_)) { self.arguments(table.rank)? } else { Vec::new() };
        if arguments.len() != table.rank {
            let (Table { name, origin, .. }, count) = (&**table, arguments.len());
            let wanted = ["one argument", "two arguments", "three arguments"][table.rank - 1];
            return Err(refuse(
                column,
                format!("`{name}` takes {wanted} in brackets, not {count}, because {origin}"),
            ));
        }
        let operands = [0, 1, 2].map(|c| *arguments.get(c).unwrap_or(&arguments[0]));
        Ok(self.push(Node::Table(table.clone(), operands)))
    }

    /// The 2 of `sin^2(x)`. Anything but a positive number is refused: `sin^-1` has two meanings.
    fn power_of_name(&mut self, name: usize) -> Parsed {
        let is_bracketed =
            matches!(self.peek(), Kind::Open(_)) && matches!(self.token(2).kind, Kind::Close(_));
        if matches!(self.token(usize::from(is_bracketed)).kind, Kind::Number(_)) {
            return self.operand();
        }
        let name = self.source(name, name + 1);
        Err(self.refuse_here(format!(
            "this exponent is ambiguous; write {name}(x)^n for a power, or name the inverse, as in asin(x)"
        )))
    }

    fn arguments(&mut self, arity: usize) -> Result<Vec<usize>, SyntaxError> {
        let open = self.next;
        self.next += 1;
        let mut arguments = vec![self.nested(false, Self::conditional)?];
        let mut decimal_comma = None;
        while *self.peek() == Kind::Comma {
            decimal_comma = decimal_comma.or_else(|| self.decimal_comma());
            self.next += 1;
            arguments.push(self.nested(false, Self::conditional)?);
        }
        self.close(open)?;

        decimal_comma.filter(|_| arguments.len() > arity).map_or(Ok(arguments), Err)
    }

    /// The argument of `sin 2πx`: constants, then at most one factor that varies. A function may follow,
    /// as in `sin x cos y`, but any other factor or divisor might belong to the argument or not.
    fn bare_argument(&mut self) -> Parsed {
        let (column, first_node) = (self.token(0).column, self.nodes.len());
        let unclear = || refuse(column, "put the function's argument in brackets, to show where it ends");
        if !matches!(self.peek(), Kind::Number(_) | Kind::Name(_) | Kind::Fraction | Kind::Root | Kind::Bar) {
            return Err(unclear());
        }
        let mut argument = self.power()?;
        while !self.varies_since(first_node) && matches!(self.peek(), Kind::Name(_)) && !self.at_function(0) {
            let factor = self.power()?;
            argument = self.push(Node::Binary(Binary::Multiply, argument, factor));
        }
        let is_operator = matches!(self.peek(), Kind::Operator(Binary::Multiply | Binary::Divide));
        let goes_on = (is_operator || self.at_factor()) && !self.at_function(usize::from(is_operator));
        if goes_on { Err(unclear()) } else { Ok(argument) }
    }

    fn at_function(&self, ahead: usize) -> bool {
        matches!(&self.token(ahead).kind, Kind::Name(name) if self.scope.is_function(name))
    }

    fn wrong_count(&self, name: usize, function: Function, count: usize) -> SyntaxError {
        let wanted = match function {
            Function::One(_) => "one argument",
            Function::Two(_) => "two arguments in brackets",
            Function::Many(_) => "two or more arguments in brackets",
            Function::If => "three arguments in brackets (a condition and two values)",
            Function::Clamp => "three arguments in brackets (a value and its bounds)",
        };
        // Languages disagree on the order of these arguments.
        let advice = match (function.name(), count) {
            ("ln", 2) => "; for a base b, write log(x)/log(b)",
            ("arctan", 2) => "; for the angle of a point, write atan2(y, x)",
            _ => "",
        };
        let shown = self.source(name, name + 1);
        refuse(self.tokens[name].column, format!("`{shown}` takes {wanted}, not {count}{advice}"))
    }
}
