mod derivatives;
mod programs;
mod readings;
mod refusals;
mod terms;

use crate::{Formula, Scope, SyntaxError, Variable};

/// Reads a formula in `x`, `y` and `t`, with the parameters `T` = 4, `epsilon` = 0.25 and `x0` = 3.
pub(crate) fn read(text: &str) -> Result<Formula, SyntaxError> {
    let parameters = Scope::constants().constant("T", 4.0).constant("epsilon", 0.25).constant("x0", 3.0);
    let scope =
        parameters.variable("x", Variable::X).variable("y", Variable::Y).variable("t", Variable::Time);
    Formula::parse(text, &scope)
}

pub(crate) fn formula(text: &str) -> Formula {
    read(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}
