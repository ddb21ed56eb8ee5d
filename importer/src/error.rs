//! Why an import fails.

/// A fault that stops an import. Each message names the cause and the cure.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// libclang is missing, too old, or failed.
    #[error("{0}")]
    Libclang(String),
    /// A header that the user named cannot be found or read.
    #[error("{0}")]
    Header(String),
    /// pkg-config is missing, or does not know a package.
    #[error("{0}")]
    Package(String),
    /// A library cannot be loaded at run time.
    #[error("{0}")]
    Library(String),
    /// The headers are not valid C: clang's messages, each with its file, line and caret.
    #[error("{0}")]
    C(String),
    /// An option's value is malformed: a wrong command line.
    #[error("{option} {value}: {problem}")]
    Malformed { option: &'static str, value: String, problem: String },
    /// An option is well formed, but does not fit the headers.
    #[error("{option} {value}: {problem}")]
    Mismatch { option: &'static str, value: String, problem: String },
}
