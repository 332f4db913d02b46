//! Why a command failed, and the exit status that says so.

use std::process::ExitCode;

use crate::terminal;

pub enum Failure {
    Input(String),
    Unstable(String),
    Other(String),
    /// The reader closed the pipe early, as `head` does.
    ClosedPipe,
}

impl From<eldg::Error> for Failure {
    fn from(error: eldg::Error) -> Self {
        match error {
            eldg::Error::Unstable { .. } => Self::Unstable(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Other(message) => (1, message),
            Self::Input(message) => (2, message),
            Self::Unstable(message) => (3, message),
        };
        terminal::tell("error", &message);
        ExitCode::from(status)
    }
}
