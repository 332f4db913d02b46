//! The parser's error messages, which quote the text as it was typed.

use super::Parser;
use crate::functions::Binary;
use crate::text::excerpt;
use crate::tokens::{Gap, Kind};
use crate::{SyntaxError, refuse};

impl Parser<'_> {
    pub(super) fn refuse_here(&self, message: impl Into<String>) -> SyntaxError {
        refuse(self.token(0).column, message)
    }

    /// What was typed for the tokens from `first` up to `end`.
    pub(super) fn source(&self, first: usize, end: usize) -> String {
        let (from, to) = (self.tokens[first].column, self.tokens[end].column);
        let typed: String = self.text.chars().skip(from - 1).take((to - from).max(1)).collect();
        excerpt(typed.trim())
    }

    /// The error for `a/b c`, where the tokens `start`, `inner` and `factor` begin a, b and c.
    pub(super) fn ambiguous(&self, start: usize, inner: usize, factor: usize) -> SyntaxError {
        let (head, middle, tail) =
            (self.source(start, inner), self.source(inner, factor), self.source(factor, self.next));
        let whole = self.source(start, self.next);
        refuse(
            self.tokens[factor].column,
            format!("`{whole}` is ambiguous: write `({head}{middle})*{tail}` or `{head}({middle}*{tail})`"),
        )
    }

    /// The error for the next token, a comma, if it has digits directly on both sides.
    pub(super) fn decimal_comma(&self) -> Option<SyntaxError> {
        let is_number = |index: usize| matches!(self.tokens[index].kind, Kind::Number(_));
        let is_tight = self.token(0).gap == Gap::None && self.token(1).gap == Gap::None;
        (is_tight && is_number(self.next - 1) && is_number(self.next + 1)).then(|| {
            let (before, after) = (self.source(self.next - 1, self.next), self.source(self.next + 1, self.next + 2));
            self.refuse_here(format!(
                "`{before},{after}` looks like a decimal comma; write {before}.{after}, with no thousands separator"
            ))
        })
    }

    /// The next token follows a complete expression, and cannot continue it.
    pub(super) fn unexpected(&self) -> SyntaxError {
        let shown = self.source(self.next, self.next + 1);
        match self.peek() {
            Kind::Comma => self
                .decimal_comma()
                .unwrap_or_else(|| self.refuse_here("a comma may only separate the arguments of a function")),
            Kind::Close(_) => self.refuse_here(format!("the bracket `{shown}` was never opened")),
            Kind::Operator(Binary::Power) => {
                self.refuse_here("a power of a superscript is ambiguous; add brackets, as (x²)^3")
            }
            Kind::Not if shown == "!" => self.refuse_here("there is no factorial"),
            _ => self.refuse_here(format!("`{shown}` is not expected here")),
        }
    }

    pub(super) fn missing_operand(&self) -> SyntaxError {
        let divide = Kind::Operator(Binary::Divide);
        self.refuse_here(match (self.next.checked_sub(1), self.peek()) {
            (None, Kind::End) => "the formula is empty".to_owned(),
            (Some(last), Kind::End) => format!("the formula ends after `{}`", self.source(last, self.next)),
            (Some(last), kind) if *kind == divide && self.tokens[last].kind == divide => {
                "write `//` as floor(a/b)".to_owned()
            }
            _ => format!(
                "a number, a name or a bracket must come before `{}`",
                self.source(self.next, self.next + 1)
            ),
        })
    }
}
