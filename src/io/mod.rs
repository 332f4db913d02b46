//! What a run writes and reads: saved states, pictures, and the data that the page is sent.

#[cfg(any(target_arch = "wasm32", test))]
pub(crate) mod page;
pub(crate) mod picture;
pub(crate) mod state;
