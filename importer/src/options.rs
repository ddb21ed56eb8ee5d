//! What to import, and how.

use std::path::PathBuf;

/// The options of `forthbind import` that concern C. Each holds the user's text; `import` checks it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// Paths, or names on the include path.
    pub headers: Vec<String>,
    /// Where relative paths start; the current folder if none.
    pub directory: Option<PathBuf>,
    /// `--pkg`
    pub packages: Vec<String>,
    /// `-I`
    pub include_dirs: Vec<PathBuf>,
    /// `-D`, each `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// `-l`, each a name or a path.
    pub libraries: Vec<String>,
    /// `-L`
    pub library_dirs: Vec<PathBuf>,
    /// `--allow`
    pub allow: Vec<String>,
    /// `--block`
    pub block: Vec<String>,
    /// `--from`
    pub from: Vec<PathBuf>,
    /// `--target`
    pub target: Option<String>,
    /// `--byte-order`, each `PATTERN=be|le|native`.
    pub byte_orders: Vec<String>,
    /// `--macro`, each `NAME(C TYPES)`.
    pub macro_types: Vec<String>,
    /// `--shim`
    pub shim: bool,
    /// What follows `--`.
    pub clang_args: Vec<String>,
}
