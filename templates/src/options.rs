//! What to write.

use std::collections::BTreeSet;

use crate::hosts::{Brackets, Dialect};

/// The options of `forthbind import` that concern Forth. Each holds the user's text; `render` checks it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct RenderOptions {
    pub dialect: Dialect,
    pub brackets: Brackets,
    /// `--variadic`, each `NAME(TYPES)`.
    pub variadics: Vec<String>,
    /// `--callback`, each `TYPES--RESULT`.
    pub callbacks: Vec<String>,
    /// `--objects`.
    pub objects: bool,
    /// `--address`, each the name of a function.
    pub addresses: Vec<String>,
    /// With `--shim`, the file name of the library that will lie beside the output.
    pub shim_library: Option<String>,
    /// With `--used-by`, the words of the program, as it spells them. The bindings then have only those, the words of
    /// `Module::allowed`, and what they use.
    pub used: Option<BTreeSet<String>>,
}
