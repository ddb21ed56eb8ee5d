//! What can go wrong with the asking.

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("--variadic '{text}': {problem}")]
    Variadic { text: String, problem: String },
    #[error("--callback '{text}': {problem}")]
    Callback { text: String, problem: String },
    #[error("--address '{text}': {problem}")]
    Address { text: String, problem: String },
    #[error("VFX's LIBRARY: cannot name {0:?}; rename the library, or choose another --dialect")]
    LibraryName(String),
    #[error("--objects needs {0}, which has no word here: it takes GLib 2.54 or later, and this machine's own target")]
    Objects(String),
}
