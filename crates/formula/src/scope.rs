//! What the names in a formula stand for.

use std::f64::consts::{E, PI};
use std::sync::Arc;

use super::subdomain::{Indicator, Subdomain};
use super::tokens::continues_name;
use crate::functions::{Binary, FUNCTIONS, Function, NOISE};
use crate::text::{excerpt, loose, nearest};
use crate::tokens::{Kind, Token, tokenize};
use crate::{Node, Table, Variable, absent};

/// The variables, parameters and constants that a formula may use.
#[derive(Debug, Clone)]
pub struct Scope {
    bindings: Vec<Binding>,
    /// Names that are looked up last, so that a parameter may shadow them.
    fallbacks: Vec<Binding>,
    /// The seed of `noise`.
    pub seed: u32,
}

#[derive(Debug, Clone)]
struct Binding {
    /// The name as the tokenizer gives it: `epsilon` for `ε`.
    spelling: String,
    /// The [`loose`] form of the name, or `None` if it must be typed exactly.
    loose: Option<String>,
    content: Content,
}

#[derive(Debug, Clone)]
enum Content {
    Value(Node),
    Definition(Arc<str>),
    Indicator(Indicator),
    Table(Arc<Table>),
    /// The name may not be used here, for this reason.
    Refused(Arc<str>),
}

pub(super) enum Meaning<'a> {
    Value(&'a Node),
    Function(Function),
    Indicator(&'a Indicator),
    Table(&'a Arc<Table>),
    /// The name as it was defined, and its formula.
    Definition(&'a str, &'a str),
}

impl Binding {
    fn meaning(&self) -> Result<Meaning<'_>, String> {
        match &self.content {
            Content::Value(node) => Ok(Meaning::Value(node)),
            Content::Definition(formula) => Ok(Meaning::Definition(&self.spelling, formula)),
            Content::Indicator(indicator) => Ok(Meaning::Indicator(indicator)),
            Content::Table(table) => Ok(Meaning::Table(table)),
            Content::Refused(reason) => Err(format!("`{}` {reason}", self.spelling)),
        }
    }
}

impl Scope {
    /// Only `pi` and `e`.
    pub fn constants() -> Self {
        Self { bindings: Vec::new(), fallbacks: Vec::new(), seed: 0 }.constant("pi", PI).constant("e", E)
    }

    pub fn constant(self, name: &str, value: f64) -> Self {
        self.with(spelling(name).unwrap_or_default(), Content::Value(Node::Named(name.to_owned(), value)))
    }

    pub fn variable(self, name: &str, variable: Variable) -> Self {
        let spelling = spelling(name).unwrap_or_default();
        self.with(spelling.clone(), Content::Value(Node::Variable(variable, spelling)))
    }

    /// A variable that any other meaning of its name shadows.
    pub fn fallback(mut self, name: &str, variable: Variable) -> Self {
        let spelling = spelling(name).unwrap_or_default();
        let content = Content::Value(Node::Variable(variable, spelling.clone()));
        self.fallbacks.push(Binding { spelling, loose: None, content });
        self
    }

    /// A name that is 1 inside a subdomain and 0 elsewhere. Any other meaning of the name shadows it.
    pub fn subdomain(mut self, name: &str, subdomain: Arc<dyn Subdomain>) -> Self {
        let spelling = spelling(name).unwrap_or_default();
        let content = Content::Indicator(Indicator { name: spelling.clone(), subdomain });
        self.fallbacks.push(Binding { spelling, loose: None, content });
        self
    }

    /// A table, under its own name. That must be typed exactly, since `U` is a usual name for a table beside the field `u`.
    pub fn table(mut self, table: Table) -> Self {
        let spelling = spelling(&table.name).unwrap_or_default();
        self.bindings.push(Binding { spelling, loose: None, content: Content::Table(table.into()) });
        self
    }

    /// Refuses exactly this name, which could otherwise be read as one in another letter case.
    pub fn refusing(mut self, name: &str, reason: &str) -> Self {
        let spelling = spelling(name).unwrap_or_default();
        self.bindings.push(Binding { spelling, loose: None, content: Content::Refused(reason.into()) });
        self
    }

    /// A named formula. It is parsed wherever `name` is used, with the names in scope there.
    pub fn definition(self, name: &str, formula: &str) -> Self {
        self.with(spelling(name).unwrap_or_default(), Content::Definition(formula.into()))
    }

    /// The scope for parsing the definition called `name`, in which that name is refused.
    pub fn inside(&self, name: &str) -> Self {
        let (mut scope, spelling) = (self.clone(), spelling(name).unwrap_or_default());
        if let Some(binding) = scope.bindings.iter_mut().find(|binding| binding.spelling == spelling) {
            binding.content = Content::Refused("has a circular definition".into());
        }
        scope
    }

    /// Lets `t` stand for 0. An undefined `T` is then more likely a forgotten parameter, and is refused.
    pub fn at_start(mut self) -> Self {
        let content = Content::Value(Node::Number(0.0));
        self.bindings.push(Binding { spelling: "t".into(), loose: None, content });
        self
    }

    fn with(mut self, spelling: String, content: Content) -> Self {
        self.bindings.push(Binding { loose: Some(loose(&spelling)), spelling, content });
        self
    }

    /// Looks for the exact spelling first, and then ignores letter case. The error is a message for the user.
    pub(super) fn meaning(&self, name: &str) -> Result<Meaning<'_>, String> {
        if let Some(binding) = self.bindings.iter().find(|binding| binding.spelling == name) {
            return binding.meaning();
        }
        let key = loose(name);
        // `x_0` may be `x0`, but `p_i` is not `pi`.
        let has_subscript = |name: &str| name.contains(|c: char| c == '_' || c.is_ascii_digit());
        let is_alike = |binding: &&Binding| {
            binding.loose.as_ref() == Some(&key) && has_subscript(name) == has_subscript(&binding.spelling)
        };
        let mut alike = self.bindings.iter().filter(is_alike);
        match (Function::named(&key), alike.next(), alike.next()) {
            (Some(function), ..) => Ok(Meaning::Function(function)),
            (None, Some(binding), None) => binding.meaning(),
            (None, Some(first), Some(second)) => {
                Err(format!("`{name}` could be `{}` or `{}`", first.spelling, second.spelling))
            }
            (None, None, _) if key == NOISE => Ok(Meaning::Function(Function::Two(Binary::Noise(self.seed)))),
            (None, None, _) => match self.fallbacks.iter().find(|binding| binding.spelling == name) {
                Some(binding) => binding.meaning(),
                None => Err(self.unknown(name, &key)),
            },
        }
    }

    pub(super) fn is_function(&self, name: &str) -> bool {
        (Function::named(&loose(name)).is_some() || loose(name) == NOISE)
            && matches!(self.meaning(name), Ok(Meaning::Function(_)))
    }

    pub(super) fn defines(&self, name: &str) -> bool {
        self.bindings.iter().any(|binding| binding.spelling == name)
    }

    fn unknown(&self, name: &str, key: &str) -> String {
        let shown = excerpt(name);
        if ["nan", "inf", "infinity", "infty"].contains(&key) {
            return format!("`{shown}` is not a finite number");
        }
        let is_variable = |binding: &&Binding| matches!(binding.content, Content::Value(Node::Variable(..)));
        let variables = || self.bindings.iter().filter(is_variable).map(|binding| binding.spelling.as_str());
        let usable =
            || self.bindings.iter().filter(|binding| !matches!(binding.content, Content::Refused(_)));
        let known =
            || variables().chain(usable().chain(&self.fallbacks).map(|binding| binding.spelling.as_str()));
        let run_together = known().find_map(|last| {
            let first = name.strip_suffix(last)?;
            let product = self.defines(first).then(|| format!("{first}*{last}"));
            product.or_else(|| self.is_function(first).then(|| format!("{first}({last})")))
        });
        let functions = FUNCTIONS.iter().flat_map(|(_, names)| names.split(' ')).chain([NOISE]);
        let suggestion = run_together.as_deref().or_else(|| nearest(name, known().chain(functions)));
        let advice = match (absent::advice(key), suggestion) {
            (Some(advice), _) => format!(": {advice}."),
            (None, Some(suggestion)) => format!("; did you mean `{suggestion}`?"),
            (None, None) => ".".into(),
        };
        let context = match variables().collect::<Vec<_>>().join(", ") {
            list if list.is_empty() => "This must be a constant".to_owned(),
            list => format!("The variables here are {list}"),
        };
        format!("unknown name `{shown}`{advice} {context}, and other names go under `parameters`")
    }
}

/// `name` as the tokenizer gives it, if it is one name and nothing else.
pub fn spelling(name: &str) -> Option<String> {
    let is_plain = name.chars().count() <= 32
        && name.chars().all(|c| c.is_alphanumeric() || c == '_' || continues_name(c));
    match is_plain.then(|| tokenize(name))?.ok()?.as_slice() {
        [Token { kind: Kind::Name(spelling), .. }, _end] => Some(spelling.clone()),
        _ => None,
    }
}

/// Checks that `name` is a valid name that `scope` does not have yet. The error is a message for the user.
pub fn check_parameter_name(name: &str, scope: &Scope) -> Result<(), String> {
    match spelling(name) {
        None => Err("is not a valid name. Use up to 32 letters, digits and underscores, starting with a letter, as k or v_th".into()),
        Some(name) if Function::named(&name).is_some() => {
            Err(format!("`{name}` is a function; choose another name"))
        }
        Some(name) if scope.defines(&name) => {
            Err(format!("`{name}` already has a meaning in formulas; choose another name"))
        }
        Some(_) => Ok(()),
    }
}
