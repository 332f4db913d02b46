//! How messages speak of a saved state.

use crate::Error;
use crate::error::refuse;

pub(super) const SUBJECT: &str = "the saved state";

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    refuse(format!("{SUBJECT} is damaged: {cause}"))
}
