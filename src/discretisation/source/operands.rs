//! What a stage of the sources reads.

use eldg_mesh::Field;

/// The fields that a stage w = f + τ s(w) reads.
#[derive(Clone, Copy, Default)]
pub(crate) struct Operands<'a> {
    /// f
    pub(crate) known: &'a [&'a Field],
    pub(crate) guesses: &'a [&'a Field],
    /// One for each of the other inputs of the sources.
    pub(crate) inputs: &'a [&'a Field],
}
