//! What can go wrong: input that is refused, and runs that cannot go on.

/// Why a scenario was refused or a run stopped. The message names the cause.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input was refused.
    #[error("{}{message}", place(key.as_deref(), *column))]
    #[non_exhaustive]
    Input {
        /// The scenario key at fault, such as `initial` or `velocity[1]`.
        key: Option<String>,
        /// The character of a formula at fault, counted from 1.
        column: Option<usize>,
        /// The cause.
        message: String,
    },
    /// The run stopped, and the simulation holds its last good state.
    #[error("the run became unstable at t = {time:.6} (step {step}): {cause}. {advice}")]
    #[non_exhaustive]
    Unstable {
        /// The time of the last good state.
        time: f64,
        /// The step that failed, counted from 1.
        step: u64,
        /// What was observed.
        cause: String,
        /// A CFL number inside the predicted stability limit.
        stable_cfl: f64,
        /// What to change.
        advice: String,
    },
    /// The run's error could not be estimated.
    #[error("the result is not confirmed, since {cause}")]
    #[non_exhaustive]
    Unconfirmed {
        /// What went wrong.
        cause: String,
    },
}

impl Error {
    /// Refuses the value of one scenario key.
    pub(crate) fn input(key: impl Into<String>, message: impl Into<String>) -> Self {
        Self::Input { key: Some(key.into()), column: None, message: message.into() }
    }

    /// Prefixes the key with its parent, as `initial` becomes `fields.T.initial`.
    pub(crate) fn under(self, parent: &str) -> Self {
        let Self::Input { key, column, message } = self else { return self };
        Self::Input { key: Some(key.map_or(parent.into(), |key| format!("{parent}.{key}"))), column, message }
    }
}

/// Refuses input for a cause that belongs to no one key.
pub(crate) fn refuse(message: impl Into<String>) -> Error {
    Error::Input { key: None, column: None, message: message.into() }
}

fn place(key: Option<&str>, column: Option<usize>) -> String {
    match (key, column) {
        (Some(key), Some(column)) => format!("{key}, column {column}: "),
        (Some(key), None) => format!("{key}: "),
        (None, Some(column)) => format!("column {column}: "),
        (None, None) => String::new(),
    }
}
